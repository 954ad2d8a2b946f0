"""What people type in a cell: the clean file's figure where there is one reading, or else the cell's name."""

import datetime

import pytest

import keller
import teb4
from multisector import InputError, InputWarning
from multisector.support.numbers import parse_number
from tests.multisector.editing import MODELS, Editor, assert_same, place, tiny

FULL_WIDTH = {ord(sign): ord(sign) + 0xFEE0 for sign in "0123456789.-"}
SPELLINGS = (
    lambda x: f"{x:.17f}".replace(".", ","),
    lambda x: f"{x:,.17f}".replace(",", "\N{NO-BREAK SPACE}").replace("-", "\N{MINUS SIGN}"),
    lambda x: f" {x:,.17f} ",
    lambda x: f"{x:.16E}",
    lambda x: f"{x:.17f}".translate(FULL_WIDTH),
)


def figures(editor, model):
    """The cells with numbers that parameters are read from, other than the years of the horizon."""
    inputs = editor.package.load(editor.save())
    symbols = [p.symbol for p in inputs.schema.parameters.values() if not p.structural and not p.is_text]
    places = {where for symbol in symbols for where in inputs.places_of(symbol).flat}
    cells = (cell for sheet in editor.book for row in sheet for cell in row)
    return [cell for cell in cells if type(cell.value) in (int, float) and place(cell) in places]


def problems(editor, *arguments):
    with pytest.raises(InputError) as caught:
        editor.package.load(editor.save(), *arguments)
    return {problem.place: problem.text for problem in caught.value.problems}


@pytest.mark.parametrize("model", MODELS)
def test_figures_as_text_are_read_and_doubtful_cells_are_named(tmp_path, model):
    editor = Editor(tmp_path, model)
    cells = figures(editor, model)
    for n, cell in enumerate(cells):
        cell.value = SPELLINGS[n % len(SPELLINGS)](cell.value)
    assert_same(editor.package.load(editor.save()), tiny(model))
    faults = [
        ("1,234", "could mean 1234 or 1.234"),
        ("#REF!", "the error #REF!"),
        ("=1/2", "no saved value"),
        (datetime.date(2020, 1, 5), "holds a date"),
        (True, "is not a number"),
    ]
    expected = {}
    for cell, (value, remedy) in zip(cells[:: len(cells) // 5], faults, strict=False):
        cell.value, expected[place(cell)] = value, remedy
    found = problems(editor)
    assert found.keys() == expected.keys()
    assert all(remedy in found[where] for where, remedy in expected.items()), found


@pytest.mark.parametrize(
    ("text", "number"),
    [("\uff15\uff05", 0.05), ("\u200e\u22122,5", -2.5), ("'0.5", 0.5), ("1.234,5", 1234.5), ("1'234", 1234)],
)
def test_one_reading(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["10\u00b2", "1\u00bd", "\uff11\uff0c\uff12\uff13\uff14", "(5)", "1 5", "-"])
def test_no_reading_or_two(text):
    with pytest.raises(ValueError, match="a number"):
        parse_number(text)


def test_a_blank_where_a_figure_is_needed(tmp_path):
    editor = Editor(tmp_path)
    places = [editor.put("a", "Trade", "Industry", " "), editor.put("sectors", "Trade", "x0", None)]
    found = problems(editor)
    assert all("is blank" in found[where] for where in places)


def test_a_per_cent_sign_on_a_figure_that_is_in_per_cent(tmp_path):
    editor = Editor(tmp_path, "keller")
    label = tiny("keller").sets["instruments"][0]
    cell = editor.cell("instruments", label, "dt")
    cell.value = "5%"
    assert keller.load(editor.save())["dt"][label] == 5
    assert tiny("keller").changed("dt=5%", "dt*=200%")["dt"][label] == 10
    cell.value, cell.number_format = 0.05, "0%"
    assert "shows 5% and holds 0.05" in problems(editor)[place(cell)]


def test_a_per_cent_format_on_a_scenario_for_such_a_figure(tmp_path):
    editor = Editor(tmp_path, "keller")
    where = editor.add_row("scenarios", "Mine", "dt", None, None, "set", 0.05)[-1]
    editor.book["Scenarios"][where.partition("!")[2]].number_format = "0.00%"
    assert "type 5 for 5 per cent" in problems(editor)[where]


def test_five_for_five_per_cent():
    with pytest.raises(InputError, match=r"for 25 per cent type 0\.25"):
        tiny("bergman_por").changed("tau_C=25")
    notes = [note.text for note in tiny("bergman_por").changed("tau_C=5").notes]
    assert sum("type 0.05" in text for text in notes) == 1


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        ("teb4", ("delta_L=9", "delta_U=8")),
        ("bergman_por", ("K_L=1.2", "K_U=1.1")),
        ("nessy", ("R_min=9", "R_max=8")),
    ],
)
def test_a_lower_limit_above_its_upper(model, changes):
    with pytest.raises(InputError, match=f"Lower it or raise {changes[1].partition('=')[0]}"):
        tiny(model).changed(*changes)


def test_scenario_rows_that_excel_altered_or_that_match_nothing(tmp_path):
    editor = Editor(tmp_path)
    rows = [
        (("Industry", None, "set", datetime.date(2020, 1, 5)), "F", "holds a date"),
        (("Industry", datetime.timedelta(hours=2021, minutes=2022), "set", 0.1), "D", "dash: 2015-2020"),
        (("Industry", 2050, "set", 0.1), "D", "Choose from 2021-2023"),
        (("Mining", None, "set", 0.1), "C", 'no sector is called "Mining"'),
        (("Industry", None, "set", "1.050"), "F", "could mean"),
    ]
    for row, _, _ in reversed(rows):
        editor.add_row("scenarios", "Mine", "gamma_U", *row)
    top, found = editor.header("scenarios")[0].row, problems(editor)
    assert all(text in found[f"Scenarios!{c}{top + n}"] for n, (_, c, text) in enumerate(rows, 1)), found


def test_a_scenario_that_changes_nothing_says_so(tmp_path):
    editor = Editor(tmp_path)
    editor.put("a", "Trade", "Industry", 0)
    places = editor.add_row("scenarios", "Mine", "a", "Trade, Industry", None, "multiply", 1.1)
    with pytest.warns(InputWarning) as caught:
        teb4.load(editor.save(), "Mine")
    said = "\n".join(str(warning.message) for warning in caught)
    assert f"{places[4]}: a is 0 there, so multiplying changes nothing" in said
    assert f'{places[0]}: scenario "Mine" changes no value' in said


@pytest.mark.parametrize("model", MODELS)
def test_one_sheet_in_other_units(tmp_path, model):
    editor, money = Editor(tmp_path, model), tiny(model).unit("{money}")
    cells = (c for sheet in editor.book.worksheets[1:-1] for row in sheet for c in row)
    cell = next(c for c in cells if str(c.value).removeprefix("Unit: ").partition(";")[0] == money)
    cell.value = cell.value.replace(money, "billion yen")
    assert "this is in billion yen" in problems(editor)[place(cell)]
