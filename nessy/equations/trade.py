"""Trade between districts: X_im and X_ex in (4). Trade with the outside is the given series S."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Relation, Sector, Term, Year
from nessy.equations.links import in_use


def declare(m: Model) -> None:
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

    if traders:
        m.shipments["trade"] = lambda d, i, t: m.X_ex[d, i, t] - m.X_im[d, i, t]
