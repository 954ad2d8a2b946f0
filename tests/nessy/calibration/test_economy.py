"""In the invented economy labour earns 0.6 of value added, capital is 3 times it, and 0.15 wears out."""

import numpy as np
import pandas as pd
import pytest

import nessy
from multisector.accounts.economy import Economy
from tests.multisector.economies import made_up

ECONOMY, SECTORS = made_up.economy(), made_up.SECTORS


def run(inputs, **options):
    return nessy.solve(nessy.build(inputs), **options)


def revised(**values):
    return ECONOMY.revised({symbol: (value, "assumption: invented") for symbol, value in values.items()})


def assert_agrees(economy, results):
    year, summary = economy["base_year"], economy.summary
    totals, outside = results["totals"][year], economy["product_taxes"].sum() + economy["other_imports"].sum()
    assert results.status == "ok"
    assert not results.skipped_checks
    assert totals["output"] == pytest.approx(summary["output"], rel=1e-9)
    assert totals["final product"] - outside == pytest.approx(summary["value_added"], rel=1e-6)
    assert results["L"][year].sum() == pytest.approx(summary["employment"], rel=1e-9)
    for at, (name, amounts) in enumerate(economy.emissions.items()):
        assert results["R"].at[name, year] == pytest.approx(amounts.sum(), rel=1e-9)
        by_sector = results.inputs.array("E")[0, at, :, 0] * results["X"][year].to_numpy()
        np.testing.assert_allclose(by_sector, amounts.iloc[:-1], rtol=1e-9)


def test_the_base_year_is_the_economys(tmp_path):
    inputs = nessy.load(nessy.calibrate(ECONOMY, horizon=2).to_excel(tmp_path / "book.xlsx"))
    assert_agrees(ECONOMY, run(inputs))
    np.testing.assert_allclose(inputs.array("alpha"), 1 - 0.6 / 0.98)
    np.testing.assert_allclose(inputs.array("mu"), 0.05)
    np.testing.assert_allclose((inputs.array("eta") * inputs.array("I0")).sum(), 2820)
    np.testing.assert_allclose(inputs.array("K0")[0], ECONOMY["capital"])
    assert list(inputs["indicator_unit"]) == ["kt", "kt"]


def test_uneven_investment_leaves_an_even_path_which_still_answers_to_labour():
    economy = revised(investment=[0, 900, 20, 400, 100, 1400], factor_elasticity=1)
    inputs = nessy.calibrate(economy, horizon=6)
    results = run(inputs)
    for name in ("X", "C"):
        path = results[name].to_numpy()
        np.testing.assert_allclose(path, path[:, :1] * 1.02 ** np.arange(7), rtol=1e-8)
    fewer = run(inputs.changed("g_L[Services,2023]=-0.01"))
    assert fewer["X"][2023].iloc[-1] / results["X"][2023].iloc[-1] == pytest.approx(0.99 ** (0.6 / 0.98))


def test_households_oil_follows_refined_fuel():
    """0.6 of their 400 is from oil. They buy 312 of fuel."""
    inputs = nessy.calibrate(ECONOMY, horizon=1)
    assert inputs.array("EC")[0, 0, :2, 0] == pytest.approx(
        160 / inputs.array("C0").sum() + np.r_[0, 240 / 312]
    )


def test_odd_shares_are_named_and_an_unused_factor_makes_nothing():
    income, capital = ECONOMY["labour_income"].to_numpy().copy(), ECONOMY["capital"].to_numpy().copy()
    income[0], capital[1] = 2 * income[0], 0
    economy = revised(labour_income=income, capital=capital)
    inputs = nessy.calibrate(economy, horizon=1)
    assert list(inputs.array("alpha")[0, :2]) == [0.05, 0]
    assert any(
        "capital_share is held" in str(note) and "Farms (-0.224)" in str(note) for note in inputs.notes
    )
    assert_agrees(economy, run(inputs))


def test_the_users_columns_win():
    own = pd.DataFrame({"capital_share": 0.3, "NOx": 1.0, "SO2": 2.0}, index=SECTORS)
    own.loc["Households"] = np.nan, 4, np.nan
    inputs = nessy.calibrate(ECONOMY, own, horizon=1)
    assert dict(zip(inputs.sets["indicators"], inputs.array("R0")[0], strict=True)) == {
        "CO2": 2500,
        "NOx": 10,
        "SO2": 12,
    }
    np.testing.assert_allclose(inputs.array("alpha"), 0.3)


def test_blank_columns_take_the_defaults():
    inputs = nessy.calibrate(Economy.create(made_up.table(), {}), horizon=1)
    assert {"employment", "capital", "depreciation", "investment", "capital_share"} <= set(inputs.defaults)
    assert not inputs.sets["indicators"]
    assert run(inputs).summary["output"] == pytest.approx(18800 * 1.02)
