"""The coefficients of the equations, from the calibrated base year, in which market prices are 1.

They hang together, so a solve refuses a change to one, and the accounts and elasticities behind them are
immutable. A name ends in 0 where the bare symbol is a variable, or is the figure as the workbook has it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from keller.inputs.base_year import BaseYear
from keller.inputs.instruments import UNIT
from multisector.modelling import Model, add_param, array
from multisector.support.errors import InputError, Problem

REMEDY = "Change the accounts or the elasticities with inputs.changed(...), and build the model again."


def declare(m: Model, base: BaseYear) -> None:
    """The coefficients of the linear model."""
    declare_shared(m, base)
    trade, household = over(m, m.trades, base.trades), over(m, m.households, base.agents)
    choice, output = over(m, m.choices, base.trades), over(m, m.outputs, base.trades)

    trade("c", lambda t: t.c, "Budget or cost share; that of a supply is negative")
    trade("tau_star", lambda t: t.c_star - t.c, "(A1) The virtual budget share c* less the real one c")
    choice("eta0", lambda t: t.eta, "Income elasticity n_H: the marginal budget share over c*")
    output("output_share", lambda t: -t.c, "A good's share in a firm's net sales")

    trade("p0", lambda t: t.marginal, "Net price at the margin in the base year, when market prices are 1")
    trade("unit", lambda t: t.sign * UNIT, "A unit of tax: 0.01 on a purchase, -0.01 on a supply")
    trade("e0", lambda t: t.q * t.marginal, "Base-year value at the marginal price; a supply is negative")
    trade("tax0", lambda t: t.q * (t.marginal - 1), "Base-year tax at the marginal rate")
    trade("Pi0", lambda t: t.sign * t.Pi, "(A12) Weight in the rationing scheme; negative for a supply")
    shares = {(a, n): t.q / base.volume[n] for (a, n), t in base.trades.items()}
    add(m, "market_share", m.trades, shares, "Share in the base year's market; that of a supply is negative")
    values = {n: sum(abs(m.e0[h, n].value) for h in m.rationed_on[n]) for n in m.rigid_goods}
    add(m, "e_rationed", m.rigid_goods, values, "Base-year value of a good's rationed trades")

    doc = "What marginal tax rates leave out, given back as a lump sum [share of own income]"
    household("allowance", lambda h: h.allowance / h.nu, doc)
    add_scalar(m, "allowances", sum(a.allowance for a in base.agents.values()), "All allowances [money]")
    add_scalar(m, "nu_total", base.total_income, "All households' income in the base year")


def declare_shared(m: Model, base: BaseYear) -> None:
    """Those that the model in levels has too."""
    m.as_calibrated = []
    trade, household = over(m, m.trades, base.trades), over(m, m.households, base.agents)
    good, nest = over(m, m.choices, base.branches), over(m, m.lower_nests, base.branches)

    trade("p0_rate", lambda t: t.ad_valorem, "The part of the base year's net price that follows p_M")
    trade("p0_excise", lambda t: t.excise, "The part of the base year's net price that is an excise")

    good("share", lambda b: b.share, "A good's share in the value of its nest")
    good("sigma_of", lambda b: b.nest.sigma, "Elasticity of substitution in the nest that holds a good")
    nest("nest_share", lambda b: b.share, "A nest's share in the value of the nest above it")
    nest("sigma_above", lambda b: b.nest.sigma, "Elasticity of substitution in the nest that holds a nest")

    household("nu", lambda h: h.nu, "Total income in the base year")
    household("lambda0", lambda h: h.lump_sum, "Lump-sum income in the base year")
    household("yield_part", lambda h: h.yield_share, "Share of a real change in the tax yield")
    add_scalar(m, "rho0", base.rho, "The tax yield in the base year")
    weights = {n: base.w.get(n, 0) for n in m.goods}
    add(m, "w0", m.goods, weights, "Weight in the numeraire basket, with sum 1")


def over(
    m: Model, index: Any, records: Mapping[Any, Any]
) -> Callable[[str, Callable[[Any], float], str], None]:
    """A function that adds a coefficient over a set, given its name, its formula and its meaning.

    The formula is applied to each member's record in the base year: a Trade, an Agent or a Branch.
    """
    chosen = [records[key] for key in index]
    return lambda name, formula, doc: _add_param(m, name, [index.name], list(map(formula, chosen)), doc)


def add(m: Model, name: str, index: Any, values: Mapping[Any, float], doc: str) -> None:
    _add_param(m, name, [index.name], [values[key] for key in index], doc)


def add_scalar(m: Model, name: str, value: float, doc: str) -> None:
    _add_param(m, name, [], [value], doc)


def _add_param(m: Model, name: str, index: list[str], numbers: list[float], doc: str) -> None:
    """Mutable, so that Pyomo keeps its name. `keep_names` would take longer than the rest of the build."""
    values = np.array(numbers, dtype=float)
    add_param(m, name, index, values, doc)
    m.as_calibrated.append((m.component(name), values))


def refuse_changes(m: Model) -> None:
    """Raises InputError if a coefficient no longer has the value that the base year gave it."""
    text = f"has been changed, but it is calibrated together with the other coefficients. {REMEDY}"
    changed = [param for param, values in m.as_calibrated if (array(param) != values).any()]
    if changed:
        raise InputError(Problem(f"model.{param.name}", text) for param in changed)
