"""Migration of resources and pollution between districts: part of r_im - r_ex in (7)."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Relation, Term, Year
from nessy.equations.links import in_use


def declare(m: Model) -> None:
    linked = list(m.districts) if in_use(m, "migration") else []
    m.neighbours = pyo.Set(initialize=linked, dimen=1, doc="All districts if anything migrates, or else none")
    D, P, T = m.neighbours, m.indicators, m.years
    m.r_net = pyo.Var(D, P, T, doc="Net migration from other districts [the indicator's unit]")

    def moved(origin: str, to: str, p: str, t: Year) -> Term:
        mobile = m.net_load[origin, p, t] if p in m.flows else m.R[origin, p, t] - m.Rbar[origin, p]
        return m.migration[origin, to, p] * mobile

    @m.Constraint(D, P, T, doc="Fixed shares of a disturbance move on to other districts")
    def net_migration(m: Model, d: str, p: str, t: Year) -> Relation:
        others = [other for other in D if other != d]
        return m.r_net[d, p, t] == sum(moved(other, d, p, t) - moved(d, other, p, t) for other in others)

    if linked:
        m.inflows["migration"] = lambda d, p, t: m.r_net[d, p, t]
