"""Sweden, Zambia and Zimbabwe in 1970-2020, against the UN. `pytest -s` prints the manual's row."""

import numpy as np
import pandas as pd
import pytest

import spehs
from tests.country.support import in_union, women_in_june, youngest_bride

YEARS = range(1970, 2021, 5)
SIZE = 300_000
PEOPLE = """
    WITH june AS (SELECT start_month + 12 * ({} - first_year) + 6 AS m FROM runs)
    SELECT least((m - lngDOB) // 60, 16) AS age_group, count(*) AS people FROM stays, june
    WHERE entry_month <= m AND coalesce(exit_month, 1e9) > m GROUP BY ALL ORDER BY ALL
"""


def largest(errors, label):
    """The error furthest from 0 in a frame by year, in per cent or points, and where it is."""
    year, column = errors.abs().stack().idxmax()
    return f"{100 * errors.loc[year, column]:+.1f} ({label(column)}{year})"


@pytest.mark.long
@pytest.mark.parametrize("country", ["Sweden", "Zambia", "Zimbabwe"])
def test_an_import_follows_the_un(shared_data, tmp_path, country):
    def published(name):
        table = pd.read_csv(shared_data / f"wpp/wpp2019/{name}.txt", sep="\t")
        return table[table.name == country]

    behaviour = shared_data / "tidy/behaviour.csv"
    files = [*sorted(shared_data.glob("wpp/wpp2019/[mpst]*")), behaviour]
    options = {"from_year": 1970, "to_year": 2020, "aids_deaths": "keep"}
    scenario = spehs.import_data(files, tmp_path / "out", country=country, **options).scenario
    settings = {"population.size": SIZE}
    run = spehs.run(scenario, tmp_path / "a.duckdb", engine="compiled", seed=99, settings=settings)
    scale = (
        pd.read_csv(tmp_path / "out/tables/population.csv")[["female", "male"]].sum().sum() / SIZE
    )
    ours = pd.DataFrame({y: run.query(PEOPLE.format(y)).people * scale for y in YEARS}).T
    uns = sum(published(f"pop{sex}")[[*map(str, YEARS)]].to_numpy().T for sex in "FM") * 1000
    totals = (ours.sum(axis=1) / uns.sum(axis=1) - 1).to_frame()
    groups = ours.iloc[:, :16] / uns[:, :16] - 1
    fertility = run.query(
        "SELECT year // 5 * 5 AS year, avg(total_fertility) AS tfr FROM yearly_indicators "
        "WHERE sex = 'female' AND year < 2020 GROUP BY ALL ORDER BY ALL"
    ).set_index("year")
    fertility["tfr"] /= [published("tfr")[f"{y}-{y + 5}"].item() for y in fertility.index]
    women = {year: women_in_june(run, year) for year in YEARS}
    shares = pd.DataFrame({year: in_union(own) for year, own in women.items()}).T
    rows = pd.read_csv(behaviour).query("country == @country and quantity == 'in_union'")
    cells = [
        largest(totals, lambda _: ""),
        largest(groups, lambda group: f"{5 * group}-{5 * group + 4} in "),
        largest(fertility - 1, lambda _: "from "),
    ]
    if len(rows):
        shares -= rows.pivot(index="year", columns="ages", values="value").loc[YEARS].to_numpy()
        cells.append(largest(shares, lambda group: f"{5 * group + 15}-{5 * group + 19} in "))
    most_wives = max(own.wives.max() for own in women.values())
    print(f"\n| {country} | {' | '.join(cells)} | {youngest_bride(run)} | {most_wives} |")
    assert totals.abs().max().item() < 0.02
    is_missed = country == "Zimbabwe" and abs(groups.loc[2020, 0]) >= 0.05
    assert (groups.abs() >= 0.05).sum().sum() == is_missed
    assert (fertility.tfr - 1).abs().max() < 0.03
    if country == "Sweden":
        assert (most_wives, youngest_bride(run)) == (1, 18)
    else:
        assert np.abs(shares.to_numpy()).max() < 0.05
    if is_missed:
        assert -0.06 < groups.loc[2020, 0] < 0  # the miss that the manual gives, and no worse
        pytest.xfail("Too few are aged 0-4 in 2020, as they leave with their emigrating mothers.")
