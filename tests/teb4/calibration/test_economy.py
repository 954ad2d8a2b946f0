"""`teb4.calibrate` on a made-up economy."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import teb4
from multisector import InputError
from multisector.accounts.baseline import baseline
from multisector.accounts.economy import Economy
from teb4.calibration import following
from tests.multisector.economies import made_up
from tests.teb4.economies import assert_base_year_agrees, assert_horizon_matters_little

SECTORS = made_up.SECTORS


@pytest.fixture(scope="module")
def economy():
    return made_up.economy()


@pytest.fixture(scope="module")
def inputs(economy):
    return teb4.calibrate(economy, horizon=4)


def plan(inputs, *changes):
    results = teb4.solve(teb4.build(inputs.changed(*changes)))
    assert results.status == "ok"
    return results


def with_outlook(economy, productivity):
    rates = {"labour_growth": 0, "productivity_growth": productivity, "export_growth": productivity}
    rates |= {"energy_trend": 0, "emission_trend": 0}
    return economy.revised({s: (v, "assumption: invented") for s, v in rates.items()}, dates=["2023", "2033"])


def only(economy, *symbols):
    found = {symbol: economy.found()[symbol] for symbol in symbols}
    return Economy.create(made_up.table(), found)


def test_the_base_year_is_the_economys(economy, inputs):
    assert_base_year_agrees(inputs, economy)
    assert inputs["x0"].sum() == 18800
    assert inputs.sources["l0"] == "assumption: invented"
    assert inputs.left_out == ["labour income", "electricity by source", "elasticities"]


def test_no_pollution_is_invented(inputs):
    assert inputs.sets["pollutants"] == ("CO2", "NOx")
    assert inputs.sets["abatement"] == ()
    assert inputs.sets["goals"] == (*"CFLWEP", "CO2", "NOx")
    assert not {"acid", "hydrocarbons", "employment", "capital"} & set(inputs.defaults)
    assert {"need for capital", "labour supply", "terminal condition"} <= set(inputs.defaults)
    assert np.isinf(inputs["goal_U"]).all()


def test_households_emit_as_they_buy_fuel(economy, inputs):
    """Of their 400 kt of CO2, 60% is from oil and 40% from gas. Their 1.5 kt of NOx has no known origin."""
    emitted = inputs.array("q_VC")[..., 0] * inputs.array("c0")
    emitted /= baseline(economy, 2023).emission_factor("CO2").iloc[-1, -1]
    assert emitted[0] == pytest.approx([0, 240, 0, 160, 0, 0])
    bought = np.array([300, 312, 1440, 300, 50, 3150])
    assert emitted[1] == pytest.approx(1.5 * bought / bought.sum())


def test_a_pollutant_is_a_goal_in_the_written_workbook(inputs, tmp_path):
    book = inputs.to_excel(tmp_path / "plan.xlsx")
    free, least = teb4.run(book), teb4.run(book, goal="CO2")
    assert free.summary["CO2"] == pytest.approx(free["z"].loc["CO2"].mean())
    assert "Emission of CO2" in [chart.title for chart in free.charts]
    cap = round((free.summary["CO2"] + least.summary["CO2"]) / 2)
    capped = teb4.run(book, limits=f"co2<={cap}")
    assert least.summary["CO2"] < capped["z"].loc["CO2"].mean() == pytest.approx(cap)
    assert least.summary["C"] < capped.summary["C"]
    ranges = teb4.payoff(teb4.build(teb4.load(book)))["ranges"]
    assert ranges.loc["CO2", ["best", "unit"]].tolist() == [pytest.approx(least.summary["CO2"]), "kt"]
    with pytest.raises(InputError, match="Choose from: C, F, L, W, E, P, CO2, NOx"):
        teb4.run(book, limits="Z<=1")


@pytest.mark.parametrize(
    ("names", "goals"),
    [(["P", "PM2.5"], ["P emission", "PM2.5"]), (["1,3-butadiene", "z"], ["1,3-butadiene", "z emission"])],
)
def test_a_pollutant_may_have_any_name(economy, names, goals):
    results = plan(teb4.calibrate(economy.revised({}, pollutants=names), horizon=2))
    assert results.summary[goals].tolist() == pytest.approx(results["z"].mean(axis="columns").tolist())


def test_steady_growth_repeats_the_base_years_investment(economy):
    """The table has 2,170 of domestic capital goods, and here everything grows by 2%."""
    inputs = teb4.calibrate(with_outlook(economy, [0.02, 0.02]), horizon=4)
    p = inputs.array
    planned = p("d")[..., 0] @ p("x0") + p("k")[..., 0] @ p("x0") * 0.02
    assert (planned + p("io_star")[:, 0] / 1.02).tolist() == pytest.approx([20, 0, 500, 0, 1350, 300])


def test_the_baseline_meets_the_equations_when_the_limits_leave_no_choice(economy, monkeypatch):
    """Productivity growth falls from 4% to 1%, which (22) as printed would apply from the base year on."""
    monkeypatch.setattr(following, "CONSUMPTION_MARGINS", (1e-4, 1e-4))
    monkeypatch.setattr(following, "EXPORT_MARGINS", (1e-4, 1e-4))
    found = plan(teb4.calibrate(with_outlook(economy, [0.04, 0.01]), until=2034))["indicators"]
    growth = np.interp(range(2023, 2035), [2023, 2033], [0.04, 0.01])
    assert (found["gdp"] / found["gdp"].iloc[0]).iloc[1:].tolist() == pytest.approx(
        np.cumprod(1 + growth), 2e-3
    )
    assert found["employment"].tolist() == pytest.approx([economy["employment"].sum()] * 13, 2e-3)


def test_the_first_ten_years_do_not_depend_on_the_horizon(economy):
    assert_horizon_matters_little(economy)


def test_without_the_terminal_condition_investment_collapses(economy):
    inputs = teb4.calibrate(economy, until=2037)
    planned = list(inputs.sets["planned"])
    on, off = (plan(inputs, f"terminal={s}")["investment"].loc[planned] for s in ("on", "off"))
    assert on[2037].sum() > on[2034].sum()
    assert (on[2037] > 0.9 * on[2034]).all()
    assert (off[2037] < 1e-6).sum() >= 3


def test_rates_of_growth_in_a_satellite_replace_the_outlook(economy):
    inputs = teb4.calibrate(economy, pd.DataFrame({"output_growth": 0.025}, SECTORS), until=2027)
    assert any("the outlook is not used" in str(note) for note in inputs.notes)
    w = plan(inputs)["w"].loc[list(inputs.sets["planned"])]
    assert (w[2027] / w[2026]).min() >= 1.025 - 1e-9


def test_a_sector_that_lives_off_its_stocks_can_grow(economy):
    """Farms sell 1,000 as before, and export another 9,000 from stock."""
    uses = economy.table.final_uses.copy()
    uses.loc["Farms", ["stocks", "exports"]] += [-9000, 9000]
    odd = Economy.create(replace(economy.table, final_uses=uses), {"role": economy.found()["role"]})
    inputs = teb4.calibrate(odd, pd.DataFrame({"output_growth": 0.02}, SECTORS))
    assert inputs["r_star"].loc["Farms", 2032] == pytest.approx(-8990 * 1.02**10)
    assert teb4.calibrate(odd)["r_star"].loc["Farms", 2027] == pytest.approx(-8990 / 2)
    assert plan(inputs)["x"].loc["Farms"].min() > 0
    assert any("exports are 1.2 times value added" in str(note) for note in inputs.notes)


@pytest.mark.parametrize("symbols", [(), ("capital",), ("depreciation",), ("investment", "employment")])
def test_what_an_economy_lacks_is_assumed_and_listed(economy, symbols):
    inputs = teb4.calibrate(only(economy, "role", *symbols), horizon=2)
    columns = {"employment": "employment", "investment": "capital_formation"}
    for symbol in ("employment", "investment", "capital", "depreciation"):
        assert (columns.get(symbol, symbol) in inputs.defaults) == (symbol not in symbols)
    assert list(plan(inputs).summary.index) == list("CFLWEP")


def test_the_users_columns_win(economy, inputs):
    own = pd.DataFrame({"employment": 7.0, "acid": 2.0}, SECTORS)
    own.loc["households", "acid"] = 3
    mine = teb4.calibrate(economy, own, sources={"employment": "data: mine"}, horizon=4)
    assert mine["l0"].tolist() == [7] * 6
    assert mine.sources["l0"] == "data: mine"
    assert "employment" in mine.left_out
    assert mine.sets["goals"][6:] == ("CO2", "NOx", "Acid")
    p = mine.array
    assert p("q_VX")[2, :, 0] @ p("x0") + p("q_VC")[2, :, 0] @ p("c0") == pytest.approx(15)


def test_the_unit_of_the_users_investment_does_not_matter(economy, inputs):
    own = (economy["investment"] / 1000).to_frame("capital_formation")
    mine = teb4.calibrate(economy, own, horizon=4)
    for symbol in ("d", "k", "io_star"):
        assert mine.array(symbol) == pytest.approx(inputs.array(symbol))
