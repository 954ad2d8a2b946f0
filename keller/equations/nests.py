"""Nested CES trees, for firms and households alike: prices pass up a tree, and quantities down."""

from __future__ import annotations

from keller.equations.variables import subset
from keller.inputs.base_year import BaseYear
from keller.inputs.trees import Nest
from multisector.modelling import Model, Relation, Term


def declare(m: Model, base: BaseYear) -> None:
    nests = {(a, nest.name): nest for a, agent in base.agents.items() for nest in agent.tree.nests()}
    above = {
        (a, member.name if isinstance(member, Nest) else member): nest
        for (a, _), nest in nests.items()
        for member in nest.members
    }
    rationed = set(m.rationed)
    m.lower_nests = subset((key for key in nests if key in above), "The nests below a tree's top", 2)
    m.choices = subset((key for key in m.trades if key in above), "The trades in an agent's tree", 2)

    def price(a: str, n: str) -> Term:
        """The price that an agent acts on: the virtual one where it is rationed."""
        return m.p[a, n] + m.t_H[a, n] if (a, n) in rationed else m.p[a, n]

    @m.Constraint(m.own_nests, doc="A nest's price is the mean of its members' prices")
    def nest_price(m: Model, a: str, k: str) -> Relation:
        members = list(zip(nests[a, k].shares, nests[a, k].members, strict=True))
        prices = sum(share * (m.P[a, i.name] if isinstance(i, Nest) else m.p[a, i]) for share, i in members)
        virtual = sum(
            share * m.t_H[a, n] for share, n in members if isinstance(n, str) and (a, n) in rationed
        )
        return m.P[a, k] == prices + virtual

    @m.Constraint(m.lower_nests, doc="Demand for a nest follows the nest above it and its relative price")
    def nest_demand(m: Model, a: str, k: str) -> Relation:
        nest = above[a, k]
        return m.Q[a, k] == m.Q[a, nest.name] - nest.sigma * (m.P[a, k] - m.P[a, nest.name])

    @m.Constraint(m.choices, doc="Demand for a good does the same, for the part of it beyond the origin")
    def demand(m: Model, a: str, n: str) -> Relation:
        nest, trade = above[a, n], base.agents[a].trades[n]
        beyond_origin = m.Q[a, nest.name] - nest.sigma * (price(a, n) - m.P[a, nest.name])
        return m.q[a, n] == trade.m / trade.c_star * beyond_origin
