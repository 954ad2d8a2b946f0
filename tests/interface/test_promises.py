"""What users were promised is still offered, and what is offered is on record and in the reference."""

import argparse
import inspect
import re

import pytest

from tests.interface import surface
from tests.interface.surface import missing, of_function, of_parser
from tests.multisector.editing import MODELS


@pytest.fixture(scope="module")
def offered():
    return surface.offered()


def test_no_promise_is_broken(offered):
    assert missing(surface.promised(), offered) == [], "Users' programs rely on these. Restore them."


def test_all_that_is_offered_is_on_record(offered):
    assert missing(offered, surface.promised()) == [], "To promise these: python -m tests.interface.surface"


def bare(function):
    """The parameters as the reference prints them."""
    given = inspect.signature(function).parameters.values()
    plain = [p.replace(annotation=p.empty) for p in given if p.name != "self"]
    return str(inspect.Signature(plain))[1:-1].replace("'", '"')


def test_the_reference_has_every_name_with_its_true_parameters():
    page, members = surface.REFERENCE.read_text(encoding="utf-8"), surface.members()
    assert list(members) == [".".join(member) for member in surface.listed_members()]
    rows = {model: re.search(rf"^\| \[{model}\].*", page, re.M)[0].split("|")[2:-1] for model in MODELS}
    for name, thing in (surface.exported() | members).items():
        owner, _, short = name.partition(".")
        if thing is None or inspect.isclass(thing):
            assert f"`{name}`" in page
        elif short != "__getitem__":
            printed = re.search(rf"`(?:{owner}|MODEL)\.{short}\((.*?)\)`", page)
            assert printed, name
            parameters = printed[1].removesuffix(", ...")
            if parameters != printed[1]:
                cell = rows[owner][("run", "build", "solve", "calibrate").index(short)]
                options = re.findall(r"`(.*?)`", cell)
                parameters = ", ".join(
                    [parameters, *["*"] * (bool(options) and "*" not in parameters), *options]
                )
            assert parameters == bare(thing), name


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        (lambda a, b=1, d=3, *, e=4, c=2: None, True),
        (lambda a, b=1, c=2: None, True),
        (lambda a, b=1: None, False),
        (lambda z, b=1, *, c=2: None, False),
        (lambda a, b=5, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, d=3, b=1, *, c=2: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
    ],
)
def test_only_a_compatible_function_keeps_its_promises(later, compatible):
    first = of_function("f", lambda a, b=1, *, c=2: None)
    assert (not missing(first, of_function("f", later))) == compatible


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        ({"choices": "abc", "help": "other words"}, True),
        ({"choices": "a"}, False),
        ({"default": "b"}, False),
        ({"nargs": 2}, False),
        ({"required": True}, False),
    ],
)
def test_only_a_compatible_flag_keeps_its_promises(later, compatible):
    def promises(**changes):
        parser = argparse.ArgumentParser("run")
        parser.add_argument("--form", **{"choices": "ab", "default": "a", **changes})
        return of_parser(parser)

    assert (not missing(promises(), promises(**later))) == compatible
