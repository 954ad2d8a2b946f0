"""The shipped countries: each base year is the economy's, and each reference path is sane."""

import numpy as np
import pytest

import dimitri
from multisector.economies.shipped import countries, shipped
from tests.dimitri.calibration.test_economy import assert_agrees, run

SAMPLE = ("POL", "STP")


def assert_sane(economy, inputs):
    results = run(inputs)
    assert_agrees(economy, results)
    assert np.isfinite(inputs.array("alpha")).all()
    expected = ["Output passes capacity"]
    if (economy.table.primary_inputs.loc[["value_added", "product_taxes"]].sum() < 0).any():
        expected.append("The results have negative value added")
    assert [note for note in results.notes if not note.startswith(tuple(expected))] == []


@pytest.mark.parametrize("country", SAMPLE)
def test_a_sample(country):
    economy = shipped(country)
    assert_sane(economy, dimitri.calibrate(economy, horizon=2))


@pytest.mark.real_tables
@pytest.mark.parametrize("country", countries().index)
def test_every_country(country, tmp_path):
    economy = shipped(country)
    inputs = dimitri.calibrate(economy)
    if country in SAMPLE:
        inputs = dimitri.load(inputs.to_excel(tmp_path / "book.xlsx"))
    assert_sane(economy, inputs)
