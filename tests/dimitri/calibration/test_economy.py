"""DIMITRI on the invented economy, whose output is 18,800, with CO2 of 2,500 of which households emit 400."""

import numpy as np
import pandas as pd
import pytest

import dimitri
from multisector import InputError
from multisector.accounts.economy import Economy
from tests.multisector.economies import made_up

ECONOMY, SECTORS = made_up.economy(), made_up.SECTORS
GIVEN = "assumption: invented"


def run(inputs):
    return dimitri.solve(dimitri.build(inputs))


def assert_agrees(economy, results):
    year, summary = economy["base_year"], economy.summary
    totals, v = results["totals"][year], results["v"][year]
    assert results.status == "ok"
    assert not results.skipped_checks
    assert totals["output"] == pytest.approx(summary["output"], rel=1e-9)
    assert totals["value added"] - v["Product taxes"] == pytest.approx(summary["value_added"], rel=1e-6)
    assert v["Employment"] == pytest.approx(summary["employment"], rel=1e-9)
    table, first = economy.table, results["indicators"].loc[year]
    bought = (table.final_uses + table.imported_final_uses)[["households", "government"]]
    assert first["consumption"] == pytest.approx(bought.sum().sum(), rel=1e-9)
    assert first["gdp"] == pytest.approx((table.output - table.flows.sum() - table.imported_inputs).sum())
    for name, amounts in economy.emissions.items():
        np.testing.assert_allclose(results["emissions"].loc[name, year][amounts.index], amounts, rtol=1e-9)


def test_the_base_year_is_the_economys_and_the_rest_follows_the_plain_outlook(tmp_path):
    inputs = dimitri.load(dimitri.calibrate(ECONOMY, horizon=3).to_excel(tmp_path / "book.xlsx"))
    results = run(inputs)
    assert_agrees(ECONOMY, results)
    assert inputs.sets["physical_rows"] == ("Employment", "CO2", "NOx")
    process, x = ECONOMY["from_process"].loc["CO2"], results["x"]
    bought = inputs["y"].loc["Households", 2025].sum() / inputs["h_y0"]
    growth = [*(x[2025] / x[2022]), bought]
    emitted = (ECONOMY.emissions["CO2"] * growth * (process + (1 - process) * (0.985 * 0.995) ** 3)).sum()
    first, last = results["indicators"].loc[2022], results["indicators"].loc[2025]
    assert last["CO2"] == pytest.approx(emitted)
    assert list((last / first)[["gdp", "consumption", "employment"]]) == pytest.approx(
        [1.015**3, bought, 1], rel=1e-3
    )
    assert np.isnan(inputs.array("y")[:3]).all()


def test_households_emit_as_they_buy_and_a_cleaner_household_counts_as_efficiency():
    level = dimitri.calibrate(ECONOMY, horizon=1).changed("y_factor=1.015", "V_factor=1")
    inputs = level.changed("y[Households,*,*]*=1.1", "h_factor[CO2]=0.5")
    assert run(inputs)["h"].at["CO2", 2023] == pytest.approx(400 * 1.015 * 1.1 * 0.5)
    parts = dimitri.decompose(dimitri.build(inputs))["decomposition"].loc["CO2"]
    assert (parts["start"], parts["efficiency"]) == pytest.approx((2500, -400 * 1.015 * 1.1 * 0.5))


def test_households_emissions_need_a_demand_to_follow():
    with pytest.raises(InputError, match="Give h_category and h_y0"):
        dimitri.calibrate(made_up.table(), horizon=1).changed("h0[CO2]=4")


def test_an_economy_without_satellites_gets_no_invented_pollutant():
    inputs = dimitri.calibrate(Economy.create(made_up.table(), {}), horizon=1)
    assert inputs.sets["physical_rows"] == ("Employment",)
    assert {"employment", "machines", "alpha"} <= set(inputs.defaults)
    assert not {"energy", "CO2", "h0"} & set(inputs.defaults)
    assert "h" not in run(inputs).tables


def test_the_users_columns_win_and_households_keep_their_emission():
    own = pd.DataFrame({"CO2": 10.0, "energy": 2.0, "employment": 3.0}, index=SECTORS)
    inputs = dimitri.calibrate(ECONOMY, own, sources={"CO2": "data: mine"}, horizon=1)
    base = run(inputs)["overview"][2022]
    assert list(base[["Employment", "Energy", "CO2", "NOx"]]) == pytest.approx([18, 12, 460, 10])
    assert "data: mine" in inputs.sources["V"]
    with pytest.raises(InputError, match="households in Mt"):
        dimitri.calibrate(ECONOMY.revised({"emission_unit": (["Mt", "kt"], GIVEN)}), own)


@pytest.mark.parametrize("surplus", [1e-3, -1])
def test_a_sector_with_little_or_no_surplus_invests_as_it_did(surplus):
    pay, earned = ECONOMY["compensation"], ECONOMY["surplus"]
    pay["Factories"], earned["Factories"] = pay["Factories"] + earned["Factories"] - surplus, surplus
    economy = ECONOMY.revised(
        {"compensation": (pay.to_numpy(), GIVEN), "surplus": (earned.to_numpy(), GIVEN)}
    )
    inputs = dimitri.calibrate(economy, horizon=1)
    assert inputs["alpha"].loc["Factories", ["buildings", "machines"]].sum() == pytest.approx(1)
    assert not inputs.notes
    bought = (economy.table.final_uses + economy.table.imported_final_uses)["investment"].sum()
    expected = ECONOMY["investment"]["Factories"] / 2820 * bought * (1 + inputs["gx0"].at["Factories", 1])
    assert run(inputs)["investment"].at["Factories", 2023] == pytest.approx(expected)

    bare = dimitri.calibrate(economy.table, horizon=3)
    assert np.isfinite(bare.array("alpha")).all()
    np.testing.assert_allclose(run(bare)["x"][2025], economy.table.output * 1.02**3)


def test_the_horizon_changes_no_year_and_can_be_extended():
    short = dimitri.calibrate(ECONOMY, until=2027)
    long = run(dimitri.calibrate(ECONOMY, until=2030))["indicators"]
    np.testing.assert_allclose(run(short)["indicators"], long.loc[:2027])
    np.testing.assert_allclose(run(short.extended(2030))["indicators"], long, rtol=1e-3)
    with pytest.raises(InputError, match="Leave one of them out"):
        dimitri.calibrate(ECONOMY, horizon=3, until=2030)


def test_a_users_growth_of_demand_wins_over_the_outlook():
    inputs = dimitri.calibrate(ECONOMY, pd.DataFrame({"demand_growth": 0.1}, index=SECTORS), until=2024)
    np.testing.assert_allclose(inputs["y"].loc["Exports", 2024], ECONOMY.table.final_uses["exports"] * 1.21)
