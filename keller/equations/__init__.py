"""The log-linear Keller model as a Pyomo model: a square system in the changes from the base year.

The paper's tilde is left out: `m.q[a, n]` is the relative change of a quantity, and 0.01 is one per cent.
The coefficients are those of the calibrated base year.
"""

from __future__ import annotations

from keller.equations import closure, coefficients, firms, fisc, households, nests, prices, variables
from keller.inputs.base_year import base_year
from keller.inputs.idle import without_idle
from multisector.inputs import Inputs
from multisector.modelling import Model, new_model
from multisector.support.progress import stage


@stage("Building the model")
def build(inputs: Inputs, *, exact: bool = False) -> Model:
    """The log-linear model or, with `exact`, the same economy in levels."""
    inputs = without_idle(inputs)
    if exact:
        from keller.equations.exact.levels import build_exact

        m = build_exact(inputs)
        coefficients.declare_exact(m, m.base)
        return m
    m = new_model(inputs)
    base = base_year(inputs)
    for block in (variables, prices, nests, firms, households, fisc, closure, coefficients):
        block.declare(m, base)
    return m
