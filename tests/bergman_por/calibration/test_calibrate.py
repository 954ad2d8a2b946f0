"""`bergman_por.calibrate` on a made-up table in round numbers, and on WIOD's."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bergman_por
from bergman_por.results.prices import prices
from bergman_por.solving.solve import equilibrate
from multisector import InputError
from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, PRIMARY_INPUTS, VALUE_ADDED_PARTS, IOTable
from workbooks.recipes.sources import wiod

SECTORS = ["Mill", "Oil", "State"]
FLOWS = [[80, 10, 20], [40, 0, 5], [10, 0, 0]]
FINAL = [[115, 5, 60, -10, 120], [45, 0, 0, 0, 10], [10, 130, 0, 0, 0]]


def block(rows, index=SECTORS, columns=SECTORS):
    return pd.DataFrame(rows, list(index), list(columns))


def table(flows=FLOWS, final=FINAL, imported=((60, 5, 10), (0, 0, 0), (0, 0, 0)), parts=None):
    """Output and value added follow from the rest: by default 400, 100, 150 and 200, 85, 115."""
    output = block(flows).sum(axis="columns") + np.sum(final, axis=1)
    added = output - np.sum(flows, axis=0) - np.sum(imported, axis=0) - [10, 0, 0]
    return IOTable(
        output=output,
        flows=block(flows),
        imported_flows=block(imported),
        final_uses=block(final, columns=FINAL_USES),
        imported_final_uses=block([[24, 0, 13, 0, 50], [12, 0, 0, 0, 0], [0] * 5], columns=FINAL_USES),
        primary_inputs=block([[5, 0, 0], [5, 0, 0], list(added)], PRIMARY_INPUTS),
        final_charges=block([[3, 0, 0, 0, 0], [20, 0, 0, 0, 0], [0] * 5], FINAL_CHARGES, FINAL_USES),
        value_added_parts=parts and block(parts, VALUE_ADDED_PARTS),
        unit="million EUR",
        year=2000,
    )


def assert_is_an_equilibrium(inputs):
    model = bergman_por.build(inputs)
    equilibrate(model)
    made = list(model.X)
    np.testing.assert_allclose([model.X[j].value for j in made], inputs["output"][made], rtol=1e-7)
    np.testing.assert_allclose([*prices(model).P[made], prices(model).W], 1, rtol=1e-7)


def test_the_accounts_by_pencil():
    inputs = bergman_por.calibrate(table())
    expected = {
        "flows": [[140, 15, 30], [40, 0, 5], [10, 0, 0]],
        "consumption": np.diag([115 + 24 + 2, 45 + 12 + 1, 10]),
        "imports": [75 + 24 + 2 + 13, 12 + 1, 0],
        "exports": [120, 10, 0],
        "investment": [73, 0, 0],
        "stocks": [-10, 0, 0],
        "complementary_imports": [5, 0, 0],
        "labour_income": [0.6 * 205, 0.6 * 85, 0.6 * 115],
        "K_total": 0.4 * 405 / 0.12,
        "D": 130 - 132,
    }
    for symbol, values in expected.items():
        np.testing.assert_allclose(inputs[symbol], values, err_msg=symbol)
    assert inputs.notes == []
    assert_is_an_equilibrium(inputs)


def test_defaults_and_folds_are_marked_as_assumptions():
    sources = bergman_por.calibrate(table()).sources
    for symbol in ("role", "Q0", "delta", "sigma", "sigma_E", "sigma_M", "eps", "eta", "frisch"):
        assert sources[symbol].startswith("assumption"), symbol
    assert "self-employed" in sources["labour_income"]
    assert "taxes" in sources["capital_income"]
    assert "re-exports" in sources["imports"]


def test_a_satellite_is_joined_by_label():
    columns = {"role": ["other", "fuels", "other"], "labour_share": [1, 0.2, 0.6], "capital": [0, 400, 600]}
    satellite = pd.DataFrame(columns, SECTORS[::-1])
    inputs = bergman_por.calibrate(table(), satellite, sources={"labour_share": "data: Census"})
    np.testing.assert_allclose(inputs["labour_income"], [123, 17, 115])
    assert inputs["Q0"] == pytest.approx((82 + 68 - 50) / 1000)
    assert inputs["K_total"] == pytest.approx(1000)
    assert "data: Census" in inputs.sources["labour_income"]
    assert_is_an_equilibrium(inputs)


ODD = {
    "negative deliveries: 4 ": (table(flows=[FLOWS[0], FLOWS[1], [10, -4, 0]]), "stocks", [-10, 0, -4]),
    "negative exports: 3 ": (table(final=[*FINAL[:2], [10, 130, 0, 0, -3]]), "stocks", [-10, 0, -3]),
    "exports out of stocks: 200 ": (
        table(final=[FINAL[0], [45, 0, 0, -200, 210], FINAL[2]]),
        "exports",
        [120, 10, 0],
    ),
    "inputs that leave no value added: 11 ": (
        table(imported=[[60, 100, 10], [0] * 3, [0] * 3]),
        "labour_income",
        [123, 0.6, 69],
    ),
    "negative surplus: 15 ": (
        table(parts=[[150, 100, 115], [0, 0, 0], [50, -15, 0]]),
        "capital_income",
        [205 / 4, 0, 0],
    ),
    "gaps between output and sales: 0.01 ": (
        replace(table(), output=pd.Series([400, 100.01, 150], SECTORS)),
        "stocks",
        [-10, 0.01, 0],
    ),
}


@pytest.mark.parametrize("note", ODD)
def test_an_odd_table_is_mended_with_a_note(note):
    odd, symbol, expected = ODD[note]
    inputs = bergman_por.calibrate(odd)
    assert inputs.notes[0].text.startswith(note)
    assert note in inputs.about.description
    np.testing.assert_allclose(inputs[symbol], expected, atol=1e-9)
    assert_is_an_equilibrium(inputs)


def test_an_empty_sector_can_be_imported():
    flows, imported = [[80, 0, 20], [0, 0, 0], [10, 0, 0]], [[60, 0, 10], [40, 0, 5], [0, 0, 0]]
    inputs = bergman_por.calibrate(table(flows, [FINAL[0], [0] * 5, FINAL[2]], imported))
    assert (inputs["output"]["Oil"], inputs["imports"]["Oil"]) == (0, 58)
    assert_is_an_equilibrium(inputs)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"sigma_m": 2}, 'Did you mean "sigma_M"'),
        (
            {"labour_share": 60},
            "labour_share for Mill, Oil, State must be a number, at least 0 and at most 1",
        ),
        ({"delta": [0.1, None, 0.1]}, "delta for Oil must be a number"),
        ({"role": "coal"}, "not one of fuels"),
        ({"capital": 1e6}, "Give it in million EUR"),
    ],
)
def test_a_bad_satellite(columns, message):
    with pytest.raises(InputError, match=message):
        bergman_por.calibrate(table(), pd.DataFrame(columns, SECTORS))


def test_an_unbalanced_table_is_refused():
    with pytest.raises(InputError, match="costs do not add up to output in Mill, Oil, State"):
        bergman_por.calibrate(replace(table(), primary_inputs=table().primary_inputs / 2))


@pytest.mark.parametrize("country", ["NLD", "RUS"])
def test_wiods_56_sectors_need_no_satellite(country, data_folder):
    assert_is_an_equilibrium(bergman_por.calibrate(wiod.table(data_folder, country, 2010)))
