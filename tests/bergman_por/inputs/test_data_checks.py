"""Inputs that would give a wrong number or a traceback are refused, or doubted, with place and remedy."""

import re

import numpy as np
import pytest

import bergman_por
from bergman_por.inputs.parameters import SCHEMA
from multisector import InputError, Inputs
from multisector.inputs.schema import CheckWarning

# Oil makes 50, all for Mill. Mill makes 200. Idle has no output and no imports.
VALUES = {
    "base_year": 2020,
    "Q0": 0.05,
    "role": ["fuels", "other", "other"],
    "output": [50, 200, 0],
    "labour_income": [10, 100, 0],
    "capital_income": [10, 50, 0],
    "complementary_imports": [30, 0, 0],
    "delta": 0.05,
    "flows": [[0, 50, 0], [0, 0, 0], [0, 0, 0]],
    "investment": [0, 40, 0],
    "exports": [0, 60, 0],
    "imports": [0, 30, 0],
    "consumption": [[0, 0], [100, 30], [0, 0]],
    **dict.fromkeys(("sigma", "sigma_E", "sigma_M"), 0.5),
    "eps": -3,
}


def made(last="Idle", **values):
    return Inputs.create(
        SCHEMA, {"sectors": ["Oil", "Mill", last], "goods": ["Food", "Fun"]}, VALUES | values
    )


def test_sound_inputs_pass():
    assert made().notes == []


LOOP = [[0, 50, 0], [0, 0, 0], [0, 0, 5]]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"labour_income": [11, 103, 0]}, "Mill do not balance.* 200 .* 203, a gap of -3.*Smaller gaps: Oil"),
        ({"government": [0, 7, 0]}, "output plus imports is 230 and uses are 237, a gap of -7"),
        ({"labour_income": [10, 100.000002, 0]}, "rounded, let capital_income take the gap.* 49.999998,"),
        (
            {"exports": [0, 210, 0], "imports": [0, 180, 0]},
            "exports for Mill is 210, above its output.*re-exp",
        ),
        *(({symbol: 0}, f"{symbol} for Oil is 0.*not concave") for symbol in ("sigma", "sigma_E", "sigma_M")),
        ({"eps": 2}, "eps for Oil is 2.*from 0 up the problem is not concave"),
        ({"q": [100, 0]}, "q for Food is 100, but actual consumption is 100"),
        ({"role": ["fuels", "fuels", "other"]}, "Oil, Mill have the role fuels"),
        ({"role": "electricity"}, "have the role electricity"),
        ({"consumption": [[0, 0], [130, 0], [0, 0]]}, "nobody buys Fun"),
        ({"last": "Wage"}, '"Wage" is the name of a numeraire'),
        ({"last": "Capital"}, '"Capital" is the name of an input'),
        ({"numeraire": "Idle"}, "Idle has no output, and so no price"),
        ({"government": [0, 0, 5], "stocks": [0, 0, -5]}, "Idle is used at home"),
        ({"G": {"Idle": 1}}, "G for Idle must be 0 or blank"),
        ({"Z0": {"Mill": 0}}, "Z0 for Mill is 0"),
        ({"Z0": {"Oil": 5}}, "Z0 for Oil must be 0 or blank"),
        ({"labour_income": 0, "capital_income": [20, 150, 0]}, "nothing sets the wage"),
        ({"capital_income": 0, "labour_income": [20, 150, 0]}, "nothing sets the return"),
        ({"exports": 0, "government": [0, 60, 0]}, "nothing sets the exchange rate"),
        ({"investment": 0, "government": [0, 40, 0]}, "delta for Oil must be 0"),
        ({"output": [50, 200, 5], "flows": LOOP}, "neither Idle nor its suppliers"),
    ],
)
def test_faults(values, message):
    with pytest.raises(InputError, match=message):
        made(**values)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("eta[Food]=2.3", "average 2 over the budget"),
        ("N_total=1.1", "N_total is 1.1, against about 110"),
        ("K_total=600000", "against about 600 "),
        ("Pbar[Mill]*=1.5", "Pbar for Mill has no effect"),
        ("tau_2=0.1", "no use of electricity"),
        ("lam=0.01", "no effect while t is 0"),
    ],
)
def test_doubts(change, message):
    (note,) = made().changed(change).notes
    assert isinstance(note, CheckWarning)
    assert message in note.text


def test_a_shock_to_all_sectors_is_not_doubted():
    assert made().changed("Pbar*=1.5", "PM*=1.1", "tau_1=0.2").notes == []


def test_a_shock_to_the_accounts_is_sent_to_the_exogenous_values():
    with pytest.raises(InputError, match="for a shock, change those on sheet Exogenous"):
        made().changed("investment*=1.1")


def test_an_imbalance_names_its_cells(tmp_path):
    path = made().to_excel(tmp_path / "book.xlsx")
    inputs = bergman_por.load(path)
    with pytest.raises(InputError) as caught:
        bergman_por.load(path, changes=["labour_income[Mill]=150"])
    (problem,) = caught.value.problems
    assert problem.place == inputs.place("capital_income", "Mill")
    assert inputs.place("flows", ("Oil", "Mill")) in problem.text


def test_the_advice_for_rounding_mends_the_account():
    government = [0, np.pi / 100, 0]
    with pytest.raises(InputError) as caught:
        made(government=government)
    advised = float(re.search(r"(\S+), or a formula", str(caught.value))[1])
    assert made(government=government, stocks=[0, advised, 0])["stocks"]["Mill"] == pytest.approx(
        -np.pi / 100
    )
