"""Activity-analysis submodels, section 3: alone as a linear programme, and inside the optimisation form.

As in the paper's integrated model, U is the net use of an external commodity, so a by-product is sold
at the price at which it would be bought.
"""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np
import pyomo.core as pyo

from bergman_por.inputs.base_year import CAPITAL, IMPORTS, LABOUR
from multisector.inputs import Array, Inputs
from multisector.modelling import Model, Relation, Sector, Term, add_param

if TYPE_CHECKING:
    from bergman_por.inputs.submodel_fit import Fit


def alone(inputs: Inputs, omega: Array, output: Array, S: Array, input_factor: Array) -> Model:
    """(55)-(58) for every sector with a submodel. They share nothing, so each is at its own least cost.

    `omega` is by external commodity and sector, and `output` by sector.
    """
    m = pyo.ConcreteModel(name=f"{inputs.schema.title} submodels")
    m.inputs = inputs
    for name in ("sectors", "activities", "external", "internal", "commodities", "capacities"):
        m.add_component(name, pyo.Set(initialize=inputs.sets[name], dimen=1))
    owners = set(inputs.array("activity_of"))
    m.detailed = pyo.Set(initialize=[j for j in m.sectors if j in owners], dimen=1)
    given = {"S": S, "input_factor": input_factor}
    for symbol in ("g", "h_use", "activity_of", "product_of", *given):
        p = inputs.schema.parameters[symbol]
        values = given[symbol] if symbol in given else inputs.array(symbol)
        add_param(m, symbol, p.index, values, p.meaning, mutable=symbol in given, sparse=p.sparse)
    add_param(m, "omega", ["external", "sectors"], omega, "Price of an external commodity")
    m.X = pyo.Var(m.detailed, doc="Gross output, which its bounds hold at the given level")
    for j, level in zip(m.sectors, output.tolist(), strict=True):
        if j in m.detailed:
            m.X[j].bounds = level, level
    _declare_activities(m)

    @m.Expression(m.detailed, doc="Cost of a sector's external supplies")
    def cost(m: Model, j: Sector) -> Term:
        return pyo.quicksum(m.omega[e, j] * m.U[e, j] for e in m.external)

    m.total_cost = pyo.Objective(expr=pyo.quicksum(m.cost.values()), doc="(55) Cost of external supplies")
    return m


def declare(m: Model) -> None:
    """Put the submodels into the economy: their inputs join the demands that markets must cover."""
    if not m.detailed:
        return
    from bergman_por.inputs.submodel_fit import fit

    base = fit(m.inputs)
    _declare_activities(m)
    m.Y.set_values(dict(zip(m.activities, np.maximum(base.Y, 0).tolist(), strict=True)))
    _declare_inputs(m, base)
    for j in m.detailed:
        for i in m.products:
            m.use[i].expr += m.submodel_input[i, j]
        m.labour_use.expr += m.submodel_input[LABOUR, j]
        m.capital_use.expr += m.submodel_input[CAPITAL, j]
        # The paper prints this term with the sign that would take it off the demand for capital goods.
        m.depreciation.expr += m.delta[j] * m.submodel_input[CAPITAL, j]
        m.import_bill.expr += m.Pbar[j] * m.submodel_input[IMPORTS, j]


def _declare_activities(m: Model) -> None:
    data = m.inputs.array
    output = dict(zip(m.sectors, data("output"), strict=True))
    r = data("b0") / np.array([output[j] for j in data("product_of")])
    add_param(m, "r", ["internal"], r, "Net output of a commodity per unit of the sector's", mutable=False)
    m.Y = pyo.Var(m.activities, within=pyo.NonNegativeReals, doc="Level of an activity")

    bought, made, used = defaultdict(list), defaultdict(list), defaultdict(list)
    for (i, a), g in m.g.sparse_items():
        if i in m.internal:
            made[i].append(g * m.Y[a])
        else:
            bought[i, m.activity_of[a]].append(-g * (m.input_factor[a] if g < 0 else 1) * m.Y[a])
    for (s, a), h in m.h_use.sparse_items():
        used[s].append(h * m.Y[a])

    for name, sign, verb in (("users", -1, "use"), ("makers", 1, "make")):

        def members(m: Model, e: str, j: Sector, sign: int = sign) -> tuple[str, ...]:
            return tuple(a for a in m.activities if m.activity_of[a] == j and sign * m.g[e, a] > 0)

        doc = f"The sector's activities that {verb} an external commodity"
        m.add_component(name, pyo.Param(m.external, m.detailed, default=members, within=pyo.Any, doc=doc))

    @m.Expression(m.external, m.detailed, doc="(56) Net use of an external commodity")
    def U(m: Model, e: str, j: Sector) -> Term:
        return pyo.quicksum(bought[e, j])

    @m.Constraint(m.internal, doc="(57), (61) Activities make each commodity's part of the sector's output")
    def commodity_balance(m: Model, i: str) -> Relation:
        if not (made[i] or m.r[i]):
            return pyo.Constraint.Skip
        return m.r[i] * m.X[m.product_of[i]] - pyo.quicksum(made[i]) <= 0

    @m.Constraint(m.capacities, doc="(58), (62) Activities cannot use more capacity than there is")
    def capacity_limit(m: Model, s: str) -> Relation:
        return pyo.quicksum(used[s]) - m.S[s] <= 0 if used[s] else pyo.Constraint.Skip


def _declare_inputs(m: Model, base: Fit) -> None:
    doc = "Input per unit of output that the activities do not account for"
    add_param(m, "a_rest", ["resources", "sectors"], base.rest, doc, mutable=False, sparse=True)
    takes = defaultdict(list)
    for (i, e), R in m.R.sparse_items():
        takes[i].append((e, R))

    @m.Expression(m.resources, m.detailed, doc="The rest of an input, with technical change as in (30)")
    def rest_input(m: Model, i: str, j: Sector) -> Term:
        is_energy = i in m.fuels or i in m.electricity
        progress = m.lam[j] if i in (LABOUR, CAPITAL) else m.lam_star[j] if is_energy else 0
        return m.a_rest[i, j] * pyo.exp(-progress * m.t) * m.X[j] if m.a_rest[i, j] else 0

    @m.Expression(m.resources, m.detailed, doc="(60) A sector's input: that of its activities, and the rest")
    def submodel_input(m: Model, i: str, j: Sector) -> Term:
        return pyo.quicksum(R * m.U[e, j] for e, R in takes[i]) + m.rest_input[i, j]
