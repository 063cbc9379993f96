"""Later releases are held to each recorded one. Never change a record of a published release."""

import json
import lzma

import pytest

import spehs
from spehs.models import stored_scenario
from spehs.models.spehs.layout import TABLES
from spehs.store import runfile
from tools import release

LISTINGS = sorted(release.RECORDS.glob("*/interface.txt"))
FILES = sorted(release.RECORDS.glob("*/*.duckdb.xz"))
REPEATED = [path for path in FILES if path.name.split(".")[0] in ("run", "national")]


def name_of(packed):
    return f"{packed.parent.name}/{packed.name}"


def migrated(packed, folder, cli):
    """The released file in today's format, and the record of what it held."""
    path = folder / "old.duckdb"
    path.write_bytes(lzma.decompress(packed.read_bytes()))
    assert cli("migrate", path).code == 0
    return path, json.loads(packed.with_suffix("").with_suffix(".json").read_text(encoding="utf-8"))


def test_a_release_is_recorded_with_a_file_of_each_kind():
    assert {path.name.split(".")[0] for path in FILES} == release.KINDS.keys() and LISTINGS


@pytest.mark.parametrize("listing", LISTINGS, ids=lambda path: path.parent.name)
def test_nothing_vanishes_from_the_public_interface(listing):
    assert set(listing.read_text(encoding="utf-8").splitlines()) - release.interface() == set()


@pytest.mark.parametrize("packed", FILES, ids=name_of)
def test_a_released_run_file_opens_whole(packed, tmp_path, cli):
    path, held = migrated(packed, tmp_path, cli)
    with runfile.opened(path) as connection:
        assert release.contents(connection, held["columns"]) == held["contents"]
    assert cli("check", path).code == 0
    for text in spehs.open(path).query("SELECT resolved_scenario FROM runs").iloc[:, 0]:
        assert stored_scenario(text).model == json.loads(text)["model"]


@pytest.mark.parametrize("packed", REPEATED, ids=name_of)
def test_a_released_run_repeats_with_the_same_rows(packed, tmp_path, cli):
    path, held = migrated(packed, tmp_path, cli)
    assert cli("run", path, "--engine", "compiled", "--out", tmp_path / "new.duckdb").code == 0
    columns = {name: held["columns"][name] for name in TABLES.keys() & held["columns"].keys()}
    with runfile.opened(tmp_path / "new.duckdb") as connection:
        assert release.contents(connection, columns).items() <= held["contents"].items()
    assert {"tblALives", "tblAUnions", "infections"} <= columns.keys()
