"""The runs, and the person, that figures show."""

import re
import textwrap
from dataclasses import dataclass

from spehs import resources
from spehs.analysis.figures.branch_styles import branches_of_runs
from spehs.analysis.results.horizon import Years, horizon
from spehs.errors import SpehsError
from spehs.store.runfile import Connection
from spehs.store.scope import require_run
from spehs.wording import option

MAX_RUNS = 10
MAX_REPLICATES = 100


@dataclass(frozen=True)
class Selection:
    """One run, others of its branch, and one of its people if the user chose one."""

    run: int
    branch: str
    runs: tuple[int, ...]
    """The runs whose histories a figure may read: at most `MAX_RUNS`."""
    replicates: tuple[int, ...]
    """The runs whose yearly tallies a figure may read: at most `MAX_REPLICATES`."""
    person: int | None = None
    branches: tuple[str, ...] = ()
    """All the file's branches, in the order that gives each its colour."""
    years: tuple[int, int] | None = None
    """The first and the last year of a study's results, if the user chose them."""

    def histories_read_by(self, query: str) -> tuple[int, ...]:
        """The only runs that a query needs. None are given if it may read the tallies of many."""
        named = set(re.findall(r"\$(\w+)", query))
        if "runs" in named:
            return self.runs
        return (self.run,) if "run" in named and "replicates" not in named else ()

    def filled(self, text: str) -> str:
        """`text` with ids for `$run`, `$runs`, `$replicates` and `$person`, and with years for
        `$first_year` and `$last_year`.

        Unlike a subquery, a constant lets DuckDB skip the other runs inside a view.
        """
        first, last = self.years or ("NULL", "NULL")
        values = {
            "first_year": str(first),
            "last_year": str(last),
            "run": str(self.run),
            "runs": _listed(self.runs),
            "replicates": _listed(self.replicates),
            "person": "NULL" if self.person is None else str(self.person),
        }
        return re.sub(rf"\$({'|'.join(values)})\b", lambda match: values[match[1]], text)


def select(
    connection: Connection, run: int | None = None, person: int | None = None, years: Years = None
) -> Selection:
    """The selection around `run`, or else around the file's first run."""
    if run is not None:
        require_run(connection, run)
    rows = connection.execute(resources.statement("figures/selection"), {"run": run}).fetchall()
    ids = [int(run_id) for run_id, _ in rows] or [0]
    if person is not None:
        query = "FROM tblALives WHERE run_id = ? AND lngID = ?"
        if abs(person) >= 2**31 or not connection.execute(query, [ids[0], person]).fetchall():
            raise SpehsError(f"Run {ids[0]} has no person {person} in tblALives.")
    if years is not None and not connection.execute("FROM paired_runs LIMIT 1").fetchall():
        raise SpehsError(
            f"{option('years', years)} sets the years over which a study's branches are compared, "
            "and this file has no finished branch. Leave it out."
        )
    return Selection(
        run=ids[0],
        branch=rows[0][1] if rows else "",
        runs=tuple(sorted(ids[:MAX_RUNS])),
        replicates=tuple(sorted(ids[:MAX_REPLICATES])),
        person=None if person is None else int(person),
        branches=tuple(dict.fromkeys(branches_of_runs(connection).values())),
        years=None if years is None else horizon(connection, years),
    )


def _listed(ids: tuple[int, ...]) -> str:
    return textwrap.fill(", ".join(map(str, ids)), 72, subsequent_indent="    ")
