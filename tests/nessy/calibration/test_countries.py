"""The shipped countries: each base year is the economy's, and each reference path is sane."""

import numpy as np
import pytest

import nessy
from multisector.economies.shipped import countries, shipped
from tests.nessy.calibration.test_economy import assert_agrees, run

SAMPLE = ("POL", "LUX")


def assert_sane(economy, inputs):
    results = run(inputs)
    assert_agrees(economy, results)
    assert results.notes == []
    output = results["X"].to_numpy()
    np.testing.assert_allclose(output, output[:, :1] * 1.02 ** np.arange(len(inputs.years)), rtol=1e-9)


@pytest.mark.parametrize("country", SAMPLE)
def test_a_sample(country):
    economy = shipped(country)
    assert_sane(economy, nessy.calibrate(economy, horizon=2))


@pytest.mark.real_tables
@pytest.mark.parametrize("country", countries().index)
def test_every_country(country, tmp_path):
    economy = shipped(country)
    inputs = nessy.calibrate(economy)
    if country in SAMPLE:
        inputs = nessy.load(inputs.to_excel(tmp_path / "book.xlsx"))
    assert_sane(economy, inputs)
