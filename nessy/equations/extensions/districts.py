"""What links districts: trade, X_im and X_ex in (4), and migration, part of r_im - r_ex in (7).

Trade with the outside is the given series S.
"""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Relation, Sector, Term, Year
from nessy.equations.blocks import in_use


def declare_trade(m: Model) -> None:
    traders = list(m.districts) if in_use(m, "trade") else []
    m.traders = pyo.Set(initialize=traders, dimen=1, doc="All districts if any trade, or else none")
    D, I, T, money = m.traders, m.sectors, m.years, m.inputs.unit("{money}")
    m.X_im = pyo.Var(D, I, T, doc=f"Imports from other districts [{money}]")
    m.X_ex = pyo.Var(D, I, T, doc=f"Exports to other districts [{money}]")

    def shipped(origin: str, to: str, i: Sector, t: Year) -> Term:
        return m.trade[origin, to, i] * m.U[to, i, t]

    m.U = pyo.Var(D, I, T, doc=f"Use of the product in the district [{money}]")

    @m.Constraint(D, I, T, doc="A district imports fixed shares of what it uses")
    def district_imports(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.X_im[d, i, t] == sum(shipped(other, d, i, t) for other in D if other != d)

    @m.Constraint(D, I, T, doc="It exports what the others import from it")
    def district_exports(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.X_ex[d, i, t] == sum(shipped(d, other, i, t) for other in D if other != d)

    @m.Constraint(D, I, T, doc="It uses what it makes and does not send away")
    def district_use(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.U[d, i, t] == m.X[d, i, t] + m.X_im[d, i, t] - m.X_ex[d, i, t] - m.S[d, i, t]


def declare_migration(m: Model) -> None:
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
