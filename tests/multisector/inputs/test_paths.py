"""`path` and `grow`, in changes and in cells. The expected values are worked out by hand."""

import pickle
import re

import numpy as np
import pytest

from multisector import InputError, InputWarning
from multisector.inputs.paths import Growth, YearPath, number_or_path, parse_by_year
from tests.multisector.editing import Editor, assert_same, tiny

# DIMITRI's tiny example has the base year 2020, the years 2021 to 2025, no levy, and a demand of 136.
DEMAND = "y[Consumption,Industry"


def levy(inputs):
    return inputs["levy"].loc["CO2"].tolist()


def demand(inputs):
    return inputs["y"].loc["Consumption", "Industry"].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "path(2025:0.5,2035:1.5)",
        " Path ( 2025 : 0.5 , 2035 : 1.5 ) ",
        "PATH(2025:0,5;2035:1,5)",
        "path(2025: 50%; 2035: 150 %;)",
        "path(2025:\N{NO-BREAK SPACE}5E-1, 2035:1.500)",
    ],
)
def test_spellings_of_a_path(text):
    assert parse_by_year(text) == number_or_path(text) == YearPath((2025, 2035), (0.5, 1.5))


@pytest.mark.parametrize("text", ["grow(-0.02)", "Grow (-2%)", "grow(\N{MINUS SIGN}0,02)", "GROW( -2,0 % )"])
def test_spellings_of_growth(text):
    assert parse_by_year(text) == Growth(-0.02)


def test_an_option_takes_a_number_or_a_path():
    assert number_or_path("1.500") == 1.5
    assert number_or_path("path(2025:3%)", in_per_cent=True).last == 3
    with pytest.raises(ValueError, match="no value to start from"):
        number_or_path("grow(0.02)")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (["=path(2022:50,2024:150)"], [136, 50, 100, 150, 150]),
        (["=path(2020:100,2025:150)"], [110, 120, 130, 140, 150]),
        (["=path(2024:7)"], [136, 136, 136, 7, 7]),
        (["+=path(2022:10,2024:30)"], [136, 146, 156, 166, 166]),
        (["*=path(2023:1,2025:50%)"], [136, 136, 136, 102, 68]),
        ([",2023:2024=path(2022:50,2025:80)"], [136, 136, 60, 70, 136]),
        ([",2022=100", ",2023:2024=grow(0.1)"], [136, 100, 110, 121, 136]),
        (["=path(2021:100,2025:500)", ",2022:2023*=grow(0.1)"], [100, 220, 363, 400, 500]),
        (["*=grow(-0.5)"], [68, 34, 17, 8.5, 4.25]),
    ],
)
def test_a_change(changes, expected):
    typed = [DEMAND + re.sub(r"([+*]?=)", r"]\1", change) for change in changes]
    changed = tiny("dimitri").changed(*typed)
    assert demand(changed) == pytest.approx(expected)
    assert changed["y"].loc["Consumption", "Services"].tolist() == [88] * 5
    assert not any("grow" in note.text or "path" in note.text for note in changed.notes)
    assert demand(pickle.loads(pickle.dumps(changed))) == demand(changed)


def test_growth_from_an_unknown_base_year_is_said():
    changed = tiny("dimitri").changed(f"{DEMAND}]=grow(0.5)")
    assert demand(changed) == [136, 204, 306, 459, 688.5]
    assert any("no y for 2020 to grow from, so 2021 keeps its value" in n.text for n in changed.notes)


def test_growth_from_a_base_year_in_the_horizon_and_from_a_computed_blank():
    inputs = tiny("nessy")
    changed = inputs.changed("L_set=grow(0.1)")
    np.testing.assert_allclose(changed.filled("L_set"), inputs.array("L0")[..., None] * 1.1 ** np.arange(5))
    assert not any("grow from" in note.text for note in changed.notes)


@pytest.mark.parametrize(
    ("model", "symbol"), [("bergman_por", "N_total"), ("keller", "dt"), ("dimitri", "rho")]
)
def test_what_is_not_by_year_takes_the_last_value(model, symbol):
    changed = tiny(model).changed(f"{symbol}=path(2022:0.1,2025:0.25)")
    assert (changed.array(symbol) == 0.25).all()
    assert any("takes the path's last value, 0.25" in note.text for note in changed.notes)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("levy=path(2022:50,2032:150)", "2032, outside the horizon 2021-2025. End it with 2025:80"),
        ("levy=path(2015:0,2025:100)", "2015, outside the horizon 2021-2025. Start it with 2020:50"),
        ("levy=path(22:50)", "Use years from 2020 to 2025"),
        ("levy=path(2024:1,2022:2)", "2022 after 2024"),
        ("levy=path(2024:1,2024:2)", "2024 twice"),
        ("levy=path(2022:50,2025)", '"2025" in the path is not a year with its value'),
        ("levy=path(2022:0,5,2025:1,5)", "with decimal commas"),
        ("levy=path(2022:1,500;2025:2)", "could mean 1500 or 1.500"),
        ("levy=path(2022:much)", '"much" is not a number'),
        ("levy=path(2022:1", "is not understood"),
        ("levy[CO2,2021:2022]=path(2024:1)", "nothing would change"),
        ("y=grow(2)", "For 2 per cent write grow(0.02)"),
        ("y+=grow(0.02)", "cannot be added"),
        ("y[*,*,2015:2025]*=grow(0.02)", "would start in 2015"),
        ("y[*,*,2021]=grow(0.02)", "no value before 2021"),
        ("x_observed[*,2023:2025]=grow(0.02)", "blank in 2022"),
        ("rho*=grow(0.02)", "not given by year"),
    ],
)
def test_a_fault_has_its_place_and_remedy(change, words):
    with pytest.raises(InputError) as caught:
        tiny("dimitri").changed(change)
    (problem,) = caught.value.problems
    assert problem.place == f'change "{change}"'
    assert words in problem.text


