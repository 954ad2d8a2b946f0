"""Bad input: one list with the place and the remedy of each problem, exit status 2, and no file touched."""

import datetime
import json
import random

import pytest

import teb4
from multisector import InputError, InputWarning
from teb4.cli import main
from teb4.inputs.goals import limit_changes
from tests.multisector.editing import Editor, contents, place, tiny_bytes


@pytest.fixture
def editor(tmp_path):
    return Editor(tmp_path)


@pytest.fixture
def refused(tmp_path, capsys):
    """What `run` says of a workbook, having made sure that it gives status 2 and touches no file."""

    def run(path, *options):
        before = contents(tmp_path)
        assert main(["run", str(path), "--report", str(tmp_path / "report.html"), *options]) == 2
        assert contents(tmp_path) == before
        printed = capsys.readouterr()
        assert not printed.out
        return printed.err

    return run


def test_all_problems_come_in_one_list(editor, refused):
    expected = {
        editor.put("sectors", "Trade", "x0", -5): "Make it at least 0",
        editor.put("sectors", "Trade", "l0", "many"): "Type a number",
        editor.put("sectors", "Industry", "c0", "1,234"): "Retype it as a number",
        editor.put("demand", "Industry", "gamma_L", 0.08): "Lower it or raise gamma_U",
        editor.put("demand", "Industry", "epsilon_U", 5): "for 5 per cent type 0.05",
        editor.put("a", "Trade", "Industry", None): "Type a number, 0 if there is none",
        editor.put("d", "Trade", "Industry", "#REF!"): "Mend its formula",
        editor.put("k", "Trade", "Industry", "=1/2"): "Open the workbook in Excel and save it",
        editor.put("balance", "all", "q_MN", datetime.date(2020, 1, 5)): "Give it the format General",
        editor.put("progress", "Trade", "sector", "Trede"): 'Did you mean "Trade"?',
        editor.put("imports", "Trade", "year", "soon"): "Write 2015, 2015:2020 or all",
        editor.put("vintages", "Trade", "theta", 2.5): "Make it a whole number",
        editor.put("goals", "C", "sense", "maxi"): 'Did you mean "max"?',
        editor.put("scenarios", "Clean air", "parameter", "goal_Up"): 'Did you mean "goal_U"?',
        'change "phi[Filtres]=0"': 'Did you mean "Filters"?',
        'change "omega"': "Write name=3",
    }
    (editor.path.parent / "book.results.xlsx").write_bytes(b"earlier results")
    first, *lines = refused(editor.save(), "--set", "phi[Filtres]=0", "--set", "omega").splitlines()
    found = dict(line.strip().split(": ", 1) for line in lines)
    assert found.keys() == expected.keys()
    assert first == f"The input has {len(expected)} problems:"
    assert all(remedy in found[where] for where, remedy in expected.items()), found


def test_a_faulty_list_of_sectors_does_not_hide_other_problems(editor, refused):
    places = [editor.put("sectors", "Trade", "role", "trading"), editor.put("a", "Trade", "Industry", 7)]
    places += [editor.put("scenarios", "Clean air", "parameter", "goal_Up"), 'change "phi=much"']
    said = refused(editor.save(), "--set", "phi=much")
    assert [where for where in places if f"{where}: " not in said] == []


def test_a_faulty_horizon_does_not_hide_faulty_cells(editor, refused):
    places = [editor.put("settings", "last_year", "value", 2019), editor.put("sectors", "Trade", "x0", -5)]
    said = refused(editor.save())
    assert "2 problems" in said
    assert all(f"{where}: " in said for where in places)


def test_a_repeated_label(editor, refused):
    editor.add_row("utilisation", "trade", 0.5)
    where = place(editor.cell("utilisation", "Trade", "sector"))
    assert f"{where}: row " in refused(editor.save())


def test_a_misspelt_optional_parameter_is_not_passed_over(editor, refused):
    heading = editor.heading("balance", "delta_U")
    heading.value = "delta_Up"
    assert f'{place(heading)}: no parameter is called "delta_Up"' in refused(editor.save())


def test_a_misspelt_optional_table_is_not_passed_over(editor, refused):
    title = editor.title("other_demand")
    title.value = "Table other_demnd: Demand that is given"
    assert f'{place(title)}: this title is not understood. Did you mean "Table other' in refused(
        editor.save()
    )


