"""The installed mix of technologies: (9).

A sector's column of A(t) or V(t) is the sum, over its technologies, of `share` times their own column.
"""

from __future__ import annotations

import pyomo.core as pyo

from dimitri.equations.terms import ratio
from dimitri.inputs.technologies import Database
from multisector.modelling import Model, Relation, Sector, Term, Year


def declare(m: Model, db: Database) -> None:
    first = m.years.first()

    @m.Expression(m.sectors, m.years, doc="All vintages of the kind that carries the technology")
    def bearing(m: Model, i: Sector, t: Year) -> Term:
        k = m.kappa[i]
        return pyo.quicksum(m.vintage[i, k, s] for s in m.in_use[i, t])

    @m.Constraint(m.usable, m.years, doc="(9) A technology's share is that of the vintages built with it")
    def technology_mix(m: Model, n: str, t: Year) -> Relation:
        i = db.sector[n]
        k, original = m.kappa[i], n == db.installed[i]
        own = pyo.quicksum(
            m.chosen[n, s] * m.vintage[i, k, s] if s >= first else m.vintage[i, k, s]
            for s in m.in_use[i, t]
            if s >= first or original
        )
        last_share = m.share[n, t - 1] if t > first else int(original)
        return m.share[n, t] == ratio(own, m.bearing[i, t], where=m.bearing[i, t] > 0, otherwise=last_share)

    @m.Constraint(m.usable, m.years, doc="(9) A sector uses its technologies in proportion to their shares")
    def technology_output(m: Model, n: str, t: Year) -> Relation:
        return m.x_tech[n, t] == m.share[n, t] * m.x[db.sector[n], t]
