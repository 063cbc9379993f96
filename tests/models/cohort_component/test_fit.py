import math

import numpy as np
import pytest
from scipy import special, stats

from spehs.models.cohort_component import inputs
from spehs.models.cohort_component.fitting import Fitted
from spehs.models.cohort_component.outputs import Outputs
from tests.models.cohort_component.plain import answered, asked, scenario, surveys

SIZE, VERTICAL = "incidence.size", "births.vertical_transmission"


@pytest.fixture(scope="module")
def truth():
    return scenario()


class Found:
    def __init__(self, observations, changes=None, name="cohort-component"):
        self.fitted = Fitted(scenario({"fit.draws": 0} | (changes or {}), observations, name))
        rows = self.fitted.rows()
        self.fit = rows["projection_fits"].to_pylist()[0]
        self.all = rows["projection_parameters"].to_pandas().set_index("parameter")
        self.free = self.all[self.all.status != "fixed"]

    def largest_error(self):
        return (self.free.value / self.free.scenario_value - 1).abs().max()


def babies(infected, born):
    return [asked("mother-to-child", people=born)._replace(events=infected)]


def test_expected_counts_give_back_the_truth(truth):
    found = Found(answered(truth, surveys()))
    assert len(found.free) == 14
    assert found.largest_error() < 0.001
    assert found.all.standard_error[SIZE] == pytest.approx(0.0376, rel=0.02)
    assert "nobody so old is observed: incidence.female.50-54" in found.fit["notes"]


@pytest.mark.long
def test_intervals_cover_the_truth_in_100_replicates(truth):
    covered = []
    for seed in range(100):
        free = Found(answered(truth, surveys(), seed=seed)).free
        covered += list(free.scenario_value.between(free.wald_low, free.wald_high))
    assert 0.92 <= np.mean(covered) <= 0.98


def all_kinds():
    return [
        *surveys((1992, 2003), oldest=59),
        *surveys((1990, 1997, 2008), ["female"], kind="antenatal"),
        *surveys((1993,), oldest=54, kind="incidence", years=2),
        *surveys((1988, 2000), kind="mortality", years=3),
        asked("mother-to-child"),
    ]


@pytest.mark.long
def test_the_base_fit_recovers_33_parameters():
    sizes = {f"populations.p{n}": {"size": 0.1 * n, "start_year": 1974 + n} for n in range(1, 12)}
    truth = scenario(sizes)
    questions = {
        name: all_kinds() if name == "p5" else surveys((2000,)) for name in truth.populations
    }
    found = Found([o for name, own in questions.items() for o in answered(truth, own, name)], sizes)
    assert len(found.free) == 33
    assert set(found.free.status) == {"estimated"}
    assert found.largest_error() < 0.001


@pytest.mark.parametrize(("form", "count"), [("duration", 4), ("weibull", 3)])
def test_survival_is_recovered_from_other_starting_values(form, count):
    changes = {"survival.form": form, "survival.duration.0-4": 0.9, "survival.duration.15+": 0.4}
    search = {"fit.free": ["survival.*", SIZE], "fit.start": {"survival.*": 0.7}}
    found = Found(answered(scenario(changes), all_kinds()), changes | search)
    assert len(found.free) == count + 1
    assert found.largest_error() < 0.001


def test_one_proportion_has_the_textbook_estimate_and_intervals():
    found = Found(babies(30, 100))
    row, error = found.all.loc[VERTICAL], math.sqrt(0.3 * 0.7 / 100)
    assert list(found.free.index) == [VERTICAL]
    assert found.fit["log_likelihood"] == pytest.approx(stats.binom.logpmf(30, 100, 0.3))
    assert [row.wald_low, row.wald_high] == pytest.approx(
        0.3 + error * np.array([-1.96, 1.96]), 1e-4
    )
    logits = math.log(30 / 70) + np.array([-1.96, 1.96]) * math.sqrt(1 / 30 + 1 / 70)
    assert [row.low, row.high] == pytest.approx(special.expit(logits), 1e-4)


def test_tied_parameters_share_a_value_and_fixed_ones_keep_theirs():
    truth, size = scenario(name="cohort-kzn-reduced"), "populations.residents.size"
    ties = [
        ["incidence.female.3*", "incidence.female.4*"],
        ["incidence.male.35-39", "incidence.male.40-44"],
        ["incidence.male.45-49", "incidence.male.40-44"],
        ["incidence.male.25-29", "incidence.male.30-34"],
    ]
    changes = {"fit.tied": ties, "fit.fixed": ["incidence.male.30-34"], "incidence.male.25-29": 9}
    found = Found(answered(truth, surveys((2003,)), "residents"), changes, "cohort-kzn-reduced")
    assert found.fit["unknowns"] == 7
    assert found.all.value.to_dict() == pytest.approx(inputs.parameters(truth), rel=1e-3)
    assert found.all.tie["incidence.male.45-49"] == "incidence.male.35-39"
    assert found.all.status[["incidence.male.25-29", size]].tolist() == ["fixed", "estimated"]
    assert "no observations: non-residents" in found.fit["notes"]


