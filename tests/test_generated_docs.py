"""The generated parts of the models' pages are up to date, and leave nothing out."""

import ast
import re

import pytest

from docs.generate import COMMAND, END, MODELS, START, page_of, refreshed
from docs.generate.markdown import plain
from docs.generate.sections import SECTIONS

HEADINGS = [
    "Use",
    "Reading the results",
    "Data and assumptions",
    "Validation",
    "Departures from the paper",
    "Equations",
    "Parameters",
]

each_model = pytest.mark.parametrize("model", MODELS)


def text_of(model):
    return page_of(model).read_text(encoding="utf-8")


@each_model
def test_the_page_is_up_to_date(model):
    text = text_of(model)
    if refreshed(model, text) != text:
        pytest.fail(f"docs/{model}.md no longer says what the code does. Run: {COMMAND}", pytrace=False)


@each_model
def test_the_page_has_every_equation_that_the_source_declares(model):
    declared = [
        node.name
        for folder in ("equations", "exact", "control")
        for path in (page_of(model).parents[1] / model / folder).glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.FunctionDef)
        and any(
            re.match(r"\w+\.(Constraint|Expression|Objective)\(", ast.unparse(d)) for d in node.decorator_list
        )
    ]
    text = text_of(model)
    assert declared
    assert [name for name in declared if not re.search(rf"\[(control\.)?{name}\]$", text, re.M)] == []


@each_model
def test_all_pages_have_the_same_headings(model):
    assert re.findall("^## (.*)", text_of(model), re.M) == HEADINGS


def test_only_what_is_between_the_marks_is_rewritten(monkeypatch):
    monkeypatch.setitem(SECTIONS, "keller", [])
    text = refreshed("keller", f"Before\n{START}\nStale\n{END}\nAfter\n")
    assert text.startswith(f"Before\n{START}\n\n## Equations") and text.endswith(f"{END}\nAfter\n")
    assert "Stale" not in text
    with pytest.raises(ValueError, match="needs the line"):
        refreshed("keller", f"Before\n{START}\n")


def test_markup_in_a_meaning_is_shown_as_typed():
    assert plain("|ln x| of q_MK, r* and _y_ in $") == r"\|ln x\| of q_MK, r\* and \_y\_ in \$"
