"""Investment and production capacity (section 2.3)."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Relation, Sector, Term, Year


def declare(m: Model) -> None:
    @m.Expression(m.sectors, m.years, doc="Domestic replacement investment per unit of output")
    def d_sum(m: Model, j: Sector, t: Year) -> Term:
        return pyo.quicksum(m.d[i, j, t] for i in m.industries)

    @m.Expression(m.sectors, m.years, doc="Domestic expansion investment per unit of new capacity")
    def k_sum(m: Model, j: Sector, t: Year) -> Term:
        return pyo.quicksum(m.k[i, j, t] for i in m.industries)

    @m.Expression(m.sectors, m.years, doc="Replacement investment of a sector, imports included")
    def replacement(m: Model, j: Sector, t: Year) -> Term:
        return (1 + m.q_MD[j, t]) * m.d_sum[j, t] * m.x[j, t]

    @m.Expression(m.sectors, m.years, doc="Expansion investment of a sector, imports included")
    def expansion(m: Model, j: Sector, t: Year) -> Term:
        return (1 + m.q_MK[j, t]) * m.k_sum[j, t] * m.dw[j, t]

    @m.Constraint(m.sectors, m.years, doc="(2) Output cannot exceed last year's capacity")
    def capacity_limit(m: Model, i: Sector, t: Year) -> Relation:
        return m.x[i, t] <= m.w[i, t - 1]

    @m.Constraint(m.sectors, doc="(3) Average utilisation has a floor")
    def utilisation_floor(m: Model, i: Sector) -> Relation:
        return sum(m.x[i, t] for t in m.years) >= m.phi[i] * sum(m.w[i, t - 1] for t in m.years)

    @m.Constraint(m.planned, m.years, doc="(4) Growth of capacity has a ceiling")
    def expansion_limit(m: Model, i: Sector, t: Year) -> Relation:
        return m.w[i, t] <= (1 + m.omega[i, t]) * m.w[i, t - 1]

    @m.Constraint(m.programmes, m.years, doc="(5) Capacity follows the investment programme")
    def programme_capacity(m: Model, i: Sector, t: Year) -> Relation:
        return m.w[i, t] == m.w_star[i, t]

    @m.Constraint(m.abatement, m.years, doc="(6) Expansion of abatement has a financial ceiling")
    def abatement_expansion_limit(m: Model, i: Sector, t: Year) -> Relation:
        return m.dw[i, t] <= m.omega_abatement[i, t]

    m.investing = pyo.Set(initialize=[*m.planned, *m.abatement], dimen=1, doc="Sectors with no programme")

    @m.Constraint(m.investing, m.years, doc="(7) Gross investment cannot be negative")
    def contraction_limit(m: Model, j: Sector, t: Year) -> Relation:
        return m.expansion[j, t] + m.replacement[j, t] >= 0

    @m.Constraint(doc="(8) Expansion investment does not fall in the last year")
    def final_investment(m: Model) -> Relation:
        last = m.years.last()
        if last - 1 not in m.years:
            return pyo.Constraint.Skip
        return sum(m.expansion[j, last] - m.expansion[j, last - 1] for j in m.industries) >= 0
