"""Fixed assets of the sectors, (2) and (5), and of restoration, (6)."""

from __future__ import annotations

from multisector.modelling import Model, Relation, Sector, Year


def declare(m: Model) -> None:
    @m.Constraint(m.districts, m.sectors, doc="Fixed assets at the start are given")
    def initial_assets(m: Model, d: str, i: Sector) -> Relation:
        return m.K[d, i, m.years.first()] == m.K0[d, i]

    @m.Constraint(m.districts, m.sectors, m.years, doc="(2), (5) Fixed assets wear out and are added to")
    def fixed_assets(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.K[d, i, t + 1] == (1 - m.mu[d, i]) * m.K[d, i, t] + m.eta[d, i] * m.I[d, i, t]


def declare_restoration(m: Model) -> None:
    D, Z, T = m.districts, m.restorers, m.years

    @m.Constraint(D, Z, doc="Fixed assets of restoration at the start are given")
    def initial_restoration_assets(m: Model, d: str, j: str) -> Relation:
        return m.Kz[d, j, T.first()] == m.Kz0[d, j]

    @m.Constraint(D, Z, T, doc="(6) Fixed assets of restoration wear out and are added to")
    def restoration_assets(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.Kz[d, j, t + 1] == (1 - m.mu_z[d, j]) * m.Kz[d, j, t] + m.eta_z[d, j] * m.Iz[d, j, t]
