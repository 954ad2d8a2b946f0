"""Fixed assets of the sectors: (2) and (5)."""

from __future__ import annotations

from multisector.modelling import Model, Relation, Sector, Year
from nessy.equations.forms import accumulated


def declare(m: Model) -> None:
    @m.Constraint(m.districts, m.sectors, doc="Fixed assets at the start are given")
    def initial_assets(m: Model, d: str, i: Sector) -> Relation:
        return m.K[d, i, m.years.first()] == m.K0[d, i]

    @m.Constraint(m.districts, m.sectors, m.years, doc="(2), (5) Fixed assets wear out and are added to")
    def fixed_assets(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.K[d, i, t + 1] == accumulated(m.K[d, i, t], m.I[d, i, t], m.mu[d, i], m.eta[d, i])
