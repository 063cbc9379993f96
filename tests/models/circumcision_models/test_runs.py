import csv
import io
import lzma
import shutil

import numpy as np
import pytest

from spehs.analysis.figures.data import available_figures, named_figure
from spehs.analysis.figures.selection import select
from spehs.api import summary
from spehs.errors import SpehsError
from spehs.execution import runner
from spehs.models import all_figures, load_scenario, stored_scenario
from spehs.store import runfile
from spehs.store.checks import violations
from tests.support import ROOT, ask


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    path = tmp_path_factory.mktemp("circumcision") / "paper.duckdb"
    runner.run(load_scenario("circumcision-models"), path, name="circumcision-models")
    return path


def test_the_tables_hold_every_combination_and_no_burn_in(paper):
    assert ask(paper, "SELECT count(*) FROM circumcision_equilibria") == [(3 * 2 * 121,)]
    years = "SELECT count(*), min(year), max(year) FROM circumcision_"
    assert ask(paper, f"{years}years") == [(36 * 101, 2000, 2100)]
    assert ask(paper, f"{years}compartments") == [(14 * 36 * 101, 2000, 2100)]


def test_the_rows_are_labelled_rightly(paper):
    prevalence = "SELECT round(100 * female_prevalence, 1), round(100 * male_prevalence, 1) FROM"
    equilibrium = "heterogeneity = 'moderate' AND r0 = 4 AND circumcised"
    trajectory = (
        "(setting, programme, variant, year) = ('nyanza', 'coverage-50', 'less-infectious', 2100)"
    )
    assert ask(paper, f"{prevalence} circumcision_equilibria WHERE {equilibrium}") == [(30.6, 17.5)]
    assert ask(paper, f"{prevalence} circumcision_years WHERE {trajectory}") == [(11.7, 9.2)]
    kinds = "SELECT DISTINCT risk_group, status FROM circumcision_compartments WHERE compartment ="
    assert ask(paper, f"{kinds} 'M24'") == [("clients", "circumcised")]


def test_a_target_has_the_closed_forms_r0_with_and_without_circumcision(paper):
    columns = "r0, r0_circumcised, female_prevalence_circumcised"
    where = "heterogeneity = 'homogeneous' AND target = 'botswana-women'"
    [found] = ask(paper, f"SELECT {columns} FROM circumcision_targets WHERE {where}")
    # Women's prevalence is (r R^2 - 1) / (r R^2 + r R / sqrt(k)), which is a quadratic in R.
    roots = [max(np.roots([0.6 * r, -0.4 * r / 2.5**0.5, -1])) for r in (1, 0.4)]
    assert found == pytest.approx((*roots, 0))


@pytest.mark.parametrize(("sex", "late"), [("female", "F_3"), ("male", "M_3")])
def test_aids_deaths_are_the_late_stages_exits_since_2000(paper, sex, late):
    where = "WHERE (setting, programme, variant) = ('botswana', 'coverage-80', 'main')"
    ill = f"FROM circumcision_compartments {where} AND compartment LIKE '{late}' GROUP BY year"
    yearly = np.ravel(ask(paper, f"SELECT sum(people) {ill} ORDER BY year"))
    totals = ask(paper, f"SELECT {sex}_aids_deaths FROM circumcision_years {where} ORDER BY year")
    assert totals[0] == (0,)
    assert totals[-1][0] == pytest.approx(0.25 * np.trapezoid(yearly), rel=1e-3)


def test_the_summary_gives_both_models_results(paper):
    lines = [line.split() for line in summary.describe(paper).splitlines()]
    assert ["high", "botswana", "7.50"] in [line[:3] for line in lines]
    assert ["nyanza", "coverage-50", "male", "17.15", "10.45"] in [line[:5] for line in lines]


