"""From a table to inputs: the first year is the table, and the defaults grow steadily."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import nessy
from multisector import InputError
from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, PRIMARY_INPUTS, VALUE_ADDED_PARTS, IOTable
from workbooks.recipes.sources import wiod

SECTORS = ["Mill", "Builders", "Oil"]


def block(rows, index=SECTORS, columns=SECTORS):
    return pd.DataFrame(rows, list(index), list(columns), dtype=float)


@pytest.fixture
def table():
    """All oil is imported, Mill runs down its stocks, and Builders makes a loss."""
    return IOTable(
        output=pd.Series([400, 100, 0], SECTORS),
        flows=block([[80, 30, 0], [20, 0, 0], [0, 0, 0]]),
        imported_flows=block([[20, 0, 0], [0, 0, 0], [40, 10, 0]]),
        final_uses=block([[150, 20, 30, -10, 100], [15, 5, 60, 0, 0], [0] * 5], columns=FINAL_USES),
        imported_final_uses=block([[30, 0, 15, 0, 7], [0] * 5, [30, 0, 0, 0, 0]], columns=FINAL_USES),
        primary_inputs=block([[0, 0, 0], [0, 0, 0], [240, 60, 0]], PRIMARY_INPUTS),
        final_charges=block([[0] * 5] * 3, FINAL_CHARGES, FINAL_USES),
        value_added_parts=block([[144, 70, 0], [0, 0, 0], [96, -10, 0]], VALUE_ADDED_PARTS),
        unit="million EUR",
        year=2000,
    )


def paths(inputs, *symbols, quiet=False):
    """Each variable of the solved model, as an array of labels by years."""
    results = nessy.solve(nessy.build(inputs))
    model = results.model
    assert not (quiet and results.notes)
    values = ([v.value for key, v in model.component(s).items() if key[-1] in model.years] for s in symbols)
    return [np.reshape(found, (-1, len(inputs.years))) for found in values]


def test_the_base_year_against_a_pencil(table):
    """Mill's net exports are 100 - 10 - 65. Investment of 105 is split 4 to 1, and K is I / 0.07."""
    inputs = nessy.calibrate(table)
    expected = {
        "C0": [200, 20, 30],
        "S0": [25, 0, -80],
        "I0": [84, 21, 0],
        "K0": [1200, 300, 0],
        "L0": [80, 20, 0],
        "alpha": [0.4, 0.05, 0],
        "beta": [0.6, 0.95, 0],
    }
    for symbol, values in expected.items():
        assert inputs.array(symbol)[0] == pytest.approx(values), symbol
    assert inputs.array("A")[0, :, 0, 0] == pytest.approx([0.25, 0.05, 0.1])
    assert inputs.array("D")[0, :, 1, 0] == pytest.approx([3 / 7, 4 / 7, 0])
    assert not inputs.notes


@pytest.mark.parametrize("mode", ["supply", "demand"])
def test_a_table_alone_grows_steadily_on_assumptions(table, mode):
    inputs = nessy.calibrate(replace(table, value_added_parts=None), horizon=6, growth=0.03)
    X, C = paths(inputs.changed(f"mode={mode}"), "X", "C")
    assert X == pytest.approx(np.outer([400, 100, 0], 1.03 ** np.arange(7)), abs=1e-9)
    assert C == pytest.approx(np.outer([200, 20, 30], 1.03 ** np.arange(7)))
    for symbol in ("I0", "K0", "L0", "mu", "alpha", "beta", "gamma", "D", "g_I", "g_S"):
        assert "assumption:" in inputs.sources[symbol], symbol
    assert "per cent" in inputs.unit("{labour}")


def test_a_satellite_is_reproduced_and_output_ends_on_its_trend(table):
    columns = {"employment": [9, 3, 0], "capital": [900, 100, 0], "labour_growth": 0.01, "SO2": [8, 1, 0]}
    satellite = pd.DataFrame(columns, SECTORS)
    satellite.loc["Households", "SO2"] = 5
    inputs = nessy.calibrate(table, satellite, sources={"capital": "data: a census"}, horizon=5)
    X, C, K, L, R = paths(inputs, "X", "C", "K", "L", "R")
    assert [*C[:, 0], *K[:, 0], *L[:, 0], R[0, 0]] == pytest.approx([200, 20, 30, 900, 100, 0, 9, 3, 0, 14])
    assert X[:, -1] == pytest.approx(np.array([400, 100, 0]) * 1.02**5)
    assert inputs.array("I0")[0] == pytest.approx([94.5, 10.5, 0])
    assert inputs.sources["K0"] == "data: a census"


def test_a_negative_use_is_moved_with_a_note(table):
    uses = table.final_uses.copy()
    uses.loc["Mill", ["investment", "exports"]] = -20, 150
    inputs = nessy.calibrate(replace(table, final_uses=uses))
    assert "investment of Mill has negative entries, -5 in all" in inputs.notes[0].text
    assert inputs.array("S0")[0, 0] == pytest.approx(150 - 10 - 65 - 5)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"employmnt": 1}, {}, 'Did you mean "employment"'),
        ({"capital": [1, 0, 0]}, {}, "capital for Builders must be above 0"),
        ({"employment": 1}, {}, "employment for Oil must be 0 without output"),
        ({"depreciation": [5, 0.1, 0.1]}, {}, "depreciation for Mill must be a number"),
        ({"CO2": [1, None, 0]}, {}, "CO2 for Builders must be a number"),
        ({}, {"growth": 3}, "such as 0.02"),
        ({}, {"horizon": 0}, "whole number of years"),
    ],
)
def test_bad_input_is_named(table, columns, options, message):
    with pytest.raises(InputError, match=message):
        nessy.calibrate(table, pd.DataFrame(columns, SECTORS), **options)


def test_an_unbalanced_table_is_refused(table):
    with pytest.raises(InputError, match="sales do not add up to output in Mill"):
        nessy.calibrate(replace(table, output=pd.Series([409, 100, 0], SECTORS)))


@pytest.mark.parametrize(("country", "mode"), [("RUS", "demand"), ("NLD", "supply")])
def test_all_56_industries_run_as_they_stand(data_folder, country, mode):
    table = wiod.table(data_folder, country, 2010)
    X, C = paths(nessy.calibrate(table, horizon=1).changed(f"mode={mode}"), "X", "C", quiet=True)
    consumption = (table.final_uses + table.imported_final_uses)[["households", "government"]].sum(axis=1)
    assert X == pytest.approx(np.outer(table.output, [1, 1.02]), abs=1e-6)
    assert C == pytest.approx(np.outer(consumption, [1, 1.02]), abs=1e-6)
