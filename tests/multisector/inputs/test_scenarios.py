"""Scenarios that build on others. In DIMITRI's tiny example, the demand for Industry is 136."""

import pickle

import pytest

from multisector import InputError
from tests.multisector.editing import Editor, tiny


def row(name, operation, value):
    return name, "y", "Consumption, Industry", None, operation, value


def on(name, other):
    return name, "Builds on", None, None, None, other


def book(folder, *rows):
    """A function that loads the workbook, and the number of the first new row."""
    editor = Editor(folder, "dimitri")
    top = editor.header("scenarios")[0]
    for values in reversed(rows):
        editor.add_row("scenarios", *values)
    return lambda: editor.package.load(editor.save()), top.row + 1


def demand(inputs, name):
    return inputs.scenario(name)["y"].iloc[0, 0]


def test_what_is_built_on_comes_first_and_once(tmp_path):
    load, _ = book(
        tmp_path,
        on("Both", "plus"),
        on("Both", "Minus"),
        row("Double", "multiply", 2),
        on("Plus", "Double"),
        row("Plus", "add", 10),
        ("Minus", "builds on", "Double"),
        row("Minus", "add", -1),
        on("Nothing", "base"),
    )
    inputs = load()
    again = inputs.to_excel(tmp_path / "again.xlsx")
    again = Editor(tmp_path, "dimitri").package.load(again)
    for read in (inputs, again, pickle.loads(pickle.dumps(inputs))):
        assert [demand(read, name) for name in ("Plus", "Minus", "Both", "Nothing")] == [282, 271, 281, 136]
    assert [change.value for change in again.stated_scenarios()["Plus"]] == ["Double", 10]


def test_in_python(tmp_path):
    inputs = tiny("dimitri").with_scenario("A", "y*=2").with_scenario("B", "y+=1", builds_on="A")
    assert demand(inputs, "B") == 273
    editor = Editor(tmp_path, "dimitri")
    again = editor.package.load(inputs.to_excel(tmp_path / "again.xlsx"))
    assert again.stated_scenarios()["B"][0].value == "A"
    assert demand(again, "B") == 273
    with pytest.raises(InputError, match='no scenario is called "C"'):
        inputs.with_scenario("D", builds_on="C")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([on("A", "Least cots")], {0: 'Did you mean "Least cost"?'}),
        ([on("A", "A")], {0: '"A" builds on "A", which is a circle'}),
        ([on("A", "B"), on("B", "A")], {0: '"A" builds on "B" builds on "A"', 1: '"B" builds on "A" builds'}),
        ([on("A", None)], {0: "only the name of one scenario"}),
        ([row("A", "add", 1), on("A", "Least cost")], {1: "Move this row above"}),
    ],
)
def test_a_fault_names_its_cell(tmp_path, rows, expected):
    load, top = book(tmp_path, *rows)
    with pytest.raises(InputError) as caught:
        load()
    found = {problem.place: problem.text for problem in caught.value.problems}
    assert found.keys() == {f"Scenarios!F{top + n}" for n in expected}
    assert all(words in found[f"Scenarios!F{top + n}"] for n, words in expected.items())
