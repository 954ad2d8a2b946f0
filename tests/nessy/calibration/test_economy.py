"""In the invented economy labour earns 0.6 of value added, capital is 3 times it, and 0.15 wears out."""

import numpy as np
import pandas as pd
import pytest

import nessy
from multisector import InputError
from multisector.accounts.baseline import baseline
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
    table, first = economy.table, results["indicators"].loc[year]
    consumed = (table.final_uses + table.imported_final_uses)[["households", "government"]].sum(axis=None)
    gdp = (table.output - table.flows.sum() - table.imported_inputs).sum()
    assert list(first[["gdp", "consumption"]]) == pytest.approx([gdp, consumed], rel=1e-6)


def assert_follows(economy, results):
    line, table = baseline(economy, results.inputs.years[-1]), results["indicators"]
    for name, row in (("gdp", "gdp"), ("employment", "labour")):
        np.testing.assert_allclose(table[name] / table[name].iloc[0], line.index.loc[row], rtol=1e-8)
    for name, amounts in economy.emissions.items():
        factor = line.emission_factor(name).to_numpy()[:-1]
        emitted = (results["X"].div(results["X"].iloc[:, 0], axis="index") * factor).fillna(0)
        found = results["load_of"].loc[("output", name)]
        np.testing.assert_allclose(found, amounts.to_numpy()[:-1] @ emitted, rtol=1e-8)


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
    assert_follows(economy, results)
    np.testing.assert_allclose(results["C"], inputs.filled("C_set")[0], rtol=1e-8, atol=1e-8)
    np.testing.assert_allclose(results["utilisation"], 1)
    fewer = run(inputs.changed("L_set[Services,2023]*=0.99"))
    assert fewer["X"][2023].iloc[-1] / results["X"][2023].iloc[-1] == pytest.approx(0.99 ** (0.6 / 0.98))


def test_investment_comes_to_suit_the_growth():
    """Capital is 3 times value added, and 5% of it wears out. Twice the need is invested at first."""
    economy = revised(investment=2 * 0.065 * ECONOMY["capital"].to_numpy())
    inputs = nessy.calibrate(economy, until=2082)
    results = run(inputs)
    rate = inputs.array("eta")[0, 0] * results["I"][2082].sum() / results["K"][2082].sum()
    assert rate == pytest.approx(0.05 + results["X"].sum().pct_change()[2082], rel=0.05)
    assert (inputs.array("gamma") > 0).all()


def test_the_first_years_do_not_depend_on_the_horizon():
    short, long = (run(nessy.calibrate(ECONOMY, until=year))["X"] for year in (2024, 2030))
    np.testing.assert_allclose(short, long[short.columns], rtol=1e-9)


def test_an_economy_takes_no_rate_of_growth():
    with pytest.raises(InputError, match="grows by its outlook"):
        nessy.calibrate(ECONOMY, growth=0.03)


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
    inputs = nessy.calibrate(made_up.table(), until=2023)
    assert {"employment", "capital", "depreciation", "investment", "capital_share"} <= set(inputs.defaults)
    assert not inputs.sets["indicators"]
    assert run(inputs).summary["output"] == pytest.approx(18800 * 1.015, rel=1e-3)