def test_the_report_has_the_papers_figures_and_no_others(paper):
    own = [name for name, figure in all_figures().items() if "circumcision-models" in figure.models]
    with runfile.opened(paper) as connection:
        found = available_figures(connection, all_figures(), select(connection))
    assert [each.figure.name for each in found if each.figure.draw or each.figure.models] == own
    drawings = {each.figure.name: each.drawn for each in found}
    lines = {line.get_label(): line for line in drawings["circumcision-prevalence"]().axes[0].lines}
    assert lines["coverage-80"].get_xydata()[-1] == pytest.approx([2100, 19.25], abs=0.01)
    lines = {line.get_label(): line for line in drawings["circumcision-equilibria"]().axes[1].lines}
    assert lines["Men, with circumcision"].get_xydata()[60] == pytest.approx([4, 17.5], abs=0.05)


def test_a_fresh_file_passes_its_checks(paper):
    with runfile.opened(paper) as connection:
        assert violations(connection) == []


@pytest.mark.parametrize(
    ("rule", "damage"),
    [
        ("threshold", "equilibria SET reproduction_number = 0.9 WHERE r0 = 3"),
        ("sweep_rises", "equilibria SET female_prevalence = 0.001 WHERE r0 = 5"),
        ("targets_reached", "targets SET male_prevalence = 0.5 WHERE sex = 'both'"),
        ("years_add_up", "compartments SET people = 1 WHERE compartment = 'M14' AND year = 2050"),
        ("deaths_accumulate", "years SET male_aids_deaths = 0 WHERE year = 2050"),
        ("incidence_has_a_source", "years SET male_incidence = -0.01 WHERE year = 2050"),
        ("effects_match_years", "effects SET reduction = 0.99 WHERE sex = 'male'"),
    ],
)
def test_each_check_can_fail(paper, tmp_path, rule, damage):
    copy = shutil.copy(paper, tmp_path / "damaged.duckdb")
    with runfile.opened(copy, write=True) as connection:
        connection.execute(f"UPDATE circumcision_{damage}")
        assert [found.rule.name for found in violations(connection)] == [f"circumcision_{rule}"]


def test_a_run_file_is_repeated_with_changes(cli, paper, tmp_path):
    changes = ["compartments=false", "relative_risk=0.25", "equilibrium.r0.last=2"]
    changes += ["equilibrium.targets.all={sex='male', prevalence=0.99}"]
    out = tmp_path / "again.duckdb"
    outcome = cli("run", paper, "--out", out, *(f"--set={change}" for change in changes))
    assert outcome.code == 0
    assert "No R0 up to 1000 reaches the target 'all' under the heterogeneity 'high'" in outcome.err
    highest = "SELECT max(r0), max(male_prevalence) FROM circumcision_equilibria WHERE circumcised"
    assert ask(out, highest) == [(2, pytest.approx(0))]
    with runfile.opened(out) as connection, pytest.raises(SpehsError, match="lacks the rows"):
        named_figure(connection, all_figures(), "circumcision-coverage")


def test_incidence_is_stored_and_drawn_for_each_sex(paper):
    where = "(setting, programme, variant, year) = ('botswana', 'none', 'main', 2100)"
    columns = "female_prevalence, male_prevalence, female_incidence, male_incidence"
    [(*prevalences, women, men)] = ask(
        paper, f"SELECT {columns} FROM circumcision_years WHERE {where}"
    )
    # At equilibrium, infections replace the infected who die, and keep up with growth.
    size = "SELECT sum(people) FROM circumcision_compartments WHERE"
    [(now,)], [(before,)] = (
        ask(paper, f"{size} {w}") for w in (where, where.replace("2100", "2099"))
    )
    leaving = 0.028 + np.log(now / before)
    duration = 1 / (0.25 + leaving) * (1 + 0.25 / (0.25 + leaving))
    assert [women, men] == pytest.approx([p / (1 - p) / duration for p in prevalences], rel=1e-3)
    with runfile.opened(paper) as connection:
        drawing = named_figure(connection, all_figures(), "circumcision-incidence").drawn()
    lines = {line.get_label(): line for line in drawing.axes[1].lines}
    assert lines["none"].get_xydata()[-1] == pytest.approx([2100, 100 * men])


