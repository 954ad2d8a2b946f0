"""DIMITRI as a Pyomo model: a file per block of the paper, and one for our prices and choice.

`m.years` are the simulated years. What an equation needs from before them comes from the Params x0,
gx0, c0 and S0. Each constraint has the variable that it determines on its left.
"""

from __future__ import annotations

from dimitri.equations import capacity, choice, investment, names, prices, production, technology, variables
from dimitri.inputs.technologies import Database
from multisector.inputs import Inputs
from multisector.modelling import Model, new_model
from multisector.support.progress import stage

__all__ = ["build"]


@stage("Building the model")
def build(inputs: Inputs) -> Model:
    """The square system of all years, which has no objective."""
    m, database = new_model(inputs), Database(inputs)
    variables.declare(m, database)
    names.declare(m, database)
    prices.declare_costs(m, database)
    for block in (choice, capacity, technology, investment, production, prices):  # as a year unfolds
        block.declare(m, database)
    return m
