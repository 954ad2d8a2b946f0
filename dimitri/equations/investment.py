"""Resources, new capacity and investment: (5), (4) and (3)."""

from __future__ import annotations

from math import inf

import pyomo.core as pyo
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression

from dimitri.equations.terms import ratio
from dimitri.equations.variables import last_output
from dimitri.inputs.technologies import Database
from multisector.modelling import Model, Relation, Sector, Term, Year


def declare(m: Model, db: Database) -> None:
    @m.Expression(m.usable, doc="Operating surplus per unit of output, depreciation included")
    def surplus(m: Model, n: str) -> Term:
        own = db.column(n)
        return 1 - pyo.quicksum(m.A[j, own] for j in m.sectors) - sum(m.V[row, own] for row in m.money_rows)

    @m.Constraint(m.sectors, m.years, doc="(5) Resources are the operating surplus on last year's output")
    def resources(m: Model, i: Sector, t: Year) -> Relation:
        return m.r[i, t] == sum(m.share[n, t] * m.surplus[n] for n in db.options[i]) * last_output(m, i, t)

    @m.Constraint(m.sectors, m.kinds, m.years, doc="(4) The gap to planned capacity, over the lead time")
    def wanted_capacity(m: Model, i: Sector, k: str, t: Year) -> Relation:
        retiring = pyo.quicksum(m.vintage[i, k, s] for s in m.retiring[i, k, t])
        return m.c_wanted[i, k, t] == (m.c_star[i, k, t] - m.c[i, k, t] + retiring) / m.theta[i, k]

    @m.Expression(m.kinds, m.usable, doc="Domestic capital goods per unit of capacity")
    def B_sum(m: Model, k: str, n: str) -> Term:
        return pyo.quicksum(m.B[k, j, db.column(n)] for j in m.sectors if (k, j) in m.supplies)

    @m.Expression(m.sectors, m.kinds, m.years, doc="New capacity that the resources pay for; inf if no limit")
    def c_affordable(m: Model, i: Sector, k: str, t: Year) -> Term:
        outlay = sum(m.chosen[n, t] * m.B_sum[k, n] for n in db.options[i])
        limit = ratio(m.alpha[i, k] * m.r[i, t], outlay, where=outlay > 0, otherwise=inf)
        return pyo.Expr_if(m.alpha[i, k] < inf, limit, inf)

    @m.Constraint(m.sectors, m.kinds, m.years, doc="(4) New capacity is what is both wanted and affordable")
    def new_capacity(m: Model, i: Sector, k: str, t: Year) -> Relation:
        least = MinExpression((m.c_affordable[i, k, t], m.c_wanted[i, k, t]))
        return m.c_delta[i, k, t] == MaxExpression((0, least))

    @m.Expression(m.usable, m.kinds, m.years, doc="New capacity with a technology")
    def installing(m: Model, n: str, k: str, t: Year) -> Term:
        return m.chosen[n, t] * m.c_delta[db.sector[n], k, t]

    goods = {
        i: [(m.B[k, i, db.column(n)], n, k) for k in m.kinds if (k, i) in m.supplies for n in m.usable]
        for i in m.sectors
    }

    @m.Constraint(m.sectors, m.years, doc="(3) Investment is the capital goods of all new capacity")
    def investment(m: Model, i: Sector, t: Year) -> Relation:
        return m.z[i, t] == pyo.quicksum(B * m.installing[n, k, t] for B, n, k in goods[i])
