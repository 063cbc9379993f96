import matplotlib
import numpy as np
import pandas as pd
import pytest

import spehs
from spehs import resources
from spehs.analysis.figures import Figure, style
from spehs.analysis.figures.branches import families
from spehs.analysis.figures.canvas import Canvas
from spehs.analysis.figures.data import named_figure
from spehs.analysis.figures.selection import select
from spehs.analysis.figures.tally_cache import opened_with_tallies
from spehs.models import all_figures
from spehs.store import runfile


@pytest.fixture(scope="module")
def connection(study):
    with opened_with_tallies(study) as opened:
        yield opened


@pytest.fixture(scope="module")
def lives(connection):
    return connection.sql("FROM tblALives").df().astype(float)


@pytest.mark.parametrize(
    ("named", "seen"),
    [("$run", [2]), ("$run $runs", [1, 2, 3]), ("$run $replicates", range(1, 10))],
)
def test_a_figure_reads_only_the_histories_of_its_runs(connection, monkeypatch, named, seen):
    selection = select(connection, run=2)
    query = f"/* {named} */ SELECT DISTINCT run_id FROM tblALives ORDER BY 1"
    figure = Figure("runs", "Runs", "", queries=("runs",))
    usual = resources.statement
    monkeypatch.setattr(resources, "statement", lambda n: query if n == "runs" else usual(n))
    (rows,) = named_figure(connection, {"runs": figure}, "runs", selection).frames
    assert rows.run_id.tolist() == [*seen]