@pytest.mark.parametrize("infected", [0, 100])
def test_a_proportion_on_a_bound_has_no_interval(infected):
    found = Found(babies(infected, 100))
    assert found.fit["converged"]
    assert found.all.status[VERTICAL] == "on a bound"
    assert found.all.value[VERTICAL] == pytest.approx(infected / 100, abs=1e-4)
    assert found.all[["standard_error", "low", "wald_high"]].isna().all(axis=None)


def test_a_bound_costs_only_its_own_interval_and_bands(truth):
    key = "incidence.male.45-49"
    seen = answered(truth, surveys())
    seen = [o._replace(events=50) if (o.sex, o.ages.first) == ("male", 45) else o for o in seen]
    found = Found(seen, {"fit.draws": 50})
    assert found.free.status[found.free.low.isna()].to_dict() == {key: "on a bound"}
    assert f"On a bound, so with no interval: {key}." in found.fit["notes"]
    fitted = found.fitted
    outputs = Outputs(fitted.scenario, "all", fitted.design.values(fitted.points("all")), {key})
    rows = outputs.rows()["projection_indicators"].to_pandas()
    rows = rows.query("indicator == 'incidence_hazard' and ages == '45-49' and year == 2000")
    assert rows.set_index("sex").low.isna().to_dict() == {
        "female": False,
        "male": True,
        "both": True,
    }


def test_a_search_leaves_a_bound_that_it_starts_on(truth):
    start = {"incidence.male.4*": 7e-6, "incidence.female.35-39": 50}
    assert Found(answered(truth, surveys()), {"fit.start": start}).largest_error() < 0.001


def test_a_ridge_has_no_intervals_and_spares_the_rest(truth):
    # Among men alone, only the products of the size and relative incidence can be seen.
    seen = answered(truth, surveys((1990,), ["male"], oldest=29), seed=1) + babies(30, 100)
    found = Found(seen, {"fit.draws": 50})
    assert found.free.status.value_counts().to_dict() == {"not identified": 4, "estimated": 1}
    assert found.free.standard_error.dropna().to_dict() == pytest.approx({VERTICAL: 0.04583}, 1e-3)
    assert found.fit["draws"] == 0


def test_what_leans_on_the_top_of_the_search_has_no_interval():
    # With no infected woman, the size falls and the men's relative incidence runs away.
    seen = [asked(year=1985), asked(year=1985, sex="male")._replace(events=200), *babies(30, 100)]
    found = Found(seen, {"fit.free": [SIZE, "incidence.male.25-29", VERTICAL]})
    assert found.free.status.tolist() == ["not identified", "on a bound", "estimated"]


def test_a_parameter_without_effect_is_not_identified(truth):
    found = Found(answered(truth, surveys()), {"fit.free": [SIZE, "incidence.male.55-59"]})
    assert found.free.status.tolist() == ["estimated", "not identified"]


def test_an_unfinished_search_has_no_intervals(truth):
    found = Found(answered(truth, surveys()), {"fit.max_iterations": 3, "fit.draws": 50})
    assert (found.fit["converged"], found.fit["draws"]) == (False, 0)
    assert set(found.free.status) == {"not converged"}
    assert found.free[["standard_error", "low", "wald_low"]].isna().all(axis=None)


def test_impossible_events_are_pointed_out(truth):
    seen = [
        *answered(truth, surveys()),
        asked("incidence", ages="70-74", years=2)._replace(events=1),
    ]
    found = Found(seen, {"fit.free": [SIZE]})
    assert "1 of the observations have events where the model allows none" in found.fit["notes"]
    assert found.largest_error() < 0.001


def test_draws_have_the_covariance_on_the_log_scale(truth):
    estimate, count = Found(answered(truth, surveys())).fitted.estimate, 20_000
    logs = np.log(estimate.draws(count, seed=1))
    errors = estimate.standard_errors / estimate.point
    assert np.abs((logs.mean(0) - np.log(estimate.point)) / errors).max() < 4 / math.sqrt(count)
    expected = estimate.covariance / np.outer(estimate.point, estimate.point)
    distance = (np.cov(logs.T) - expected) / np.outer(errors, errors)
    assert np.abs(distance).max() < 4 * math.sqrt(2 / count)


def test_draws_of_an_estimate_near_zero_stay_near_zero():
    changes = {"incidence.male.45-49": 0.01}
    found = Found(answered(scenario(changes), surveys()), changes)
    last = found.fitted.estimate.draws(1000, seed=1)[:, -1]
    assert 0 < last.min() < last.max() < 0.01 + 4.5 * found.free.standard_error.iloc[-1]


def test_a_model_that_does_not_fit_is_pointed_out(truth):
    seen, warning = answered(truth, surveys(), seed=1), "The deviance is too large"
    assert warning not in Found(seen, {"fit.free": [SIZE]}).fit["notes"]
    assert warning in Found(seen, {"fit.free": [SIZE], "incidence.male.15-19": 1}).fit["notes"]
