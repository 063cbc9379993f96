"""Imported scenarios, run on the engine and measured by the run file's own views."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm
from scipy.optimize import brentq

from spehs import resources
from spehs.country import fecundability
from spehs.models import load_scenario
from spehs.models.cohort_component.demography import Demography, Rates, survivorship
from spehs.models.cohort_component.projection import Epidemic, project
from spehs.readers.quantities import QUANTITIES
from tests import manual
from tests.country.conftest import PATTERN, write_un_files
from tests.country.support import querying

SEXES = ("female", "male")


def pyramid(query, month):
    counts = query(
        f"SELECT bytSex, least(({month} - lngDOB) // 60, 17) AS g, count(*) AS n FROM tblALives "
        f"WHERE lngDOB <= {month} AND coalesce(lngDOD, 1e9) > {month} GROUP BY ALL"
    )
    return counts.pivot(index="bytSex", columns="g", values="n").fillna(0).to_numpy()


def observed_pyramid(folder, size):
    people = pd.read_csv(folder / "tables/population.csv")[list(SEXES)].to_numpy().T
    return np.add.reduceat(people, range(0, 90, 5), axis=1) * size / people.sum()


def births_kept(aids_deaths):
    """Each period's fertility over that without HIV, by a Markov chain of women's CD4 stages.

    Incidence at 15-49 is constant from 1980, and gives these death rates at 20-49 in 1980-94.
    """
    stages = pd.read_csv(resources.SCENARIOS / "national/untreated.csv").query("age == '25-34'")
    ages, years = np.arange(17.5, 50, 5), np.arange(0.5, 15)

    def shares(incidence):  # [year, age, stage]; stage 0 is uninfected
        rates = np.diag([0, *stages.progression[:-1]], 1)
        rates[0, 1:] = incidence * stages.initial / 100
        rates -= np.diag(rates.sum(axis=1) + np.append(0, stages.death))
        alive = expm(np.minimum.outer(years, ages - 15)[..., None, None] * rates)[:, :, 0]
        return alive / alive.sum(axis=2, keepdims=True)

    def excess_deaths(incidence):
        deaths = shares(incidence).mean(axis=0) @ np.append(0, stages.death)
        return np.exp(-0.04 * ages) @ (deaths - np.mean(aids_deaths) * (ages > 20))

    conceiving = np.append(1, load_scenario("national-base").hiv.cd4.fertility.stages)
    bearing = 2 * conceiving / (1 + conceiving)  # the wait to conceive is half of a birth interval
    yearly = np.average(shares(brentq(excess_deaths, 0, 0.2)) @ bearing, axis=1, weights=PATTERN)
    return np.append(1, yearly[:-1]).reshape(3, 5).mean(axis=1)  # conceived the year before


def partners_kept(query, folder):
    """Women with a partner in 1992 by the import's targets, over those in this run."""
    targets = pd.read_csv(folder / "solve_targets.csv").query("quantity == 'in_union'")
    ours = query(
        "SELECT avg((lngID IN (SELECT lngFemaleID FROM tblAUnions WHERE bytType = 0 "
        "AND lngDOU <= 210 AND coalesce(lngDOS, 1e9) > 210))::INT) AS share FROM tblALives "
        "WHERE bytSex = 0 AND coalesce(lngDOD, 1e9) > 210 AND 210 - lngDOB BETWEEN 180 AND 599 "
        "GROUP BY (210 - lngDOB) // 60 ORDER BY (210 - lngDOB) // 60"
    )
    in_union = np.array([targets.value[targets.year == 1990], ours.share])
    wanted, found = (in_union + 0.15 * (1 - in_union)) @ PATTERN  # some single women have one
    return wanted / found


@pytest.mark.long
def test_the_manuals_commands_on_a_made_up_epidemic(cli, tmp_path, monkeypatch):
    aids_deaths = (0, 0.01, 0.04)  # so many that the lost births stand out from chance
    write_un_files(tmp_path, (0, *aids_deaths))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(fecundability, "BIRTHS_IN_FIVE_YEARS", 10_000)
    look, write, simulate = manual.commands("import")
    settings = ["--set", "hiv.external_incidence=0", "--set", "population.size=40000"]
    manual.run_all(cli, [look, write, [*simulate, *settings]])
    query = querying(cli, "zambia.duckdb")
    expected = observed_pyramid(tmp_path / "zambia", 40_000)
    assert (abs(pyramid(query, 60) - expected) < 4 * np.sqrt(expected) + 1).all()
    fertility = query(
        "SELECT avg(total_fertility) AS tfr FROM yearly_indicators WHERE sex = 'female' "
        "GROUP BY year // 5 ORDER BY year // 5"
    ).tfr
    # The solver and this run each count some 10,000 births a period: 1% of chance each.
    # This run has no HIV, so it has the births that illness and widowhood took from the targets.
    (kept_at_first, _, kept), bound = births_kept(aids_deaths), 3 * np.sqrt(2 / 10_000)
    assert fertility[0] == pytest.approx(6.5 / kept_at_first, rel=0.04)
    expected = 4.5 / kept / partners_kept(query, tmp_path / "zambia")
    assert fertility[2] == pytest.approx(expected, rel=bound)
    assert 1 - kept > 2 * bound  # so an import that ignored HIV would fail
    assert cli("check", "zambia.duckdb").code == 0
    again = cli(*write)
    assert again.code == 2
    assert "scenario.toml exists. Add --force" in again.err


