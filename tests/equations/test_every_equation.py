"""Every equation of every model has a case that passes with it, and fails without it or with it wrong."""

import gc
from importlib import import_module
from pathlib import Path

import pytest

from tests.equations.cases import Case
from tests.equations.guard import gaps

MODELS = sorted({file.parent.name for file in Path(__file__).parents[2].glob("*/api.py")} - {"multisector"})


def cases(model):
    """Those that stand in the module by name, and those in its list CASES."""
    found = vars(import_module(f"tests.{model}.equation_cases"))
    return [c for c in found.values() if isinstance(c, Case)] + found.get("CASES", [])


@pytest.fixture(autouse=True)
def _quick_collections():
    """Many models are made here, and the collector would walk all that is imported for every few."""
    gc.freeze()
    yield
    gc.unfreeze()


@pytest.mark.parametrize("model", MODELS)
def test_every_equation_is_held(model):
    found = gaps(Path(import_module(model).__file__).parent, cases(model))
    remedy = f"Each needs a case in tests/{model}/equation_cases.py in which it decides the answer."
    assert not found, "\n".join([*found, remedy])
