"""Labour (section 2.7 and Annex 2)."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Relation, Sector, Term, Year, keep_names
from teb4.equations.extensions import compounding


def declare(m: Model) -> None:
    ages = {i: range(1, m.theta[i] + 1) for i in m.sectors}
    m.ages = pyo.Set(m.sectors, initialize=ages, dimen=1, doc="Ages of the vintages in operation: 1 to theta")
    keep_names(m, "theta")
    if m.compounding.value == "on":
        compounding.declare(m)
    else:
        _newest_vintage(m)

    @m.Constraint(m.sectors, m.years, doc="(22) Demand for labour, by vintage of equipment")
    def labour_demand(m: Model, i: Sector, t: Year) -> Relation:
        kept = m.l[i, t - 1] / (1 + m.lambda_D[i, t])
        growth = m.x[i, t] - m.x[i, t - 1]
        renewal = m.alpha[i, t] * (1 - (1 + m.lambda_E[i, t]) ** m.theta[i]) * m.x[i, t - 1]
        return m.l[i, t] == kept + (growth + renewal) / m.eta[i, t]

    @m.Constraint(m.years, doc="(23) Total demand for labour")
    def total_labour(m: Model, t: Year) -> Relation:
        return m.l_total[t] == sum(m.l[i, t] for i in m.sectors)

    @m.Constraint(m.years, doc="(24) Employment cannot exceed labour supply less frictional unemployment")
    def labour_supply(m: Model, t: Year) -> Relation:
        return m.l_total[t] <= m.ls_star[t] - m.uf_star[t]


def _newest_vintage(m: Model) -> None:
    @m.Expression(m.sectors, m.years, doc="Labour productivity of the newest vintage: (16) of Annex 2")
    def eta(m: Model, i: Sector, t: Year) -> Term:
        elapsed = t - m.base_year.value
        embodied = 1 + m.lambda_E[i, t]
        # The paper's (1 - g^theta) / (1 - g), as a sum so that it also holds at lambda_E = 0.
        vintages = pyo.quicksum(embodied ** (1 - age) for age in m.ages[i])
        return m.mu0[i] * m.theta[i] * ((1 + m.lambda_D[i, t]) * embodied) ** elapsed / vintages