def test_the_manual_names_every_quantity():
    pages = manual.page("import") + manual.page("spectrum")
    assert [name for name in QUANTITIES if f"`{name}`" not in pages] == []


def test_targets_alone_are_written_without_a_scenario(cli, tmp_path):
    (tmp_path / "s.csv").write_text("survey,year,prev,se,n,deff\n=A1,2007,0.14,0.005,1000,2\n")
    assert cli("import", tmp_path / "s.csv", "--out", tmp_path / "out").code == 0
    (written,) = (tmp_path / "out").rglob("*.*")
    assert written.name == "hiv_prevalence.csv"
    row = written.read_text().splitlines()[1]
    assert row.startswith("hiv_prevalence,'=A1,2007,1,both,15-49,0.14,,,0.005,500")
    (tmp_path / "t.csv").write_text("year,TFR\n2007,5.5\n")
    again = cli("import", tmp_path / "t.csv", "--out", tmp_path / "out")
    assert "not from these files: targets/hiv_prevalence.csv" in again.err


def test_half_of_the_rates_write_nothing(cli, made_up, tmp_path):
    outcome = cli("import", *made_up[:4], "--out", tmp_path / "out")
    assert (outcome.code, (tmp_path / "out").exists()) == (2, False)
    assert "also needs fertility by age" in outcome.err


def un_table(shared_data, name):
    table = pd.read_csv(shared_data / f"wpp/wpp2019/{name}.txt", sep="\t")
    return table[table.name == "Sweden"]


def projected(shared_data, people, period):
    """One five-year step of a cohort-component projection, from the UN's files."""
    lived = []
    for sex in "FM":
        rates = un_table(shared_data, f"mx{sex}")[period].to_numpy()
        alive = np.exp(-np.cumsum([0, *(rates[:-1] * [1, 4, *[5] * 19])]))
        lived.append(np.add.reduceat(-np.diff([*alive, 0]) / rates, [0, *range(2, 19)]))
    fertility = np.zeros(18)
    shares = un_table(shared_data, "percentASFR")[period].to_numpy() / 100
    fertility[3:10] = shares * un_table(shared_data, "tfr")[period].item() / 5
    ratio = un_table(shared_data, "sexRatio")[period].item()
    rates = Rates(survivorship(lived), np.asarray(fertility, float), ratio)
    demography = Demography(np.asarray(people, float), (rates,))
    return project(demography, Epidemic.absent(demography.groups), 1)[-1, ..., 0]


@pytest.mark.parametrize(
    ("first", "last", "size"),
    [(2010, 2014, 250_000), pytest.param(1980, 2019, 400_000, marks=pytest.mark.long)],
)
def test_sweden_has_its_published_rates(cli, shared_data, tmp_path, first, last, size):
    files, path = sorted(shared_data.glob("wpp/wpp2019/[mpst]*")), tmp_path / "run.duckdb"
    options = ["--country", "Sweden", "--from-year", first, "--to-year", last, "--basis", "paper"]
    assert cli("import", *files, *options, "--out", tmp_path / "out").code == 0
    options = ["--engine", "compiled", "--seed", 99, "--set", f"population.size={size}"]
    assert cli("run", tmp_path / "out/scenario.toml", "--out", path, *options).code == 0
    query = querying(cli, path)
    years = query("SELECT year, sex, life_expectancy, total_fertility FROM yearly_indicators")
    people = observed_pyramid(tmp_path / "out", size)
    assert (abs(pyramid(query, 60) - people) < 4 * np.sqrt(people)).all()
    for start in range(first, last, 5):
        period = f"{start}-{start + 5}"
        ours = years[years.year.between(start, start + 4)].groupby("sex").mean()
        for sex in SEXES:
            published = un_table(shared_data, f"e0{sex[0].upper()}")[period].item()
            assert ours.life_expectancy[sex] == pytest.approx(published, abs=0.5)
        published = un_table(shared_data, "tfr")[period].item()
        assert ours.total_fertility["female"] == pytest.approx(published, rel=0.03)
        people = projected(shared_data, people, period)
    by_age = query(
        "SELECT sum(births) AS births, sum(woman_years) AS years FROM age_specific_fertility "
        "WHERE age BETWEEN 15 AND 45 GROUP BY age ORDER BY age"
    )
    wanted = pd.read_csv(tmp_path / "out/targets/fertility_rate.csv").groupby("ages").value.mean()
    expected = by_age.years * wanted.to_numpy()
    assert (abs(by_age.births - expected) < 0.02 * expected + 5 * np.sqrt(expected)).all()
    simulated = pyramid(query, 60 + 12 * (last - first + 1))
    assert simulated.sum() == pytest.approx(people.sum(), rel=0.01)
    assert simulated.sum(axis=0)[:17] == pytest.approx(people.sum(axis=0)[:17], rel=0.05)
