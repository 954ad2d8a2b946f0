"""Households: private, public and foreign."""

from __future__ import annotations

from keller.equations.variables import subset
from keller.inputs.base_year import BaseYear
from multisector.modelling import Model, Relation


def declare(m: Model, base: BaseYear) -> None:
    households = base.households
    m.fixed_trades = subset(
        ((h, n) for h in households for n, trade in households[h].trades.items() if not trade.m),
        "The trades outside a household's tree",
        2,
    )

    @m.Constraint(m.households, doc="(A5) Real income, with the virtual tax on extra trade given back")
    def real_income(m: Model, h: str) -> Relation:
        household, trades = households[h], households[h].trades.items()
        transfers = m.d_lambda[h] + household.allowance / household.nu * m.p_w
        cost_of_living = sum(trade.c * m.p[h, n] for n, trade in trades)
        tau_star = {n: trade.c_star - trade.c for n, trade in trades if trade.excess}  # (A1)
        return m.u[h] == transfers - cost_of_living + sum(tau * m.q[h, n] for n, tau in tau_star.items())

    @m.Constraint(m.households, doc="Real income is spent on the tree")
    def spending(m: Model, h: str) -> Relation:
        return m.Q[h, households[h].tree.name] == m.u[h]

    @m.Constraint(m.fixed_trades, doc="A good outside the tree is traded in a fixed amount")
    def fixed_trade(m: Model, h: str, n: str) -> Relation:
        return m.q[h, n] == 0