def test_a_scenario_keeps_its_path_in_the_workbook(tmp_path):
    editor = Editor(tmp_path, "dimitri")
    editor.add_row("scenarios", "Rising", "levy", "CO2", None, "set", "path(2022:0,5; 2024:1,5)")
    inputs = editor.package.load(editor.save())
    again = editor.package.load(inputs.to_excel(tmp_path / "again.xlsx"))
    assert again.scenarios["Rising"][0].value == "path(2022:0,5; 2024:1,5)"
    assert levy(again.scenario("Rising")) == [0, 0.5, 1, 1.5, 1.5]


def with_demand(folder, **columns):
    """The matrix y, whose years are across, with further columns for Industry."""
    editor = Editor(folder, "dimitri")
    cell = editor.cell("y", "Consumption", "all")
    cell.value = columns.pop("all")
    for n, (years, value) in enumerate(columns.items(), 1):
        cell.offset(-1, n).value, cell.offset(0, n).value = years[1:].replace("_", ":"), value
    return editor, f"{cell.parent.title}!{cell.coordinate}"


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"all": "path(2020:100,2024:140)"}, [110, 120, 130, 140, 140]),
        ({"all": 136, "_2022_2025": "path(2023:100,2025:120)"}, [136, 136, 100, 110, 120]),
        ({"all": "path(2021:100,2025:140)", "_2023": 90}, [100, 110, 90, 130, 140]),
        ({"all": "grow(10%)", "_2021": 100}, [100, 110, 121, 133.1, 146.41]),
        ({"all": 100, "_2023_2024": "grow(0.1)"}, [100, 100, 110, 121, 100]),
        ({"all": "grow(0.1)", "_2021": 100, "_2024": 200}, [100, 110, 121, 200, 220]),
    ],
)
def test_cells_of_a_matrix(tmp_path, columns, expected):
    editor, _ = with_demand(tmp_path, **columns)
    inputs = editor.package.load(editor.save())
    assert demand(inputs) == pytest.approx(expected)
    again = editor.package.load(inputs.to_excel(tmp_path / "again.xlsx"))
    assert_same(again, inputs)
    assert list(again.rules["y"].values()) == list(inputs.rules["y"].values())
    changed = inputs.changed(f"{DEMAND},2022]*=2", f"{DEMAND},2024]+=1")
    assert_same(editor.package.load(changed.to_excel(tmp_path / "changed.xlsx")), changed)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"all": "grow(0.1)"}, "no y for 2020 to grow from"),
        ({"all": "path(2023:100)"}, "no cell gives y for 2021"),
        ({"all": "path(2021:100,2040:200)"}, "2040, outside the horizon"),
        ({"all": 136, "_2021": "path(2021:100,2025:200)"}, "for one year, so it cannot hold a path"),
    ],
)
def test_a_fault_in_a_cell(tmp_path, columns, words):
    editor, place = with_demand(tmp_path, **columns)
    with pytest.raises(InputError) as caught:
        editor.package.load(editor.save())
    (problem,) = caught.value.problems
    assert words in problem.text
    assert len(columns) > 1 or problem.place.replace("'", "") == place


def test_cells_of_rows_and_settings(tmp_path):
    editor = Editor(tmp_path, "dimitri")
    editor.put("levies", "CO2", "levy", None)
    editor.add_row("levies", "CO2", "2021:2025", "path(2023:0.1,2025:0.3)")
    editor.put("settings", "choice", "value", "least cost")
    place = editor.put("settings", "rho", "value", "path(2021:0.01,2025:0.04)")
    with pytest.warns(InputWarning, match=f"{place}: rho is not given by year"):
        inputs = editor.package.load(editor.save())
    assert levy(inputs) == pytest.approx([0, 0, 0.1, 0.2, 0.3])
    assert inputs["rho"] == 0.04
    again = editor.package.load(inputs.to_excel(tmp_path / "again.xlsx"))
    assert_same(again, inputs)
    assert list(map(str, again.rules["levy"].values())) == ["path(2023:0.1,2025:0.3)"]
