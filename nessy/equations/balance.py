"""The intersectoral balance: (1) and (4)."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Relation, Sector, Year
from nessy.equations.links import product


def declare(m: Model) -> None:
    D, I, T = m.districts, m.sectors, m.years
    demands = {
        "intermediate inputs": lambda d, i, t: product(m, "A", m.X, d, i, t),
        "investment": lambda d, i, t: product(m, "D", m.I, d, i, t),
        **m.demands,
    }
    m.uses = pyo.Set(initialize=list(demands), dimen=1, doc="Uses of goods, besides consumption and trade")
    m.delivered = pyo.Var(D, m.uses, I, T, doc=f"Goods for a use [{m.inputs.unit('{money}')}]")

    @m.Constraint(D, m.uses, I, T, doc="(1), (4) The terms A X, D I, Az z, Dz Iz and those of other blocks")
    def deliveries(m: Model, d: str, use: str, i: Sector, t: Year) -> Relation:
        return m.delivered[d, use, i, t] == demands[use](d, i, t)

    @m.Constraint(D, I, T, doc="(1), (4) Output equals its uses")
    def output_balance(m: Model, d: str, i: Sector, t: Year) -> Relation:
        used = sum(m.delivered[d, use, i, t] for use in m.uses)
        shipped = sum(shipment(d, i, t) for shipment in m.shipments.values())
        return m.X[d, i, t] == used + m.C[d, i, t] + m.S[d, i, t] + shipped