@pytest.mark.long
def test_a_file_without_incidence_is_reported_and_repeats_with_it(cli, tmp_path):
    old, again, page = (tmp_path / name for name in ("old.duckdb", "again.duckdb", "old.html"))
    released = ROOT / "tests/promises/0.1.0/circumcision-models.duckdb.xz"
    old.write_bytes(lzma.decompress(released.read_bytes()))
    for command in (["migrate"], ["report", "--out", page], ["run", "--out", again]):
        assert cli(*command, old).code == 0
    drawn = page.read_text(encoding="utf-8")
    assert "circumcision-prevalence" in drawn and "circumcision-incidence" not in drawn
    filled = "SELECT count(*), count(female_incidence + male_incidence) FROM circumcision_years"
    assert ask(old, filled) + ask(again, filled) == [(3030, 0), (3030, 3030)]
    people = "SELECT people FROM circumcision_compartments ORDER BY rowid"
    # The last digits depend on the processor's linear algebra.
    np.testing.assert_allclose(ask(again, people), ask(old, people), rtol=1e-7)


@pytest.mark.parametrize("name", ["models", "equilibrium", "compartments"])
def test_a_scenario_survives_being_stored(name):
    scenario = load_scenario(f"circumcision-{name}")
    assert stored_scenario(scenario.model_dump_json()) == scenario


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("--seed=2", "--seed does not apply"),
        ("--replicates=2", "--replicates does not apply"),
        ("--engine=sql", "--engine sql does not apply"),
        ("--set=seed=2", "seed: a seed does not apply"),
        ("--set=relative_risk=-1", "relative_risk: it should be greater than or equal to 0"),
        ("--set=equilibrium.r0.last=0.5", "r0.last: the last R0 is below the first"),
        ("--set=equilibrium.r0.step=1e-5", "the limit is 20,000"),
        ("--set=equilibrium.targets.botswana.prevalence=35", "should be less than 1"),
        ("--set=equilibrium.heterogeneity.high.male_shap=1", "high.male_shape'?"),
        ("--set=compartments.settings.nyanza.leak=0.1", "a rate needs its unit"),
        ("--set=compartments.progression={value=1, unit='probability per year'}", "the limit"),
        ("--set=compartments.variants.main.first_year_infectiousness=0", "or equal to 1"),
        ("--set=compartments.reference_workload=0", "the workload must be above 0"),
        ("--set=compartments.last_year=2005", "programme_year < last_year"),
        ("--set=compartments.last_year=3000", "the limit is 500 years"),
        ("--set=compartments.start.sex_workers={uninfected=0, early=0, late=0}", "group is empty"),
        ("--set=compartments.sex_work_entry=0", "'botswana' cannot be solved past"),
    ],
)
def test_bad_input_is_named_and_leaves_no_file(cli, tmp_path, argument, message):
    outcome = cli("run", "circumcision-models", "--out", tmp_path / "bad.duckdb", argument)
    assert (outcome.code, list(tmp_path.iterdir())) == (2, [])
    assert message in outcome.err


def test_a_scenario_needs_one_of_the_models():
    with pytest.raises(SpehsError, match="nothing to solve"):
        load_scenario("circumcision-equilibrium", ["equilibrium=false"])


def test_reproduce_reports_the_known_misses_and_no_others(cli):
    out = cli("reproduce", "circumcision-models", "--format", "csv").out
    rows = list(csv.DictReader(io.StringIO(out)))
    assert {r["quantity"]: round(float(r["ours"])) for r in rows if r["verdict"] == "missed"} == {
        "homogeneous, R0 4.5, uncircumcised: prevalence (%), men": 70,
        "Botswana 80%, 2020: coverage (%)": 76,
        "Nyanza 50%, 2020: coverage (%)": 40,
        "Botswana 80%: years to half the effect, women": 17,
        "Botswana 80%: years to half the effect, men": 10,
        "Nyanza 50%: years to half the effect, women": 19,
    }
