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
    for name, amounts in economy.emissions.items():
        np.testing.assert_allclose(results["emissions"].loc[name, year][amounts.index], amounts, rtol=1e-9)


def test_the_base_year_is_the_economys_and_all_grows_evenly(tmp_path):
    inputs = dimitri.load(dimitri.calibrate(ECONOMY, horizon=3).to_excel(tmp_path / "book.xlsx"))
    results = run(inputs)
    assert_agrees(ECONOMY, results)
    assert inputs.sets["physical_rows"] == ("Employment", "CO2", "NOx")
    assert results.summary["emissions[CO2]"] == pytest.approx(2500 * 1.02**3)
    assert results["v"].at["CO2", 2025] == pytest.approx(2100 * 1.02**3)


def test_households_emit_as_they_buy_and_a_cleaner_household_counts_as_efficiency():
    inputs = dimitri.calibrate(ECONOMY, horizon=1).changed("y[Households,*,*]*=1.1", "h_factor[CO2]=0.5")
    assert run(inputs)["h"].at["CO2", 2023] == pytest.approx(400 * 1.02 * 1.1 * 0.5)
    parts = dimitri.decompose(dimitri.build(inputs))["decomposition"].loc["CO2"]
    assert (parts["start"], parts["efficiency"]) == pytest.approx((2500, -400 * 1.02 * 1.1 * 0.5))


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


def test_a_surplus_near_nothing_gives_no_boundless_limit():
    pay, surplus = ECONOMY["compensation"], ECONOMY["surplus"]
    pay["Farms"], surplus["Farms"] = pay["Farms"] + surplus["Farms"] - 1e-3, 1e-3
    changed = {"compensation": (pay.to_numpy(), GIVEN), "surplus": (surplus.to_numpy(), GIVEN)}
    inputs = dimitri.calibrate(ECONOMY.revised(changed), horizon=1)
    assert inputs.array("alpha").max() == 4
    (note,) = inputs.notes
    assert "surplus in Farms" in str(note)


def test_a_sector_without_surplus_has_a_limit_too_and_is_named():
    pay, surplus = ECONOMY["compensation"], ECONOMY["surplus"]
    pay["Factories"], surplus["Factories"] = pay["Factories"] + surplus["Factories"] + 1, -1
    economy = ECONOMY.revised(
        {"compensation": (pay.to_numpy(), GIVEN), "surplus": (surplus.to_numpy(), GIVEN)}
    )
    inputs = dimitri.calibrate(economy, horizon=1)
    assert np.isfinite(inputs.array("alpha")).all()
    share = ECONOMY["investment"]["Factories"] / 2820
    assert any(f"{share:.2%}" in str(note) and "does not suit" in str(note) for note in inputs.notes)
    assert run(inputs)["investment"].at["Factories", 2023] == 0
