"""The shipped outlooks: their rule, its back-test, and the paths that they give."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import multisector
from multisector.__main__ import main
from multisector.accounts.baseline import baseline, index_from_rates
from multisector.accounts.economy import Economy
from multisector.accounts.outlook import COMMON, UNUSUAL
from multisector.economies import outlooks, shipped
from multisector.economies.making import Request, make
from tests.multisector.economies import made_up
from tests.multisector.economies.test_baseline import trade_balance
from workbooks.recipes.economies.outlook import errors, rule
from workbooks.recipes.economies.outlook.history import history

PAGE = Path(__file__).parents[3] / "docs" / "baseline.md"
ODD = {"CHN", "COD", "GRC", "IND", "IRL", "JPN", "LUX", "POL", "SGP", "STP", "UKR"}
ALL = [pytest.param(c, marks=() if c in ODD else pytest.mark.real_tables) for c in shipped.countries().index]


def steady(productivity=0.03, standing=0.25):
    """A country whose people and jobs grow by 1%, with the common trends of intensity."""
    time = pd.Series(range(31), range(2000, 2031))
    people = 1.01**time
    gdp = people * (1 + productivity) ** time
    energy = gdp * 0.985**time
    levels = {"working_age": people, "employment": people, "gdp": gdp, "energy": energy}
    return pd.DataFrame(levels | {"standing": standing, "CO2": energy * 0.995**time})


def test_half_of_a_lead_goes_every_fifteen_years():
    rates = rule.outlook(steady(), 2010, (2025, 2040))
    assert rates["productivity_growth"].tolist() == pytest.approx([0.0225, 0.01875])
    rates = rule.outlook(steady(), 2010, (2011, 2030))
    assert np.allclose(rates.drop(columns="productivity_growth"), [0.01, -0.015, -0.005])


@pytest.mark.parametrize(
    ("own", "standing", "start"), [(0.08, 2, 0.015), (0.08, np.exp(-1), 0.035), (-0.03, 0.5, 0)]
)
def test_neither_a_miracle_nor_a_decline_is_carried_on(own, standing, start):
    rates = rule.outlook(steady(own, standing), 2010, (2025,))
    assert rates["productivity_growth"][2025] == pytest.approx((start + 0.015) / 2)


def test_the_rule_sees_neither_single_years_nor_the_future():
    shaken, dates = steady(), (2011, 2020, 2030)
    shaken.loc[2005:, "gdp"] *= 1.25
    shaken.loc[2010:, ["gdp", "employment"]] *= [0.7, 0.85]
    shaken.loc[2011:, shaken.columns != "working_age"] *= 5
    assert np.allclose(rule.outlook(shaken, 2010, dates), rule.outlook(steady(), 2010, dates))


def test_a_trial_by_pencil():
    levels = steady(0.015)
    levels.loc[2011:, "gdp"] *= 1.5
    usual = 100 * np.log(1.01 * 1.015)
    expected = [usual + 100 * np.log(1.5) / 12, usual, usual, 0]
    assert errors.trial(levels, 2010, 2022).loc["GDP"].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("country", ALL)
def test_a_shipped_baseline_is_believable(country):
    economy = shipped.shipped(country)
    path, table = baseline(economy, 2050), economy.table
    index, gdp = path.index, path.index.loc["gdp"]
    assert gdp.pct_change().dropna().between(-0.015, 0.08).all()
    assert gdp.pct_change().diff().abs().max() < 0.005
    assert (index.loc["home_demand"] / gdp).between(0.95, 1.05).all()
    assert (index.loc["exports"] / gdp).between(0.85, 1.15).all()
    assert trade_balance(table, path, 2050) / gdp[2050] == pytest.approx(trade_balance(table, path, 2022))
    grown = path.output.div(table.output, axis="index")[table.output > 0]
    assert (grown / gdp).stack().between(0.6, 1.25).all()
    activity = np.append(grown[2050].reindex(table.sectors).fillna(0), index.loc["home_demand", 2050])
    before = economy.emissions["CO2"]
    change = (before * activity * path.emission_factor("CO2")[2050]).sum() / before.sum()
    assert 0.25 < change / gdp[2050] < 0.9
    assert all(economy.sources[symbol].startswith("estimate: from") for symbol in COMMON)
    assert "United Nations" in economy.inputs.about.credits
    name = shipped.countries().loc[country, "name"]
    rates = (
        f"{100 * (index.loc[row, 2050] ** (1 / 28) - 1):.1f}" for row in ("labour", "productivity", "gdp")
    )
    page = PAGE.read_text("utf-8")
    assert f"| {name} |" not in page or f"| {name} | {' | '.join(rates)} | {change - 1:+.0%} |" in page


@pytest.mark.parametrize("country", ["IRL", "POL", "NGA"])
def test_an_earlier_table_arrives_at_the_gdp_of_2022(country):
    found, dates = outlooks.outlook(country, 2012, [])
    labour, productivity = (
        index_from_rates(pd.Series(found[symbol][0], dates), list(range(2012, 2023)))[-1]
        for symbol in ("labour_growth", "productivity_growth")
    )
    real = shipped.totals(country)["real_gdp"]
    assert labour * productivity == pytest.approx(real[2022] / real[2012], rel=2e-3)


@pytest.mark.parametrize("country", ["UKR", "COD", "LAO"])
@pytest.mark.parametrize("base", [1995, 2020, 2021, 2024, 2030, 2055])
def test_any_base_year_has_usual_rates(country, base):
    found, dates = outlooks.outlook(country, base, [True])
    assert (dates[0], dates) == (str(base + 1), sorted(set(dates)))
    assert all((np.abs(values) < UNUSUAL).all() for values, _ in found.values())


def test_a_table_gets_its_countrys_outlook_and_a_typed_one_is_kept(tmp_path):
    poland = shipped.shipped("POL")
    made = make(replace(poland.table, source="mine"), Request(country="POL"))
    sheet = tmp_path / "jobs.csv"
    sheet.write_text("sector,employment\nAgriculture,1500\n")
    changed = make(made, Request(satellites=[sheet], groups=Path("coarse")))
    for symbol in COMMON:
        assert changed[symbol].equals(poland[symbol])
    assert made["demand_drift"].equals(poland["demand_drift"])
    assert changed["demand_drift"]["Agriculture"] == poland["demand_drift"]["Agriculture"] < 0

    typed = Economy.create(poland.table, {"productivity_growth": (0.03, "assumption: mine")})
    assert make(typed, Request(country="POL"))["productivity_growth"].tolist() == [0.03]


def test_the_plain_outlook_says_so(tmp_path, capsys):
    path = made_up.economy().to_excel(tmp_path / "mine.xlsx")
    main(["economy", str(path)])
    assert "The outlook is the plain one" in capsys.readouterr().out
    assert "plain outlook" in baseline(multisector.economy(path), 2030).source


@pytest.mark.real_tables
def test_the_recipe_rebuilds_the_outlooks_and_the_published_errors(data_folder):
    assert rule.build(data_folder).to_csv(lineterminator="\n") == outlooks.FILE.read_text()
    assert errors.markdown(errors.trials(data_folder)) in PAGE.read_text("utf-8")


@pytest.mark.real_tables
@pytest.mark.parametrize("country", ["UKR", "ARE", "KOR"])
def test_without_a_past_the_labour_force_arrives_at_the_uns_figure(data_folder, country):
    levels = history(data_folder, country).assign(employment=np.nan)
    rates = rule.outlook(levels, 2022, rule.DATES)["labour_growth"]
    people = levels["working_age"]
    reached = index_from_rates(rates, list(range(2022, 2051)))[-1]
    assert reached == pytest.approx(people[2050] / people[2022], rel=2e-3)
