"""The Bergman-Por model in Pyomo, as an optimisation problem or as a square system of equations.

Both forms have the same parameters and the same quantities. Variables start at the base year.
"""

from __future__ import annotations

from bergman_por.equations import constants, optimisation, quantities
from multisector.inputs import Inputs
from multisector.modelling import Model, new_model
from multisector.selection import choose

FORMS = OPTIMISATION, EQUATIONS = ("optimisation", "equations")


def build(inputs: Inputs, form: str = OPTIMISATION) -> Model:
    """The model in one of its two forms, `"optimisation"` or `"equations"`."""
    m = new_model(inputs)
    m.form = choose("form", form, FORMS)
    for block in (constants, quantities, optimisation):
        block.declare(m)
    return m
