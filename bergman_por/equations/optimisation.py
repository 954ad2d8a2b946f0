"""The optimisation form, (29)-(38) of section 2.2.1. Prices are the multipliers of its constraints."""

from __future__ import annotations

import pyomo.core as pyo

from bergman_por.equations.ces import ces, times
from multisector.modelling import Model, Relation, Sector, Term

UNIT_ELASTIC = 1e-6
"""An elasticity of exports this near to -1 is -1."""
INPUTS = ("K", "N", "X1", "X2")


def declare(m: Model) -> None:
    for s in m.goods:
        m.C[s].setlb(max(m.q[s], 0))
    m.utility = pyo.Objective(
        expr=pyo.quicksum(m.beta[s] * pyo.log(m.C[s] - m.q[s]) for s in m.goods),
        sense=pyo.maximize,
        doc="(29) Utility of the households",
    )

    @m.Constraint(m.neoclassical, doc="(30) Output cannot exceed what the inputs can make")
    def production(m: Model, j: Sector) -> Relation:
        K, N, X1, X2 = (_relative(m, symbol, j) for symbol in INPUTS)
        factors = times(ces(0, (m.alpha[j], K), (1 - m.alpha[j], N)), pyo.exp(m.lam[j] * m.t))
        energy = times(ces(m.gamma[j], (m.c[j], X1), (m.d[j], X2)), pyo.exp(m.lam_star[j] * m.t))
        return m.X[j] - m.A[j] * ces(m.rho[j], (m.a[j], factors), (m.b[j], energy)) <= 0

    @m.Constraint(m.products, doc="(31)-(34) Use cannot exceed the composite of home and imported goods")
    def market(m: Model, j: Sector) -> Relation:
        home = m.home_sales[j] / m.home_base[j] if m.home_base[j] else None
        imported = m.M[j] / m.imports[j] if j in m.importers else None
        return m.use[j] - m.use_base[j] * ces(m.mu[j], (m.h[j], home), (m.m[j], imported)) <= 0

    @m.Constraint(doc="(35) The capital good covers net investment and depreciation")
    def investment_requirement(m: Model) -> Relation:
        return m.I + m.depreciation - m.X_I <= 0

    @m.Constraint(doc="(36) Sectors cannot use more capital than there is")
    def capital_market(m: Model) -> Relation:
        return m.capital_use - m.K_total <= 0

    @m.Constraint(doc="(36) Sectors cannot use more labour than there is")
    def labour_market(m: Model) -> Relation:
        return m.labour_use - m.N_total <= 0

    @m.Expression(m.exporters, doc="What exports are worth to the rest of the world, in (37)")
    def export_utility(m: Model, j: Sector) -> Term:
        eps, demand = m.eps[j], m.Z[j] / m.Z0[j]
        if abs(1 + eps) < UNIT_ELASTIC:
            return m.PE[j] * m.Z0[j] * pyo.log(demand)
        return eps / (1 + eps) * m.PE[j] * m.Z0[j] * demand ** ((1 + eps) / eps)

    m.k = pyo.Param(
        initialize=present_k(m), mutable=True, doc="Utility of the rest of the world; solve finds it from D"
    )

    @m.Constraint(doc="(37) The rest of the world keeps a utility of k")
    def foreign_utility(m: Model) -> Relation:
        return m.k + m.import_bill - pyo.quicksum(m.export_utility.values()) <= 0

    @m.Constraint(m.exporters, doc="(38) Exports cannot exceed output")
    def export_limit(m: Model, j: Sector) -> Relation:
        return m.Z[j] - m.X[j] <= 0

    for symbol in INPUTS:
        lower, upper, base = (m.component(f"{symbol}_{suffix}") for suffix in ("L", "U", "base"))
        for j, variable in m.component(symbol).items():
            variable.bounds = (lower[j] * base[j], upper[j] * base[j])


def present_k(m: Model) -> float:
    """The utility that the rest of the world has at the present values, where the search for k starts."""
    return float(pyo.value(pyo.quicksum(m.export_utility.values()) - m.import_bill))


def _relative(m: Model, symbol: str, j: Sector) -> Term:
    """A sector's input over its base-year value; None if it uses none."""
    variable = m.component(symbol)
    return variable[j] / m.component(f"{symbol}_base")[j] if j in variable else None
