"""Bad input is refused with its place and remedy; doubtful input gets a warning."""

import re

import numpy as np
import openpyxl
import pytest

import dimitri
from multisector import InputError
from tests.dimitri.economies import one_sector, random_economy


def ages(*shares):
    return {("Goods", "Machines", age): share for age, share in enumerate(shares, 1)}


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"A": [[0.2, 1]]}, '"Clean" of Goods uses 1 per unit that it makes, most of it from Goods'),
        ({"B": 3}, 'capital, technology "Old" of Goods uses more than it makes'),
        ({"B": [[[0.4, 3]]]}, 'capital, technology "Clean" of Goods uses more than it makes'),
        ({"S0": ages(0.3, 0.3, 0.2, 0.1)}, "S0 for Goods / Machines sum to 0.9"),
        ({"S0": ages(0, 0, 0, 0)}, "sum to 0"),
        ({"S0": ages(0.5, 0.5)}, "blank at age 3"),
        ({"S0": ages(0.2, 0.2, 0.2, 0.2, 0.2)}, "age 5, past its life"),
        ({"y": [[[70, 70, np.nan, 70]]]}, "y for Consumption / Goods in 2003 has no value"),
        ({"dep": 0}, "dep for Goods / Machines is 0. Make it at least 1"),
        ({"dep": 2.5}, "whole number"),
        ({"dep": 11}, "above longest_life"),
        ({"theta": -1}, "theta for Goods / Machines is -1"),
        ({"theta": 1.5}, "whole number"),
        ({"status": "candidate"}, "Goods has no installed technology"),
        ({"status": "installed"}, "2 installed technologies: Old.*Clean"),
        ({"first_year": 2003}, "an installed technology is in use in 2000"),
        ({"V": [[-0.5, 0.6], [2, 1]]}, "V for Wages / Old is -0.5"),
        ({"x0": 0}, "x0 is 0 in every sector"),
        ({"y": 70_000}, "y comes to .* same unit"),
        ({"c0": 1}, "c0 comes to .* same unit"),
        ({"x_observed": 0.1}, "x_observed comes to .* same unit"),
        ({"energy_observed": 5}, "no row of V has the role energy"),
        ({"last_year": 2000}, "last_year is 2000"),
    ],
)
def test_one_fault_gives_one_problem(values, words):
    with pytest.raises(InputError, match=words) as caught:
        one_sector(**values)
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"w": 0.5}, "weights w sum to 2"),
        ({"V": [[0.9, 0.6], [2, 1]]}, '"Old" of Goods costs 1.1'),
        ({"B": [[[0.4, 0]]]}, '"Clean" of Goods needs no capital goods'),
        ({"levy": 0.1}, "levies change prices but no technology"),
        ({"y": [[[70, 0, 70, 70]]]}, "sums to 0 or less in 2002"),
        ({"c0": 400}, "not its value"),
        ({"row_unit": None}, "CO2 is a physical row with no unit"),
    ],
)
def test_doubts(values, words):
    (note,) = one_sector(**values).notes
    assert re.search(words, str(note))


def test_sound_economies_raise_no_doubt():
    assert one_sector(S0=ages(0.5, 0.5, 0, 0, 0)).notes == random_economy().notes == []


def test_a_capital_heavy_sector_is_fine_while_prices_exist():
    """S1 wears out 2 units of S2's goods per unit, so S2 may wear out less than half a unit of S1's."""
    inputs = random_economy(A=0, B=0, rho=0, dep=4, S0=None).changed("B[Machines,S2,S1 old]=8")
    assert inputs.changed("B[Machines,S1,S2 new]=1.9").notes == []
    with pytest.raises(InputError, match=r"S1 old.*no prices cover"):
        inputs.changed("B[Machines,S1,S2 new]=2.1")


def test_two_technologies_cannot_be_prescribed_from_one_year():
    with pytest.raises(InputError, match='"S1 newer" of S1 is prescribed from the same year as "S1 new"'):
        random_economy().changed("first_year[S1 new]=2004")


def test_a_workbook_keeps_its_values_and_an_emptied_year_of_demand_is_named(tmp_path):
    inputs = random_economy(c0=None)
    path = inputs.to_excel(tmp_path / "book.xlsx")
    loaded = dimitri.load(path)
    for symbol in ("A", "B", "y", "S0", "c0", "gx0", "w", "alpha", "first_year"):
        np.testing.assert_allclose(loaded.filled(symbol), inputs.filled(symbol), rtol=1e-14, err_msg=symbol)
    book = openpyxl.load_workbook(path)
    for place in loaded.places_of("y")[:, :, 2].ravel():
        sheet, cell = place.split("!")
        book[sheet][cell] = None
    book.save(path)
    with pytest.raises(InputError, match=r"Demand!.*2003"):
        dimitri.load(path)
