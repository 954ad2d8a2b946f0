"""The models' reference pages are up to date, and leave nothing out."""

import ast
import re

import pytest

from docs.generate import COMMAND, MODELS, page_of, reference
from docs.generate.markdown import plain
from tests.manual.pages import CHECKOUT

HEADINGS = [
    "Use",
    "Reading the results",
    "Data and assumptions",
    "Validation",
    "Departures from the paper",
    "Equations and parameters",
]

each_model = pytest.mark.parametrize("model", MODELS)


def text_of(model):
    return page_of(model).read_text(encoding="utf-8")


@each_model
def test_the_page_is_up_to_date(model):
    if reference(model) != text_of(model):
        pytest.fail(
            f"docs/reference/{model}.md no longer says what the code does. Run: {COMMAND}", pytrace=False
        )


@each_model
def test_the_page_has_every_equation_that_the_source_declares(model):
    declared = [
        node.name
        for folder in ("equations", "analyses/control")
        for path in (CHECKOUT / model / folder).rglob("*.py")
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
    guide = (CHECKOUT / "docs" / f"{model}.md").read_text(encoding="utf-8")
    assert re.findall("^## (.*)", guide, re.M) == HEADINGS
    assert re.findall("^## (.*)", text_of(model), re.M) == ["Equations", "Parameters"]


def test_markup_in_a_meaning_is_shown_as_typed():
    assert plain("|ln x| of q_MK, r* and _y_ in $") == r"\|ln x\| of q_MK, r\* and \_y\_ in \$"
