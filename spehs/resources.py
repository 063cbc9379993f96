"""The one place that finds `sql/`, `migrations/` and `scenarios/`, in a wheel or a checkout."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_resources" if (_PACKAGE / "_resources").is_dir() else _PACKAGE.parent

SQL = _ROOT / "sql"
MIGRATIONS = _ROOT / "migrations"
SCENARIOS = _ROOT / "scenarios"


def statement(name: str) -> str:
    """The text of `sql/<name>.sql`."""
    return (SQL / f"{name}.sql").read_text(encoding="utf-8")


def statements(folder: str) -> dict[str, str]:
    """The text of each file in or below `sql/<folder>/` by its name, in order of name."""
    return dict(_read(SQL / folder))


@cache
def _read(folder: Path) -> dict[str, str]:
    paths = sorted(folder.rglob("*.sql"), key=lambda path: path.name)
    return {path.stem: path.read_text(encoding="utf-8") for path in paths}
