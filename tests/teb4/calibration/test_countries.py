"""TEB-4 on the shipped economies: a sample always, and all of them under the marker `real_tables`."""

import pytest

import teb4
from multisector.economies.shipped import countries, shipped
from tests.teb4.economies import assert_base_year_agrees

SAMPLE = ("POL", "LUX", "STP")
REST = [pytest.param(c, marks=pytest.mark.real_tables) for c in countries().index if c not in SAMPLE]


@pytest.mark.parametrize("country", [*SAMPLE, *REST])
def test_a_country_has_its_base_year_and_a_plan(country, tmp_path):
    economy = shipped(country)
    inputs = teb4.calibrate(economy)
    assert_base_year_agrees(inputs, economy)
    if country == SAMPLE[0]:
        inputs = teb4.load(inputs.to_excel(tmp_path / "plan.xlsx"))
    results = teb4.solve(teb4.build(inputs))
    assert results.status == "ok"
    assert not results.skipped_checks
    first = results["totals"].iloc[:, 0]
    assert first["value added"] == pytest.approx(inputs["y0"], rel=0.06)
    assert results["z"].loc["CO2"].iloc[0] == pytest.approx(economy.summary["CO2"], rel=0.06)
