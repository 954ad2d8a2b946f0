"""The Bergman-Por model in Pyomo, as an optimisation problem or as a square system of equations.

Both forms have the same parameters and the same quantities. Variables start at the base year.
"""

from __future__ import annotations

from bergman_por.equations import constants, costs, equilibrium, incomes, optimisation, uses, variables
from bergman_por.inputs.form_checks import EQUATIONS, FORMS, OPTIMISATION, check_scope
from multisector.inputs import Inputs
from multisector.inputs.selection import choose
from multisector.modelling import Model, new_model
from multisector.support.progress import stage

__all__ = ["EQUATIONS", "FORMS", "OPTIMISATION", "build", "check_scope"]


@stage("Building the model")
def build(inputs: Inputs, *, form: str = OPTIMISATION) -> Model:
    """The model in one of its two forms, `"optimisation"` or `"equations"`."""
    m = new_model(inputs)
    m.form = choose("form", form, FORMS)
    check_scope(m)
    constants.declare(m)
    variables.declare_quantities(m)
    if m.detailed:
        from bergman_por.equations import submodels  # loads HiGHS, which other workbooks do without

        submodels.declare(m)
    uses.declare(m)
    for block in (optimisation,) if m.form == OPTIMISATION else (costs, equilibrium, incomes):
        block.declare(m)
    return m
