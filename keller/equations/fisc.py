"""The fisc: it sets the taxes, and hands out their yield."""

from __future__ import annotations

from keller.equations.variables import subset, total_income
from keller.inputs.base_year import BaseYear
from keller.inputs.kinds import PUBLIC
from multisector.modelling import Model, Relation


def declare(m: Model, base: BaseYear) -> None:
    income, replacement = total_income(base), m.inputs["equal_yield"]
    m.set_instruments = subset((j for j in m.instruments if j != replacement), "Set by the policy")
    m.free_instruments = subset((j for j in m.instruments if j == replacement), "Keeps the yield equal")

    @m.Constraint(m.set_instruments, doc="Taxes change as the policy says")
    def policy(m: Model, j: str) -> Relation:
        return m.t[j] == m.dt[j]

    @m.Constraint(m.free_instruments, doc="Equal yield: one tax adjusts to keep public welfare constant")
    def constant_public_welfare(m: Model, j: str) -> Relation:
        public = {h: household.nu for h, household in base.households.items() if household.kind == PUBLIC}
        return sum(nu * m.u[h] for h, nu in public.items()) == 0

    @m.Constraint(m.households, doc="Transfers are indexed, and share in a real change of the yield")
    def transfer(m: Model, h: str) -> Relation:
        household = base.agents[h]
        indexation, real_yield = household.lump_sum * m.p_w, income * m.d_rho - base.rho * m.p_w
        return household.nu * m.d_lambda[h] == indexation + household.yield_share * real_yield

    @m.Constraint(doc="The yield is the tax paid. By Walras' law this holds by itself, with walras at 0")
    def tax_yield(m: Model) -> Relation:
        trades = [(a, n, t) for a, agent in base.agents.items() for n, t in agent.trades.items()]
        on_prices = sum(t.q * t.marginal * m.p[a, n] for a, n, t in trades)  # market values sum to 0
        on_quantities = sum(t.q * (t.marginal - 1) * m.q[a, n] for a, n, t in trades if t.marginal != 1)
        allowances = sum(agent.allowance for agent in base.agents.values()) * m.p_w
        return income * (m.d_rho + m.walras) == on_prices + on_quantities - allowances
