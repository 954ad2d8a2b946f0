"""Changes as they are typed after --set, and numbers as they are typed in a cell."""

import json
import math

import pytest

from multisector import InputError, Inputs
from multisector.support.numbers import parse_number
from teb4.cli import main
from tests.multisector.editing import tiny, tiny_bytes


@pytest.mark.parametrize(
    ("change", "industry", "government"),
    [
        ("gamma_U=0.03", [0.03] * 3, [0.03] * 3),
        ("gamma_U[Industry]*=1.1", [0.055] * 3, [0.02] * 3),
        ("gamma_U[*,2022:2023]+=0.01", [0.05, 0.06, 0.06], [0.02, 0.03, 0.03]),
        (" gamma_U [ industry , 2021 ] += -0.01 ", [0.04, 0.05, 0.05], [0.02] * 3),
        ("gamma_U[2023]=4%", [0.05, 0.05, 0.04], [0.02, 0.02, 0.04]),
        ("gamma_U[Government,all]=0,04", [0.05] * 3, [0.04] * 3),
        ("'gamma_U[\"Industry\"]*=1.125'", [0.05625] * 3, [0.02] * 3),
    ],
)
def test_a_change_alters_what_it_names_and_nothing_else(change, industry, government):
    changed = tiny().changed(change)
    assert list(changed["gamma_U"].loc["Industry"]) == pytest.approx(industry)
    assert list(changed["gamma_U"].loc["Government"]) == pytest.approx(government)
    assert [s for s, values in changed.values.items() if values is not tiny().values[s]] == ["gamma_U"]
    assert list(tiny()["gamma_U"][2021]) == [0.05, 0.02]


def test_a_matrix_takes_its_row_first():
    a = tiny().changed("a[Trade,Government]=0.3")["a"][2021]
    assert (a["Trade", "Government"], a["Government", "Trade"]) == (0.3, 0)


def test_settings_choices_and_limits():
    changed = tiny().changed("y0=401", "goal=l", "delta_U=none")
    assert (changed["y0"], changed["goal"], list(changed["delta_U"])) == (401, "L", [math.inf] * 3)


def test_a_label_may_hold_a_comma():
    sets = {**tiny().sets, "industries": ["Food, drink", "Trade", "Government"]}
    changed = Inputs.create(tiny().schema, sets, tiny().values).changed("gamma_U[Food, drink,2022]=0.07")
    assert list(changed["gamma_U"].loc["Food, drink"]) == [0.05, 0.07, 0.05]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("gamma_U", "Write name=3"),
        ("gamma_U=", "Write name=3"),
        ("gamma_U-=0.01", "+=-0.01"),
        ("gamma_U[Industry=0.01", "Write name=3"),
        ("gamma_u=0.03", 'Did you mean "gamma_U"?'),
        ("gamma_U[Industy]=0.03", 'Did you mean "Industry"?'),
        ("gamma_U[Trade]=0.03", "Choose from: Industry, Government"),
        ("gamma_U[Industry,2030]=0.03", "Choose from 2021-2023"),
        ("gamma_U[Industry,2023:2021]=0.03", "is not a year"),
        ("gamma_U[Industry,2021,2022]=0.03", "the form is gamma_U[sector, year]"),
        ("y0[2021]=400", "without labels or years"),
        ("gamma_U=5", "for 5 per cent type 0.05"),
        ("gamma_L=0.03", "above gamma_U"),
        ("gamma_U=1/30", "is not a number"),
        ("gamma_U=nan", "is not a number"),
        ("gamma_U=none", "cannot be lifted"),
        ("y0=1,234", "could mean 1234 or 1.234"),
        ("goal_U[Z]*=0.9", "nothing would change"),
        ("goal+=1", "Use set"),
        ("last_year=2030", "Edit it on sheet Settings"),
    ],
)
def test_a_faulty_change_is_quoted_with_a_remedy(change, message):
    with pytest.raises(InputError) as caught:
        tiny().changed(change)
    assert [problem.place for problem in caught.value.problems] == [f'change "{change}"']
    assert message in str(caught.value)


def test_changes_are_checked_together_not_one_by_one():
    assert tiny().changed("gamma_L=0.08", "gamma_U=0.09")["gamma_L"].loc["Industry", 2021] == 0.08


def test_set_reaches_the_solution_after_the_scenario(tmp_path, capsys):
    book = tmp_path / "book.xlsx"
    book.write_bytes(tiny_bytes())
    frozen = ["--set", "goal_L[Z]=160", "--set", "goal_L[Z]+=10", "--set", "goal_U[Z]+=10"]
    assert main(["run", str(book), "--json", "--scenario", "Clean air", *frozen]) == 0
    assert json.loads(capsys.readouterr().out)["summary"]["Z"] == pytest.approx(170)


@pytest.mark.parametrize(
    ("text", "number"),
    [("0,125", 0.125), ("1 234,5", 1234.5), ("1.234.567", 1234567), ("\u22122.5 %", -0.025), ("1e-3", 0.001)],
)
def test_text_with_one_reading_is_a_number(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["1,234", "1.234", "1,23,4", "12 34", "inf", "1e999", "1_000", ""])
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match="ype"):
        parse_number(text)
