"""Firms: constant returns and no profit."""

from __future__ import annotations

from multisector.modelling import Model, Relation


def declare(m: Model) -> None:
    @m.Constraint(m.firms, doc="Inputs grow with output")
    def constant_returns(m: Model, f: str) -> Relation:
        return m.Q[f, m.top[f]] == m.x[f]

    @m.Constraint(m.outputs, doc="A firm makes its goods in fixed proportions")
    def supply(m: Model, f: str, n: str) -> Relation:
        return m.q[f, n] == m.x[f]

    @m.Constraint(m.firms, doc="The net price of output follows unit cost")
    def zero_profit(m: Model, f: str) -> Relation:
        return sum(m.output_share[f, n] * m.p[f, n] for n in m.outputs_of[f]) == m.P[f, m.top[f]]
