"""The state of nature: stocks as in (7), and flows as in the last line of (11)."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Relation, Term, Year
from nessy.equations.forms import harm
from nessy.equations.links import in_use

STEEPNESS = 4
"""Self-restoration is 94% intact at half of R_crit, and 6% at twice R_crit. Even, so either side counts."""


def declare(m: Model) -> None:
    D, P, T = m.districts, m.indicators, m.years
    m.sources = pyo.Set(initialize=list(m.loads), dimen=1, doc="Sources of loads, and restoration")
    m.load_of = pyo.Var(D, m.sources, P, T, doc="Load of a source [the indicator's unit]")
    can_fail = in_use(m, "R_crit")

    def self_restoration(d: str, p: str, t: Year) -> Term:
        gap = {s: m.R[d, s, t] - m.Rbar[d, s] for s in m.stocks}
        vigour = 1 / (1 + (gap[p] * m.R_crit[d, p] ** -1) ** STEEPNESS) if can_fail else 1
        return vigour * m.Q[d, p, p] * gap[p] + sum(m.Q[d, p, s] * gap[s] for s in m.stocks if s != p)

    def inflow(d: str, p: str, t: Year) -> Term:
        return m.r_im[d, p, t] - m.r_ex[d, p, t] + sum(flow(d, p, t) for flow in m.inflows.values())

    @m.Constraint(D, m.sources, P, T, doc="(7), (11) The terms E X, EI I, EC C, Ez Iz, EN N, z and others")
    def source_load(m: Model, d: str, source: str, p: str, t: Year) -> Relation:
        return m.load_of[d, source, p, t] == m.loads[source](d, p, t)

    @m.Constraint(D, P, T, doc="(7), (11) All loads, less restoration")
    def total_load(m: Model, d: str, p: str, t: Year) -> Relation:
        return m.net_load[d, p, t] == sum(m.load_of[d, source, p, t] for source in m.sources)

    @m.Constraint(D, m.stocks, doc="The state of nature at the start is given")
    def initial_nature(m: Model, d: str, p: str) -> Relation:
        return m.R[d, p, T.first()] == m.R0[d, p]

    @m.Constraint(D, m.stocks, T, doc="(7) A stock restores itself, bears its loads and migrates")
    def nature_stock(m: Model, d: str, p: str, t: Year) -> Relation:
        change = self_restoration(d, p, t) + harm(m, p) * m.net_load[d, p, t] + inflow(d, p, t)
        return m.R[d, p, t + 1] == m.R[d, p, t] + change

    @m.Constraint(D, m.flows, T, doc="(11) A flow is the year's emissions and what crosses the border")
    def nature_flow(m: Model, d: str, p: str, t: Year) -> Relation:
        return m.R[d, p, t] == m.net_load[d, p, t] + inflow(d, p, t)