def test_a_missing_sheet(editor, refused):
    del editor.book["Technology"]
    assert "Technology: table a is missing. Restore it" in refused(editor.save())


def test_one_table_in_other_units(editor, refused):
    unit = editor.heading("sectors", "x0").offset(-1, 0)
    unit.value = "billion EUR"
    assert f"{place(unit)}: this is in billion EUR" in refused(editor.save())


def test_an_unknown_scenario(editor, refused):
    assert 'Did you mean "Clean air"?' in refused(editor.save(), "--scenario", "Clean")


def test_a_span_that_excel_took_for_a_time(editor, refused):
    places = editor.add_row("demand", "Industry", (2022 + 2023 / 60) / 24, None, 0.07)
    assert f"{places[1]}: Excel has turned this span of years into a time" in refused(editor.save())


@pytest.mark.parametrize(
    ("label", "value", "remedy"),
    [("Model", "keller", "python -m keller run"), ("Format version", 2, "Install the newest")],
)
def test_a_workbook_for_another_program(editor, refused, label, value, remedy):
    editor.fact(label).value = value
    said = refused(editor.save())
    assert place(editor.fact(label)) in said
    assert remedy in said


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: b"", "the file is empty"),
        (lambda: b"sector,x0\n", "not an Excel workbook"),
        (lambda: tiny_bytes()[:5000], "damaged or cut off"),
    ],
)
def test_a_file_that_is_no_workbook(tmp_path, refused, content, message):
    (tmp_path / "book.xlsx").write_bytes(content())
    assert message in refused(tmp_path / "book.xlsx")


def test_a_file_that_is_not_there(tmp_path, refused):
    assert "there is no such file" in refused(tmp_path / "book.xlsx")


def test_json_holds_the_problems(editor, capsys):
    where = editor.put("sectors", "Trade", "x0", -5)
    assert main(["run", str(editor.save()), "--json"]) == 2
    answer = json.loads(capsys.readouterr().out)
    assert answer["status"] == "failed"
    assert where in answer["diagnosis"]


@pytest.mark.filterwarnings("ignore::multisector.InputWarning")
def test_damaged_cells_give_a_message_and_never_a_traceback(editor):
    chance = random.Random(0)
    cells = [c for sheet in editor.book.worksheets[1:-1] for row in sheet for c in row if c.value is not None]
    damage = [None, "x", -1, 0, 1e30, "#N/A", "2021:2022", "Trade", "all", "none", True, "=A1", "Table a: b"]
    refusals = 0
    for _ in range(25):
        chosen = {cell: cell.value for cell in chance.sample(cells, 6)}
        for cell in chosen:
            cell.value = chance.choice(damage)
        try:
            teb4.load(editor.save())
        except InputError as error:
            assert all(problem.place for problem in error.problems)
            refusals += 1
        for cell, value in chosen.items():
            cell.value = value
    assert refusals > 12


def test_a_new_goal_without_a_priority_is_named_and_not_taken_for_a_remark(tmp_path):
    editor = Editor(tmp_path)
    last = editor.cell("goals", "G", "sense")
    last.parent.cell(last.row + 1, 1, "Mine")
    last.offset(1, 0).value = "max"
    with pytest.raises(InputError, match="priority for Mine is blank"):
        teb4.load(editor.save())


def test_a_series_of_limits_that_stops_short_of_the_horizon_is_pointed_out(tmp_path):
    editor = Editor(tmp_path)
    editor.put("balance", "all", "delta_U", None)
    for year in (2021, 2022):
        editor.add_row("balance", year, None, None, 30)
    with pytest.warns(InputWarning, match="delta_U is not given for 2023"):
        teb4.load(editor.save())


def test_a_limit_that_may_hold_a_thousands_point_says_how_it_was_read():
    with pytest.warns(InputWarning, match="read as 15. If you mean 15000"):
        limit_changes("Z<=15.000")


def test_columns_that_lack_the_same_row_share_one_warning(tmp_path):
    editor = Editor(tmp_path)
    editor.put("balance", "all", "delta_L", None)
    editor.put("balance", "all", "delta_U", None)
    for year in (2021, 2022):
        editor.add_row("balance", year, None, 0, 30)
    with pytest.warns(InputWarning, match="delta_L, delta_U are not given for 2023") as caught:
        teb4.load(editor.save())
    assert len(caught) == 1
