"""Taxes, tariffs, and wages and returns that differ by sector, in the equation form.

The paper mentions them but prints none. With every tau at 0 and every omega at 1, which are the defaults,
a buyer pays the paper's price: W, Q + delta P_I, PD or v PM. The yield returns to the households' budget.
"""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Sector, Term


def declare_wedges(m: Model) -> None:
    @m.Expression(m.using_N, doc="The sector's wage")
    def sector_wage(m: Model, j: Sector) -> Term:
        return m.omega_N[j] * m.W

    @m.Expression(m.using_K, doc="The sector's cost of capital: its net return and depreciation")
    def capital_cost(m: Model, j: Sector) -> Term:
        return m.omega_K[j] * m.Q + m.delta[j] * m.P_I

    @m.Expression(m.using_X1, doc="What the sector pays for fuels")
    def fuel_price(m: Model, j: Sector) -> Term:
        return (1 + m.tau_1[j]) * m.PD[m.fuels.first()]

    @m.Expression(m.using_X2, doc="What the sector pays for electricity")
    def electricity_price(m: Model, j: Sector) -> Term:
        return (1 + m.tau_2[j]) * m.PD[m.electricity.first()]

    @m.Expression(m.importers, doc="Price of competing imports at home, with tariff")
    def import_price(m: Model, j: Sector) -> Term:
        return (1 + m.tau_M[j]) * m.v * m.PM[j]

    @m.Expression(m.producers, doc="The price of output over its cost")
    def output_wedge(m: Model, j: Sector) -> Term:
        return 1 + m.tau_X[j]

    @m.Expression(m.products, doc="What households pay for a product")
    def household_price(m: Model, j: Sector) -> Term:
        return (1 + m.tau_C[j]) * m.PD[j]


def declare_incomes(m: Model) -> None:
    def households(j: str) -> Term:
        return pyo.quicksum(m.k_C[j, s] * m.C[s] for s in m.goods)

    taxes = {
        "output": (m.tau_X[j] * m.unit_cost[j] * m.X[j] for j in m.producers),
        "consumption": (m.tau_C[j] * m.PD[j] * households(j) for j in m.products),
        "fuels": (m.tau_1[j] * m.PD[i] * m.X1[j] for i in m.fuels for j in m.using_X1),
        "electricity": (m.tau_2[j] * m.PD[i] * m.X2[j] for i in m.electricity for j in m.using_X2),
        "imports": (m.tau_M[j] * m.v * m.PM[j] * m.M[j] for j in m.importers),
    }
    m.taxes = pyo.Set(initialize=list(taxes), dimen=1, doc="What is taxed")
    m.tax_yield = pyo.Expression(
        m.taxes,
        initialize={kind: pyo.quicksum(terms) for kind, terms in taxes.items()},
        doc="Yield of the tax",
    )

    @m.Expression(doc="Wages, net returns on capital and the yield of taxes")
    def income(m: Model) -> Term:
        wages = pyo.quicksum(m.sector_wage[j] * m.N[j] for j in m.using_N)
        returns = pyo.quicksum(m.omega_K[j] * m.Q * m.K[j] for j in m.using_K)
        return wages + returns + pyo.quicksum(m.tax_yield.values())

    m.E = pyo.Expression(expr=pyo.quicksum(m.PC[s] * m.C[s] for s in m.goods), doc="Households' spending")

    @m.Expression(doc="Income that is neither spent, invested nor lent abroad: 0 by Walras' law")
    def budget_gap(m: Model) -> Term:
        given = pyo.quicksum(m.PD[j] * (m.G[j] + m.V[j]) for j in m.products)
        return m.income - m.E - given - m.P_I * m.I - m.v * m.D
