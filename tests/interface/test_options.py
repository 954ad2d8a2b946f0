"""An option of the command run is a keyword of `run`, `compare` and `sweep`, with the same effect."""

import importlib
import inspect
import json

import pytest

import multisector
import teb4
from multisector import InputError
from tests.multisector.editing import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::multisector.InputWarning")


@pytest.mark.parametrize(
    ("model", "flags", "options"),
    [
        ("teb4", ["--goal", "L", "--limit", "Z<=170"], {"goal": "L", "limits": "Z<=170"}),
        ("nessy", ["--mode", "demand"], {"mode": "demand"}),
    ],
)
def test_options_that_stand_for_changes(model, flags, options, tmp_path, capsys):
    package, cli = importlib.import_module(model), importlib.import_module(f"{model}.cli")
    book = package.example("tiny")
    assert cli.main(["run", str(book), *flags, "--json", "-o", str(tmp_path / "out.xlsx")]) == 0
    printed = json.loads(capsys.readouterr().out)["summary"]
    expected = pytest.approx(printed, rel=1e-7, abs=1e-7)
    assert package.run(book).summary.to_dict() != expected
    assert package.run(book, **options).summary.to_dict() == expected

    inputs = package.load(book)
    compared = multisector.compare(inputs, next(iter(inputs.scenarios)), **options)
    assert compared.scenarios["base"].summary.to_dict() == expected


def test_a_sweep_runs_under_such_an_option():
    """The tiny economy emits more than 170 unless it is limited."""
    inputs = teb4.load(teb4.example("tiny"))
    runs = multisector.sweep(inputs, vary="omega*=1:2:2", limits=["Z<=170"])["runs"]
    assert runs["Z"].tolist() == pytest.approx([170, 170])


def test_one_change_may_be_given_alone_and_an_option_comes_after_it():
    assert teb4.run(teb4.example("tiny"), changes="goal=C", goal="L").inputs["goal"] == "L"


def test_an_unknown_option_is_refused_before_any_run():
    with pytest.raises(InputError, match=r'TEB-4: no option is called "limit"\. Did you mean "limits"'):
        multisector.sweep(teb4.load(teb4.example("tiny")), vary="omega*=1:2:2", limit="Z<=170")


@pytest.mark.parametrize("name", [*MODELS, "multisector"])
def test_only_what_a_function_works_on_may_be_given_by_position(name):
    package = importlib.import_module(name)
    functions = [f for f in (getattr(package, n) for n in package.__all__) if not inspect.isclass(f)]
    optional = {
        p.name
        for function in functions
        for p in inspect.signature(function).parameters.values()
        if p.default is not p.empty and p.kind is not p.KEYWORD_ONLY
    }
    assert optional <= {"name", "scenario", "scenarios", "satellite", "table"}
