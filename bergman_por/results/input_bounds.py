"""The bounds on sectors' inputs that bind, and the price differences that they stand for."""

from __future__ import annotations

import pandas as pd
import pyomo.core as pyo
from pyomo.core.expr.calculus.diff_with_pyomo import reverse_ad

from bergman_por.equations import OPTIMISATION
from bergman_por.inputs.parameters import INPUTS
from bergman_por.results.prices import FREE, Prices, restricted
from multisector.modelling import Model, Sector

NEAR = 1e-6
"""An input this near to a bound, relative to its base-year level, is on it."""
ADDED = "added"
"""In place of a bound: the user has restricted this input, or the sector's output, on the model."""
FIGURES = ["level", "market price", "shadow price"]


def binding_bounds(m: Model, p: Prices) -> pd.DataFrame:
    """A row per input on a bound. Its shadow price is its marginal value product less its market price."""
    rows = []
    held, sectors = (restricted(m), m.neoclassical) if m.form == OPTIMISATION else ((), ())
    for j in sectors:
        for symbol in (symbol for symbol in INPUTS if j in m.component(symbol)):
            variable = m.component(symbol)[j]
            if side := ADDED if variable in held or m.X[j] in held else _side(m, symbol, j):
                price = _market_price(m, p, symbol, j)
                marginal_product = -reverse_ad(m.production[j].body)[variable]
                shadow = p.P_star[j] * marginal_product - price
                if side != ADDED or abs(shadow) > FREE * abs(price):
                    rows.append((j, symbol, side, variable.value, price, shadow))
    table = pd.DataFrame(rows, columns=["sector", "input", "bound", *FIGURES])
    return table.astype(dict.fromkeys(FIGURES, float)).set_index(["sector", "input"])


def _side(m: Model, symbol: str, j: Sector) -> str:
    variable, near = m.component(symbol)[j], NEAR * m.component(f"{symbol}_base")[j].value
    lower = bool(variable.lb) and variable.value <= variable.lb + near
    upper = variable.has_ub() and variable.value >= variable.ub - near
    return "both" if variable.fixed or (lower and upper) else "lower" if lower else "upper" if upper else ""


def _market_price(m: Model, p: Prices, symbol: str, j: Sector) -> float:
    if symbol == "K":
        return float(p.Q + pyo.value(m.delta[j]) * p.P_I)
    return p.W if symbol == "N" else p.PD[(m.fuels if symbol == "X1" else m.electricity).first()]
