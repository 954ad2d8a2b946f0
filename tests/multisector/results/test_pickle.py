"""Inputs and results can be cached, and passed to another process."""

import copy
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import cloudpickle
import pytest

import multisector
import nessy
import teb4
from tests.multisector.editing import MODELS, tiny


def there_and_back(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("name", MODELS)
def test_inputs_results_and_models(name, tmp_path):
    package = import_module(name)
    model = package.build(tiny(name))
    results = package.solve(model)
    inputs = there_and_back(tiny(name))
    assert inputs.schema is tiny(name).schema
    assert not any(values.flags.writeable for values in inputs.values.values())
    assert package.solve(package.build(inputs)).to_dict() == results.to_dict()

    back = there_and_back(results)
    assert (back.to_dict(), repr(back), back.model) == (results.to_dict(), repr(results), None)
    assert back.to_excel(tmp_path / "results.xlsx").exists()
    assert copy.copy(results).model is results.model is model

    with pytest.raises(pickle.PicklingError, match=r"Pickle model\.inputs"):
        pickle.dumps(model)
    sent = pickle.loads(cloudpickle.dumps(results)).model
    assert package.solve(sent).summary.to_dict() == pytest.approx(results.summary.to_dict())


@pytest.mark.parametrize(
    "analysis",
    [
        lambda: multisector.compare(tiny()),
        lambda: multisector.sweep(tiny(), vary="gamma_U*=0.9:1:2"),
        lambda: teb4.payoff(teb4.build(tiny())),
        lambda: nessy.optimise(nessy.build(tiny("nessy"))),
    ],
)
def test_the_results_of_an_analysis(analysis):
    results = analysis()
    assert there_and_back(results).to_dict() == results.to_dict()


def test_a_process_that_has_imported_nothing_reads_them():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).changed('gamma_U*=0.9')['base_year'])"
    done = subprocess.run(
        [sys.executable, "-c", code],
        input=pickle.dumps(tiny()),
        capture_output=True,
        cwd=Path(teb4.__file__).parents[1],
    )
    assert done.stdout.split() == [b"2020"], done.stderr
