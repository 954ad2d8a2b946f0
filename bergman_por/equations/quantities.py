"""The quantities that both forms share, and the sums of them that markets must cover."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Sector, Term

VOLUME = "at base-year prices"


def declare(m: Model) -> None:
    def quantity(index: pyo.Set, base: pyo.Param, doc: str) -> pyo.Var:
        start = {j: base[j] for j in index}
        return pyo.Var(index, within=pyo.NonNegativeReals, initialize=start, doc=f"{doc} {VOLUME}")

    m.X = quantity(m.producers, m.output, "Gross output")
    m.K = quantity(m.using_K, m.K_base, "Capital")
    m.N = quantity(m.using_N, m.N_base, "Labour")
    m.X1 = quantity(m.using_X1, m.X1_base, "Use of fuels")
    m.X2 = quantity(m.using_X2, m.X2_base, "Use of electricity")
    m.Z = quantity(m.exporters, m.exports, "Exports")
    m.M = quantity(m.importers, m.imports, "Competing imports")
    m.C = quantity(m.goods, m.C_base, "Consumption")
    gross = sum(m.investment.values())
    # With no investment X_I is 0 by (35). A bound there as well would leave its price open.
    domain = pyo.NonNegativeReals if gross else pyo.Reals
    m.X_I = pyo.Var(within=domain, initialize=gross, doc=f"Output of the capital good {VOLUME}")

    @m.Expression(m.producers, doc="Sales at home")
    def home_sales(m: Model, j: Sector) -> Term:
        return m.X[j] - m.Z[j] if j in m.exporters else m.X[j]

    @m.Expression(m.products, doc="Domestic use of a product: the left side of (31)-(34)")
    def use(m: Model, j: Sector) -> Term:
        if j in m.materials:
            firms = pyo.quicksum(m.a_io[j, i] * m.X[i] for i in m.producers)
        else:
            firms = pyo.quicksum((m.X1 if j in m.fuels else m.X2).values())
        households = pyo.quicksum(m.k_C[j, s] * m.C[s] for s in m.goods)
        return firms + households + m.a_I[j] * m.X_I + m.G[j] + m.V[j]

    m.capital_use = pyo.Expression(expr=pyo.quicksum(m.K.values()), doc="Capital in use")
    m.labour_use = pyo.Expression(expr=pyo.quicksum(m.N.values()), doc="Labour in use")
    m.depreciation = pyo.Expression(
        expr=pyo.quicksum(m.delta[j] * m.K[j] for j in m.using_K), doc="Capital worn out"
    )
    competing = pyo.quicksum(m.PM[j] * m.M[j] for j in m.importers)
    complementary = pyo.quicksum(m.Pbar[j] * m.bbar[j] * m.X[j] for j in m.producers)
    m.import_bill = pyo.Expression(expr=competing + complementary, doc="All imports, in foreign currency")
