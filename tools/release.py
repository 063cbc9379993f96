"""Records what a release promises, in `tests/promises/<version>/`: python -m tools.release"""

import inspect
import json
import lzma
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

import spehs
from spehs.cli.main import application
from spehs.scenario.document import built_in
from spehs.store import runfile
from spehs.store.empty import empty_file
from spehs.store.runfile import Connection, quoted
from spehs.store.scope import run_tables
from tools.reference import commands, scenarios

RECORDS = Path(__file__).resolve().parents[1] / "tests" / "promises"
_SMALL = "--set population.size=100 --set population.warm_up_years=2"
_FEW_YEARS = f"{_SMALL} --set years=4 --set hiv.external_incidence=0.02 --engine compiled"
_STUDY = (
    f"{_FEW_YEARS} --set population.start=stable --set branch_year=2 --replicates 2 --workers 1"
)
KINDS = {
    "run": f"run quickstart {_FEW_YEARS}",
    "national": "run national --set population.size=300 --set years=26 --engine compiled",
    "study": f"study circumcision-study {_STUDY} --only mixed-75",
    "study-of-indicators": f"study circumcision-study {_STUDY} --only teen-50 --keep indicators",
    "calibration": "calibrate calibration.toml --workers 1",
    "fit": "fit cohort-example-fit",
    "circumcision-models": "run circumcision-models",
    "cohort-component": "run cohort-component",
    "malawi-newlyweds": "run malawi-general-population --set couples=30",
    "zambia": f"run zambia {_SMALL} --set years=3",
}


def interface() -> set[str]:
    """Every public command, option, key, built-in name, function, table, view and column."""
    return {*_commands(), *_keys(), *_functions(), *_relations()} | {
        f"built-in {name}" for name in built_in()
    }


def _commands() -> Iterator[str]:
    for name, command in commands.by_name(typer.main.get_command(application()), "spehs"):
        yield f"command {name}"
        for parameter in command.params:
            if parameter.param_type_name == "option":
                yield from (f"command {name} {flag}" for flag in parameter.opts)


def _keys() -> Iterator[str]:
    def below(node: Any, key: str, root: Any) -> Iterator[str]:
        if isinstance(node, dict):
            if "$ref" in node:
                node = root["$defs"][node["$ref"].rpartition("/")[2]]
            for name, field in node.get("properties", {}).items():
                yield f"{key}{name}"
                yield from below(field, f"{key}{name}.", root)
            named = [node.get("additionalProperties"), *node.get("patternProperties", {}).values()]
            for member in named:
                yield from below(member, f"{key}NAME.", root)
            for member in (node.get("items"), *node.get("anyOf", ())):
                yield from below(member, key, root)

    for name, schema in scenarios.schemas().items():
        root = schema.model_json_schema()
        kind = f'model = "{name}"' if "model" in schema.model_fields else f"a {name}"
        yield from below(root, f"key ({kind}) ", root)


def _functions() -> Iterator[str]:
    members = {f"spehs.{name}": getattr(spehs, name) for name in dir(spehs)}
    for owner, kind in [*members.items()]:
        if inspect.isclass(kind):
            attributes = getattr(kind, "__annotations__", {}) | {**vars(kind)}
            members |= {f"{owner}.{n}": m for n, m in attributes.items() if n[0] != "_"}
    for name, member in members.items():
        yield f"python {name}"
        if inspect.isfunction(member):
            yield from (f"python {name}({p})" for p in inspect.signature(member).parameters)


def _relations() -> Iterator[str]:
    with runfile.opened(empty_file(), threads=1, temp_directory="") as connection:
        found = connection.execute(
            "SELECT 'column ' || table_name || '.' || column_name FROM duckdb_columns() "
            "WHERE NOT internal UNION ALL "
            "SELECT 'macro ' || function_name FROM duckdb_functions() WHERE NOT internal"
        )
        yield from (name for (name,) in found.fetchall())


def contents(connection: Connection, columns: dict[str, list[str]]) -> dict[str, str]:
    """For each table, the number of rows and a digest of the given columns."""
    return {
        table: connection.execute(
            f"SELECT count(*) || ' ' || coalesce(md5(string_agg(text, ';' ORDER BY text)), '') "
            f"FROM (SELECT row({', '.join(map(quoted, names))})::VARCHAR AS text "
            f"FROM {quoted(table)})"
        ).fetchall()[0][0]
        for table, names in columns.items()
    }


def record(folder: Path) -> None:
    """Write the list of public names, and a small run file of each kind with its digests."""
    folder.mkdir(exist_ok=True)
    (folder / "interface.txt").write_text("\n".join(sorted(interface())) + "\n", encoding="utf-8")
    for kind, command in KINDS.items():
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch) / "run.duckdb"
            arguments = [sys.executable, "-m", "spehs", *command.split(), "--out", str(path)]
            subprocess.run(arguments, check=True, cwd=RECORDS, stdout=subprocess.DEVNULL)
            with runfile.opened(path) as connection:
                tables = [connection.table(quoted(name)) for name in run_tables(connection)]
                names = zip(run_tables(connection), tables, strict=True)
                columns = {name: table.columns for name, table in names if len(table)}
                recorded = {"columns": columns, "contents": contents(connection, columns)}
            (folder / f"{kind}.json").write_text(json.dumps(recorded) + "\n", encoding="utf-8")
            (folder / f"{kind}.duckdb.xz").write_bytes(lzma.compress(path.read_bytes()))


if __name__ == "__main__":
    record(RECORDS / spehs.__version__)
