"""The equation form's prices: what each user pays, and the cost functions that are dual to (30)-(32)."""

from __future__ import annotations

import pyomo.core as pyo

from bergman_por.equations import variables
from bergman_por.equations.ces import ces, times
from multisector.modelling import Model, Relation, Sector, Term


def declare(m: Model) -> None:
    costs = {j: m.labour_income[j] + m.capital_income[j] + m.X1_base[j] + m.X2_base[j] for j in m.producers}
    m.cost_base = pyo.Param(m.producers, initialize=costs, doc="Cost of the flexible inputs in the base year")
    variables.declare_prices(m)
    _declare_input_prices(m)

    @m.Constraint(m.producers, doc="(53) No profit: value added is the least cost of the flexible inputs")
    def zero_profit(m: Model, j: Sector) -> Relation:
        if j not in m.neoclassical:
            return m.P_star[j] == 0
        return m.P_star[j] - m.cost_base[j] / m.A[j] * m.input_cost[j] == 0

    @m.Expression(m.producers, doc="Cost of a unit of output, before the tax on it")
    def unit_cost(m: Model, j: Sector) -> Term:
        materials = pyo.quicksum(m.a_io[i, j] * m.PD[i] for i in m.materials)
        return m.P_star[j] + materials + m.v * m.Pbar[j] * m.bbar[j]

    @m.Constraint(m.producers, doc="(54) The price of output is its cost and the tax on it")
    def producer_price(m: Model, j: Sector) -> Relation:
        return m.P[j] - (1 + m.tau_X[j]) * m.unit_cost[j] == 0

    @m.Constraint(m.products, doc="(5) The user price is the least cost of home and imported goods")
    def user_price(m: Model, j: Sector) -> Relation:
        home = m.P[j] if m.home_base[j] else None
        return m.PD[j] - _cost(m.mu[j], (m.h[j], home), (m.m[j], _at(m.import_price, j))) == 0

    @m.Constraint(doc="(44) The capital good costs what goes into it")
    def capital_good_price(m: Model) -> Relation:
        return m.P_I - pyo.quicksum(m.a_I[j] * m.PD[j] for j in m.products) == 0

    @m.Constraint(m.goods, doc="(51) A consumption good costs what goes into it, with tax")
    def consumer_price(m: Model, s: str) -> Relation:
        return m.PC[s] - pyo.quicksum(m.k_C[j, s] * (1 + m.tau_C[j]) * m.PD[j] for j in m.products) == 0


def _declare_input_prices(m: Model) -> None:
    @m.Expression(m.using_N, doc="The sector's wage")
    def sector_wage(m: Model, j: Sector) -> Term:
        return m.omega_N[j] * m.W

    @m.Expression(m.using_K, doc="The sector's cost of capital: its net return and depreciation")
    def capital_cost(m: Model, j: Sector) -> Term:
        return m.omega_K[j] * m.Q + m.delta[j] * m.P_I

    start = {j: pyo.value(m.Q0) + m.delta[j] for j in m.using_K}
    m.Q_gross = pyo.Param(m.using_K, initialize=start, doc="Net return and depreciation in the base year")

    @m.Expression(m.using_K, doc="That cost over the base year's")
    def capital_cost_index(m: Model, j: Sector) -> Term:
        return m.capital_cost[j] / m.Q_gross[j]

    @m.Expression(m.using_X1, doc="What the sector pays for fuels")
    def fuel_price(m: Model, j: Sector) -> Term:
        return (1 + m.tau_1[j]) * m.PD[m.fuels.first()]

    @m.Expression(m.using_X2, doc="What the sector pays for electricity")
    def electricity_price(m: Model, j: Sector) -> Term:
        return (1 + m.tau_2[j]) * m.PD[m.electricity.first()]

    @m.Expression(m.importers, doc="Price of competing imports at home, with tariff")
    def import_price(m: Model, j: Sector) -> Term:
        return (1 + m.tau_M[j]) * m.v * m.PM[j]

    @m.Expression([j for j in m.neoclassical if m.a[j]], doc="Cost index of capital and labour")
    def factor_cost(m: Model, j: Sector) -> Term:
        return _cost(0, (m.alpha[j], _at(m.capital_cost_index, j)), (1 - m.alpha[j], _at(m.sector_wage, j)))

    @m.Expression([j for j in m.neoclassical if m.b[j]], doc="Cost index of fuels and electricity")
    def energy_cost(m: Model, j: Sector) -> Term:
        return _cost(m.gamma[j], (m.c[j], _at(m.fuel_price, j)), (m.d[j], _at(m.electricity_price, j)))

    @m.Expression(m.neoclassical, doc="Cost index of all four, after technical change")
    def input_cost(m: Model, j: Sector) -> Term:
        factors = times(_at(m.factor_cost, j), pyo.exp(-m.lam[j] * m.t))
        energy = times(_at(m.energy_cost, j), pyo.exp(-m.lam_star[j] * m.t))
        return _cost(m.rho[j], (m.a[j], factors), (m.b[j], energy))


def _cost(exponent: float, *prices: tuple[Term, Term]) -> Term:
    """The unit cost of a CES function that has this exponent and these weights."""
    return ces(exponent / (exponent - 1), *prices)


def _at(price: pyo.Expression, j: Sector) -> Term:
    return price[j] if j in price.index_set() else None
