"""`teb4.calibrate` on a made-up table in round numbers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import teb4
from multisector import InputError
from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, PRIMARY_INPUTS, IOTable

SECTORS = ["Mill", "Shops", "State"]


def block(rows, index=SECTORS, columns=SECTORS):
    return pd.DataFrame(rows, list(index), list(columns))


@pytest.fixture
def table():
    """Value added, with the taxes on inputs, is 405. Exports are 130 and imports 120."""
    return IOTable(
        output=pd.Series([400, 100, 150], SECTORS),
        flows=block([[80, 10, 20], [40, 0, 5], [10, 0, 0]]),
        imported_flows=block([[60, 5, 10], [0, 0, 0], [0, 0, 0]]),
        final_uses=block([[115, 5, 60, -10, 120], [40, 0, 5, 0, 10], [10, 130, 0, 0, 0]], columns=FINAL_USES),
        imported_final_uses=block([[24, 0, 13, 0, 0], [0] * 5, [0] * 5], columns=FINAL_USES),
        primary_inputs=block([[5, 0, 0], [5, 0, 0], [200, 85, 115]], PRIMARY_INPUTS),
        final_charges=block([[3, 0, 0, 0, 0], [20, 0, 0, 0, 0], [0] * 5], FINAL_CHARGES, FINAL_USES),
        unit="million EUR",
        year=2000,
    )


@pytest.fixture
def satellite():
    columns = {
        "role": ["goods", "trade", "services"],
        "investment": ["planned", "planned", "programme"],
        "employment": [200, 100, 175],
        "capital_formation": [50, 10, 20],
        "depreciation": [40, 8, 15],
        "capital": [600, 100, 400],
        "output_growth": [0.02, 0.02, 0.02],
    }
    emitters = [*SECTORS, "households", "other"]
    emissions = pd.DataFrame({"acid": [80, 4, 6, 9, 1], "hydrocarbons": [20, 5, 0, 24, 1]}, emitters)
    return pd.DataFrame(columns, SECTORS).join(emissions, how="right")


def test_an_economy_that_stands_still_repeats_its_table(table, satellite):
    """Nothing grows, all investment is replacement, and demand and capacity keep their levels."""
    rates = {f"{name}_growth": 0 for name in ("output", "productivity", "consumption", "export")}
    still = satellite.assign(depreciation=satellite["capital_formation"], **rates)
    limits = ("gamma_L", "gamma_U", "epsilon_L", "epsilon_U", "omega_abatement", "uf_star")
    model = teb4.build(teb4.calibrate(table, still, horizon=2).changed(*(f"{s}=0" for s in limits)))
    for sector in SECTORS:
        for year in model.years:
            model.w[sector, year].fix(model.w0[sector].value)
    plan = teb4.solve(model)
    for year in (2001, 2002):
        assert list(plan["x"].loc[SECTORS, year]) == pytest.approx([400, 100, 150])
        assert list(plan["l"].loc[SECTORS, year]) == pytest.approx([200, 100, 175])
        assert list(plan["z"].loc[["Acid", "Hydrocarbons"], year]) == pytest.approx([100, 50])
        totals = plan["totals"].loc[["value added", "investment", "exports", "imports"], year]
        assert list(totals) == pytest.approx([405, 65 + 13, 130, 120])


def test_limits_follow_the_stated_rules(table, satellite):
    """Over two years, growth of 10% is a step of 0.105 and growth of 2% one of 0.0202."""
    inputs = teb4.calibrate(table, satellite.assign(consumption_growth=0.1, export_growth=0.1), horizon=2)
    expected = {
        "gamma_L": [0.1, 0.1],
        "gamma_U": [0.12, 0.12],
        "epsilon_L": [0.075, 0.0202],
        "epsilon_U": [0.125, 0.0202],
        "omega": [0.04, 0.04],
        "w_star": [150 / 0.95 * 1.02],
        "delta_L": (10 - 0.04 * 405) * 1.02,
        "delta_U": (10 + 0.04 * 405) * 1.02,
        "ls_star": 500 * 1.005,
        "uf_star": 0.045 * 500 * 1.005,
        "l_star": 0.955 * 500 * 1.005,
    }
    for symbol, value in expected.items():
        assert inputs.array(symbol)[..., 0] == pytest.approx(np.array(value)), symbol
    assert inputs["delta_U_mean"] == pytest.approx((10 + 0.02 * 405) * (1.02 + 1.02**2) / 2)


def test_the_satellite_is_joined_by_label(table, satellite):
    straight, reversed_ = (teb4.calibrate(table, rows) for rows in (satellite, satellite[::-1]))
    for symbol, values in straight.values.items():
        if values.dtype == float:
            np.testing.assert_allclose(reversed_.array(symbol), values, err_msg=symbol)


def test_a_table_alone_gives_a_plan_and_passes_no_default_off_as_data(table):
    inputs = teb4.calibrate(table)
    assert teb4.solve(teb4.build(inputs)).checks.abs().max() < 1e-6
    for symbol in ("l0", "q_VX", "gamma_L", "epsilon_U", "omega", "lambda_D", "ls_star", "q_Z"):
        assert "assumption:" in inputs.sources[symbol] and "data:" not in inputs.sources[symbol], symbol


def test_a_negative_flow_is_moved_with_a_note(table):
    uses = table.final_uses.copy()
    uses.loc["State", ["government", "exports"]] = [132, -2]
    inputs = teb4.calibrate(replace(table, final_uses=uses))
    assert inputs["r_star"].loc["State", 2001] == pytest.approx(-2)
    assert any("negative exports" in str(note) for note in inputs.notes)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda s: s.rename(columns={"employment": "employmnt"}), 'Did you mean "employment"'),
        (lambda s: s.drop("Shops"), "lacks Shops"),
        (lambda s: s.drop(columns="capital_formation"), "Give that column too"),
        (lambda s: s.assign(output_growth=2), "output_growth for Mill"),
        (lambda s: s.assign(employment=s["employment"].drop("State")), "employment for State"),
        (lambda s: s.assign(role="good"), "is not one of"),
    ],
)
def test_a_faulty_satellite_is_refused(table, satellite, spoil, words):
    with pytest.raises(InputError, match=words):
        teb4.calibrate(table, spoil(satellite))


def test_an_unbalanced_table_is_refused(table):
    with pytest.raises(InputError, match="sales do not add up to output in Mill"):
        teb4.calibrate(replace(table, output=table.output + np.array([9, 0, 0])))


@pytest.mark.parametrize("horizon", [0, 31, 2.5])
def test_a_faulty_horizon_is_refused(table, horizon):
    with pytest.raises(InputError, match="whole number of years"):
        teb4.calibrate(table, horizon=horizon)
