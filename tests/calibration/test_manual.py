from pathlib import Path

import pytest

from spehs.calibration.plan import read_plan
from tests import manual
from tools.countries.__main__ import INPUTS

QUICK = ("--set", "rounds=1", "--set", "sample=3", "--set", "population.size=400")


def commands(page):
    """Writes the files that a page shows, and gives its commands."""
    for block in manual.blocks(page, "toml"):
        Path(block.split()[1]).write_text(block, encoding="utf-8")
    return manual.commands(page)


@pytest.mark.long
def test_the_commands_of_the_page_on_calibration_run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for words in commands("calibration"):
        words += [*QUICK, "--set", "draws=10"] if words[0] == "calibrate" else []
        words += ["--workers", 1] if words[0] in ("calibrate", "study") else []
        assert cli(*words).code == 0, words
    assert "What the data determine" in Path("valley.html").read_text(encoding="utf-8")


@pytest.mark.long
def test_the_tutorial_runs_and_finds_that_a_cut_costs_lives(
    cli, shared_data, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    Path("downloads").mkdir()
    for file in (file for pattern in INPUTS for file in shared_data.glob(pattern)):
        (Path("downloads") / file.name).write_bytes(file.read_bytes())
    smaller = {
        "calibrate": [*QUICK, "--set", "draws=60", "--set", "population.size=2000"],
        "study": ["--draws", 3],
    }
    for words in commands("tutorial-country"):
        words = [path for w in words for path in (sorted(Path().glob(w)) if "*" in w else [w])]
        assert cli(*words, *smaller.get(words[0], [])).code == 0, words
    assert "does harm" in Path("policy.html").read_text(encoding="utf-8")
    targets = read_plan("zimbabwe/calibration.toml", ["fit_until=2010"]).targets
    assert {(t.name, t.year) for t in targets if t.fitted} == {("surveys", 2005), ("surveys", 2010)}
