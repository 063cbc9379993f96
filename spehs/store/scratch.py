"""Lets the views of a run file answer questions about rows that are only in memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import cache

import pyarrow as pa

from spehs import resources
from spehs.store import runfile
from spehs.store.empty import empty_file
from spehs.store.rows import Rows
from spehs.store.runfile import Connection, quoted
from spehs.store.writer import Run


@contextmanager
def as_run_file(run: Run, rows: Rows) -> Iterator[Connection]:
    """A connection on which an empty run file seems to hold one run."""
    run_row = pa.Table.from_pylist([asdict(run)]).drop_columns("run_id")
    schema = f"{empty_file().stem}.main"
    with _empty().cursor() as connection:
        for name, table in (rows | {"runs": run_row}).items():
            if not table.num_columns:
                continue
            # A temporary view hides the table of its name, also from the stored views.
            connection.register(f"given_{name}", table)
            connection.execute(
                f"CREATE TEMP VIEW {quoted(name)} AS (FROM {schema}.{quoted(name)} LIMIT 0) "
                f"UNION ALL BY NAME SELECT {run.run_id:d} AS run_id, * FROM given_{name}"
            )
        yield connection


@cache
def no_rows() -> Rows:
    """The history tables, empty, with the types that a run file gives. Do not change them."""
    with _empty().cursor() as connection:
        return {
            name: connection.execute(f"SELECT * EXCLUDE (run_id) FROM {name}").to_arrow_table()
            for name in resources.statements("history")
        }


@cache
def _empty() -> Connection:
    return runfile.connect(empty_file(), threads=1, temp_directory="")
