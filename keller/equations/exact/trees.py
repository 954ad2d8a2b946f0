"""Nested CES demand in levels: a price and a quantity for each nest of each agent."""

from __future__ import annotations

from collections.abc import Sequence

import pyomo.core as pyo

from keller.inputs.base_year import BaseYear
from keller.inputs.trees import Nest
from multisector.modelling import Model, Relation, Term

NEAR_COBB_DOUGLAS = 1e-5
"""Nearer to sigma = 1 than this, a CES index loses more digits than its expansion to second order."""


def add_trees(m: Model, base: BaseYear) -> None:
    """The top nest's quantity is a firm's output or a household's utility."""
    nests = {(a, nest.name): nest for a, agent in base.agents.items() for nest in agent.tree.nests()}
    above = {(a, _name(member)): nest for (a, _), nest in nests.items() for member in nest.members}
    m.agent_nests = pyo.Set(initialize=list(nests), dimen=2)
    m.P = pyo.Var(m.agent_nests, within=pyo.PositiveReals, initialize=1, doc="A nest's price [base year = 1]")
    m.Q = pyo.Var(m.agent_nests, within=pyo.PositiveReals, initialize=1, doc="Its quantity [base year = 1]")

    @m.Expression(m.trades, doc="The virtual price, on which an agent acts [base year = 1]")
    def p_star(m: Model, a: str, n: str) -> Term:
        trade = base.agents[a].trades[n]
        wedge = pyo.exp(trade.sign * m.theta[a, n]) if (a, n) in m.rationed else 1
        return (1 / trade.virtual) * m.p[a, n] * wedge

    @m.Constraint(m.agent_nests, doc="A nest's price is the CES index of its members' prices")
    def nest_price(m: Model, a: str, k: str) -> Relation:
        nest = nests[a, k]
        prices = [m.P[a, i.name] if isinstance(i, Nest) else m.p_star[a, i] for i in nest.members]
        return _log_index(nest.sigma, nest.shares, [price / m.P[a, k] for price in prices]) == 0

    @m.Constraint(m.agent_nests, doc="Demand for a nest follows the nest above and their relative price")
    def nest_demand(m: Model, a: str, k: str) -> Relation:
        if (a, k) not in above:
            return pyo.Constraint.Skip
        up, sigma = above[a, k].name, above[a, k].sigma
        return pyo.log(m.Q[a, k] / m.Q[a, up]) == sigma * pyo.log(m.P[a, up] / m.P[a, k])

    @m.Expression(m.trades, doc="(3) Demand: the origin plus the tree's demand. A supply is negative")
    def q(m: Model, a: str, n: str) -> Term:
        agent = base.agents[a]
        trade = agent.trades[n]
        if (a, n) not in above:  # a firm's output, or a household's fixed trade
            return trade.q * m.Q[a, agent.tree.name] if agent.is_firm else trade.q
        k, sigma = above[a, n].name, above[a, n].sigma
        substitution = (m.P[a, k] / m.p_star[a, n]) ** sigma if sigma else 1
        return trade.origin + (trade.q - trade.origin) * m.Q[a, k] * substitution


def _name(member: Nest | str) -> str:
    return member.name if isinstance(member, Nest) else member


def _log_index(sigma: float, shares: Sequence[float], prices: Sequence[Term]) -> Term:
    """The logarithm of the CES price index. Prices relative to the nest's own keep it from overflowing."""
    pairs, power = list(zip(shares, prices, strict=True)), 1 - sigma
    if abs(power) >= NEAR_COBB_DOUGLAS:
        return pyo.log(sum(share * price**power for share, price in pairs)) / power
    mean = sum(share * pyo.log(price) for share, price in pairs)
    if not power:
        return mean
    return mean + power / 2 * (sum(share * pyo.log(price) ** 2 for share, price in pairs) - mean**2)