def alive_at_end_of(year, lives):
    month = 12 * year + 12
    alive = lives[(lives["lngDOB"] <= month) & ~(lives["lngDOD"] <= month)]
    return alive.assign(age=(month - alive["lngDOB"]) // 12, hiv=100.0 * (alive["lngDOI"] <= month))


def line(panel, label):
    (found,) = (line for line in panel.lines if line.get_label() == label)
    return dict(zip(*found.get_data(), strict=True))


def test_every_figure_has_a_caption_and_its_sql():
    for figure in all_figures().values():
        assert figure.caption.endswith(".")
        assert all(map(resources.statement, figure.queries)) and figure.queries


def test_prevalence_is_the_mean_over_the_controls(connection, lives):
    women = alive_at_end_of(20, lives).query("bytSex == 0 and run_id <= 3")
    panel = named_figure(connection, all_figures(), "prevalence-and-incidence").drawn().axes[0]
    assert line(panel, "Female")[20] == pytest.approx(women.groupby("run_id")["hiv"].mean().mean())
    assert len(panel.collections) == 2


def test_a_chosen_run_brings_its_own_branch(connection):
    rows = named_figure(connection, all_figures(), "mortality", select(connection, run=5)).frames[0]
    assert set(rows["run_id"]) == {4, 5, 6}


def test_pyramids_count_the_living_every_15_years(connection, lives):
    (rows,) = named_figure(connection, all_figures(), "pyramids").frames
    assert set(rows["year"]) == {0, 15, 30}
    alive = alive_at_end_of(15, lives).query("run_id == 2")
    cell = rows.query("run_id == 2 and year == 15 and sex == 'male' and age == 0")
    share = 100 * len(alive.query("bytSex == 1 and age < 5")) / len(alive)
    assert (cell["population"].item(), cell["share"].item()) == (len(alive), pytest.approx(share))


def test_the_lexis_surface_finds_the_constant_death_rate(connection):
    (rows,) = named_figure(connection, all_figures(), "lexis-surface").frames
    assert set(rows["next_year"] - rows["year"]) == {5}
    rates = rows["death_rate"]
    assert abs(rates.mean() - 12_000 * 0.0015) < 3 * rates.sem()


def test_each_programme_is_drawn_beside_the_control(connection, lives):
    men = alive_at_end_of(34, lives).query("bytSex == 1")
    by_run = men.groupby("run_id")["hiv"].mean()
    panel = named_figure(connection, all_figures(), "prevalence-by-programme").drawn().axes[1]
    assert panel.get_title("left") == "teen: male"
    assert line(panel, "control")[34] == pytest.approx(by_run[[1, 2, 3]].mean())
    assert line(panel, "…-50")[34] == pytest.approx(by_run[[7, 8, 9]].mean())

    (rows,) = named_figure(connection, all_figures(), "male-prevalence-by-age").frames
    assert set(rows["branch"]) == {"control", "teen-50"}
    expected = men.query("run_id >= 7 and 30 <= age < 35").groupby("run_id")["hiv"].mean().mean()
    cell = rows.query("branch == 'teen-50' and year == 34 and age == 30")
    assert cell["mean"].item() == pytest.approx(expected)


def test_the_effect_is_one_less_the_ratio_of_incidence(connection, lives):
    men = lives.query("bytSex == 1")
    enters = (men["lngDOB"] + 120).clip(lower=60)
    months = (men[["lngDOI", "lngDOD"]].min(axis=1).fillna(420) - enters).clip(lower=0)
    totals = pd.DataFrame({"cases": men["lngDOI"] > 60, "months": months})
    totals = totals.groupby((men["run_id"] - 1) // 3).sum()
    control, _, programme = totals["cases"] / totals["months"]
    panel = named_figure(connection, all_figures(), "effects").drawn().axes[1]
    assert [label.get_text() for label in panel.get_xticklabels()] == ["0-4", "5-34"]
    _, late = line(panel, "…-50").values()
    assert late == pytest.approx(100 * (1 - programme / control))


def test_branches_share_a_panel_by_their_names():
    assert list(families(["a-b-10", "c-10", "a-b-25", "c-25"])) == ["a-b", "c"]
    assert families(["prep", "art-90"]) == {"": {"prep": "prep", "art-90": "art-90"}}
    assert [len(group) for group in families([f"x-{n}" for n in range(8)]).values()] == [6, 2]


def test_orphanhood_is_the_share_of_children_with_a_dead_parent(family):
    (rows,) = spehs.open(family).figure_data("orphanhood")
    own = rows[rows["age"].isna()].query("run_id == 1")
    assert (list(own["maternal"]), list(own["paternal"])) == ([0, 0, 100, 100], [0] * 4)
    assert set(rows["age"].dropna()) == {4}


def test_a_life_line_ends_with_the_life(family):
    (rows,) = spehs.open(family).figure_data("life-line")
    months = rows.assign(a=round(12 * rows["from_age"]), b=round(12 * rows["to_age"]))
    assert list(months[["label", "a", "b", "has_ended"]].itertuples(index=False)) == [
        ("Life", 0, 280, True),
        ("HIV", 256, 280, True),
        ("Marriage 1", 241, 280, True),
        ("Pregnancies", 243, 252, True),
        ("Pregnancies", 264, 266, True),
        ("Pregnancies", 275, 280, True),
        ("Child 1", 252, 280, False),
    ]
    (his,) = spehs.open(family).figure_data("life-line", person=2)
    assert {"Child 1", "Marriage 2", "Affairs", "treated"} < set(his["label"])


def test_figures_of_hiv_and_of_branches_are_left_out_without_them(family_with):
    file = spehs.open(family_with("DELETE FROM infections; UPDATE tblALives SET lngDOI = NULL"))
    assert set(file.figures()) == {
        *("pyramids", "mortality", "growth-and-fertility"),
        *("orphanhood", "lexis-surface", "life-line", "state-coverage"),
        *("fertility-by-age", "marriage", "marital-status"),
    }
    with pytest.raises(spehs.SpehsError, match=r"lacks the rows.*pyramids"):
        file.figure("age-at-infection")


def test_the_sql_shown_gives_the_rows_drawn(study, connection):
    found = named_figure(connection, all_figures(), "prevalence-by-programme")
    with runfile.opened(study) as plain:
        pd.testing.assert_frame_equal(plain.sql(found.sql[0]).df(), found.frames[0])


def test_a_band_holds_the_middle_95_per_cent():
    panel = Canvas().panel()
    rows = pd.DataFrame({"x": np.repeat([0, 1], 201), "y": [*range(201), *[7] * 201]})
    style.band(panel, rows, "x", "y")
    corners = {tuple(point) for point in panel.collections[0].get_paths()[0].vertices}
    assert corners == {(0, 5), (0, 195), (1, 7)}
    assert list(panel.lines[0].get_ydata()) == [100, 7]


def test_a_lone_value_shows_and_an_empty_panel_says_so():
    canvas = Canvas()
    gaps, empty = canvas.panels(["gaps", "empty"])
    rows = pd.DataFrame({"x": range(4), "y": [1, 2, None, 4], "none": np.nan})
    style.band(gaps, rows, "x", "y")
    style.band(empty, rows, "x", "none")
    canvas.finished()
    assert gaps.lines[1].get_xydata().tolist() == [[3, 4]]
    assert (len(gaps.texts), empty.texts[0].get_text()) == (0, "No values")


def test_no_two_series_differ_by_colour_alone():
    assert len({style.series(index)["linestyle"] for index in range(6)}) == 6
    assert style.SEXES["female"]["linestyle"] != style.SEXES["male"]["linestyle"]


def test_drawing_leaves_the_users_matplotlib_as_it_was(connection):
    before = dict.copy(matplotlib.rcParams)
    assert (
        named_figure(connection, all_figures(), "age-at-infection")
        .drawn()
        ._repr_png_()
        .startswith(b"\x89PNG")
    )
    assert dict.copy(matplotlib.rcParams) == before


def test_the_kin_figure_has_the_share_of_girls_whose_mother_lives(connection, lives):
    own = lives.query("run_id == 1")
    mothers = dict(
        connection.sql("SELECT lngID, lngFemaleID FROM tblAPregnancies WHERE run_id = 1").fetchall()
    )
    alive = alive_at_end_of(34, own)
    girls = alive.query("bytSex == 0 and 15 <= age < 20")
    share = girls["lngPregnancyID"].map(mothers).isin(alive["lngID"]).mean()
    drawing = named_figure(connection, all_figures(), "kin").drawn()
    (panel,) = (panel for panel in drawing.axes if panel.get_title("left") == "Mother")
    drawn = line(panel, "Known for 90% or more")
    assert drawn[17.5] == pytest.approx(share)
    assert max(drawn) < 55, "the mothers of older women are not on record"
