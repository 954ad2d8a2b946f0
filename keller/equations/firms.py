"""Firms: constant returns and no profit."""

from __future__ import annotations

from keller.equations.variables import subset
from keller.inputs.base_year import BaseYear
from multisector.modelling import Model, Relation


def declare(m: Model, base: BaseYear) -> None:
    firms = base.firms
    made = {f: {n: trade for n, trade in firm.trades.items() if trade.q < 0} for f, firm in firms.items()}
    m.outputs = subset(((f, n) for f in firms for n in made[f]), "What each firm makes", 2)

    @m.Constraint(m.firms, doc="Inputs grow with output")
    def constant_returns(m: Model, f: str) -> Relation:
        return m.Q[f, firms[f].tree.name] == m.x[f]

    @m.Constraint(m.outputs, doc="A firm makes its goods in fixed proportions")
    def supply(m: Model, f: str, n: str) -> Relation:
        return m.q[f, n] == m.x[f]

    @m.Constraint(m.firms, doc="The net price of output follows unit cost")
    def zero_profit(m: Model, f: str) -> Relation:
        return sum(-trade.c * m.p[f, n] for n, trade in made[f].items()) == m.P[f, firms[f].tree.name]
