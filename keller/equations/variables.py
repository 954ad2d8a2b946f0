"""The variables of the log-linear model, and the sets that they run over."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pyomo.core as pyo

from keller.inputs.base_year import BaseYear
from multisector.modelling import Model


def subset(members: Iterable[Any], doc: str, dimen: int = 1) -> Any:
    return pyo.Set(initialize=list(members), dimen=dimen, doc=doc)


def total_income(base: BaseYear) -> float:
    """Of all households: the unit in which the fisc's account is kept."""
    return sum(household.nu for household in base.households.values())


def declare(m: Model, base: BaseYear) -> None:
    agents = base.agents.items()
    m.firms = subset(base.firms, "Firms")
    m.households = subset(base.households, "Private, public and foreign households")
    m.rigid_goods = subset(base.rigid, "Goods with a rigid price")
    m.trades = subset(((a, n) for a, agent in agents for n in agent.trades), "Who trades what", 2)
    m.own_nests = subset(
        ((a, nest.name) for a, agent in agents for nest in agent.tree.nests()), "Each agent's nests", 2
    )
    m.rationed = subset(
        ((a, n) for a, n in m.trades if n in base.rigid and base.agents[a].trades[n].Pi),
        "The trades that a virtual tax instrument reaches",
        2,
    )

    m.p_M = pyo.Var(m.goods, doc="Market price [relative change]")
    m.p_w = pyo.Var(doc="Price of the numeraire basket [relative change]")
    m.p = pyo.Var(m.trades, doc="Net price, at the marginal tax rate [relative change]")
    m.q = pyo.Var(m.trades, doc="Quantity bought or supplied [relative change]")
    m.P = pyo.Var(m.own_nests, doc="Price of a nest [relative change]")
    m.Q = pyo.Var(m.own_nests, doc="Quantity of a nest [relative change]")
    m.x = pyo.Var(m.firms, doc="Output [relative change]")
    m.u = pyo.Var(m.households, doc="Real income: the compensating variation [share of own income]")
    m.d_lambda = pyo.Var(m.households, doc="Change in lump-sum income [share of own income]")
    m.d_rho = pyo.Var(doc="Change in the tax yield [share of all households' income]")
    m.t = pyo.Var(m.instruments, doc="Rise in a tax [per cent of the market price]")
    m.t_star = pyo.Var(m.rigid_goods, doc="Rise in a virtual tax instrument [share of the virtual price]")
    m.t_H = pyo.Var(m.rationed, doc="A household's virtual price over its net price [relative change]")
    m.walras = pyo.Var(doc="Residual of the fisc's account [share of all households' income]")
