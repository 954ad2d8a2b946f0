"""The shipped economies."""

import pytest

import bergman_por
from multisector.economies.shipped import countries, shipped
from tests.bergman_por.calibration.test_economy import solved


def assert_agrees(economy, inputs):
    results, costs = solved(inputs), economy.table.primary_inputs
    assert results["sectors"]["X"].sum() == pytest.approx(economy.summary["output"])
    # Negative imports lower a sector's income, and one that has none gets 1% of its output. Notes say so.
    other_imports = costs.loc["other_imports"]
    income = costs.loc["value_added"] + costs.loc["product_taxes"] + other_imports.clip(upper=0)
    income = income.where(income > 0, 0.01 * economy["output"])
    assert results.summary["GDP"] == pytest.approx(income.sum(), rel=1e-5)
    if inputs.sets["activities"]:
        Y = results["activities"]["Y"]
        made = Y.groupby(Y.index.str.removesuffix(", renewed")).sum()
        assert made[made > 0].to_dict() == pytest.approx(
            economy["generation"][lambda twh: twh > 0].to_dict(), abs=1e-6 * made.sum()
        )


@pytest.mark.parametrize(("country", "source"), [("FRA", "Nuclear"), ("POL", "Coal")])
def test_a_phase_out_raises_the_price_of_power_and_costs_some_gdp(country, source):
    economy = shipped(country)
    inputs = bergman_por.calibrate(economy)
    assert_agrees(economy, inputs)
    results = solved(inputs.scenario(f"{source} phase-out"))
    assert 5 < results["sectors_change"]["P"][inputs["role"] == "electricity"].item() < 100
    assert -2 < results.summary["GDP_change"] < -0.1


@pytest.mark.real_tables
@pytest.mark.parametrize("country", countries().index)
def test_every_country_returns_its_base_year(country):
    economy = shipped(country)
    assert_agrees(economy, bergman_por.calibrate(economy))


@pytest.mark.real_tables
@pytest.mark.parametrize(("country", "sign"), [("POL", -1), ("SAU", 1), ("NGA", 1)])
def test_dearer_oil_from_the_written_workbook(country, sign, tmp_path):
    path = bergman_por.calibrate(shipped(country)).to_excel(tmp_path / "book.xlsx")
    assert sign * solved(bergman_por.load(path, "Dearer oil")).summary["EV_share"] > 0.5
