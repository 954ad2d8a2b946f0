"""The base year's figures as Params, by whose names `multisector.equations` shows the coefficients.

The rules read the same figures from `BaseYear`, which is faster. An element is worked out on demand.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import pyomo.core as pyo

from keller.equations.variables import subset, total_income
from keller.inputs.base_year import BaseYear, Trade
from keller.inputs.instruments import UNIT, Instrument
from keller.inputs.kinds import PUBLIC
from keller.inputs.trees import Nest
from multisector.modelling import Model


class Names:
    """Declares Params on a model, and finds its way in the base year."""

    def __init__(self, m: Model, base: BaseYear) -> None:
        self.m, self.base = m, base
        self.nests = cache(lambda a: {nest.name: nest for nest in base.agents[a].tree.nests()})
        self._places = cache(self._places_of)
        self._trades_of = cache(lambda j: frozenset(base.instruments[j].trades))

    def add(self, name: str, index: Any, value: Callable[..., Any], doc: str) -> None:
        param = pyo.Param(index, default=lambda m, *labels: value(*labels), within=pyo.Any, doc=doc)
        self.m.add_component(name, param)

    def of_trade(self, name: str, value: Callable[[Trade], float], doc: str) -> None:
        self.add(name, self.m.trades, lambda a, n: value(self.trade(a, n)), doc)

    def trade(self, a: str, n: str) -> Trade:
        return self.base.agents[a].trades[n]

    def taxes(self, a: str, n: str, kind: Callable[[Instrument], bool] = bool) -> tuple[str, ...]:
        return tuple(
            j for j, tax in self.base.instruments.items() if (a, n) in self._trades_of(j) and kind(tax)
        )

    def in_tree(self, field: int) -> Callable[[str, str], Any]:
        """Of an agent's good or nest: the nest above it (0), that nest's sigma (1), or its share (2)."""
        return lambda a, member: self._places(a).get(member, (None,) * 3)[field]

    def _places_of(self, a: str) -> dict[str, tuple[str, float, float]]:
        return {
            member.name if isinstance(member, Nest) else member: (k, nest.sigma, share)
            for k, nest in self.nests(a).items()
            for member, share in zip(nest.members, nest.shares, strict=True)
        }


def declare(m: Model, base: BaseYear) -> None:
    """Those of the log-linear model."""
    names, agents = _declare_shared(m, base, m.own_nests), base.agents
    add, of_trade, trade = names.add, names.of_trade, names.trade

    def rationed_in(a: str, k: str) -> tuple[str, ...]:
        return tuple(n for n in m.goods_in[a, k] if (a, n) in m.rationed)

    def rationed_value(n: str) -> float:
        return sum(abs(m.e0[h, n]) for h, good in m.rationed if good == n)

    of_trade("p0", lambda t: t.marginal, "Net price at the margin in the base year, when market prices are 1")
    of_trade("unit", lambda t: t.sign * UNIT, "A unit of tax: 0.01 on a purchase, -0.01 on a supply")
    of_trade("e0", lambda t: t.q * t.marginal, "Base-year value at the marginal price; a supply is negative")
    of_trade("tax0", lambda t: t.q * (t.marginal - 1), "Base-year tax at the marginal rate")
    of_trade("c", lambda t: t.c, "Budget or cost share; that of a supply is negative")
    of_trade("tau_star", lambda t: t.c_star - t.c if t.excess else 0, "Virtual less real budget share (A1)")
    of_trade("eta0", lambda t: t.m / t.c_star, "Marginal over virtual budget share: the income elasticity")
    of_trade("Pi0", lambda t: t.sign * t.Pi, "Weight in the rationing scheme; that of a supply is negative")
    add("taxes_on", m.trades, names.taxes, "The instruments that fall on a trade")
    add("rationed_in", m.own_nests, rationed_in, "The rationed goods in a nest")
    add("e_rationed", m.rigid_goods, rationed_value, "Base-year value of a good's rationed trades")
    doc = "Share in the base year's market; that of a supply is negative"
    add("market_share", m.trades, lambda a, n: trade(a, n).q / base.volume[n], doc)
    doc = "What marginal tax rates leave out, given back as a lump sum [share of own income]"
    add("allowance", m.households, lambda h: agents[h].allowance / agents[h].nu, doc)
    m.allowances = pyo.Param(
        initialize=sum(a.allowance for a in agents.values()), doc="All allowances [money]"
    )
    m.nu_total = pyo.Param(initialize=total_income(base), doc="All households' income in the base year")


def declare_exact(m: Model, base: BaseYear) -> None:
    """Those of the model in levels."""
    from keller.equations.exact.rigidity import base_wedge

    names, agents = _declare_shared(m, base, m.agent_nests), base.agents
    add, of_trade, trade = names.add, names.of_trade, names.trade

    def value(a: str, counts: Callable[[Trade], bool] = bool) -> float:
        return sum(t.q * t.marginal for t in agents[a].trades.values() if counts(t))

    def public_share(h: str) -> float:
        return agents[h].nu / sum(agents[a].nu for a in m.public) if h in m.public else 0

    def weight(h: str, n: str) -> float | None:
        return m.schemes[n].Pi.get(h, 0) if n in m.schemes else None

    def rationed_share(h: str, n: str) -> float:
        trades = [trade(a, n) for a in m.schemes[n].Pi] if weight(h, n) else []
        return trade(h, n).q / sum(t.q * t.marginal for t in trades) if trades else 0

    def rounding(n: str) -> float:
        return sum(a.trades[n].q for a in agents.values() if n in a.trades)

    lower = ((a, k) for a, k in m.agent_nests if k != agents[a].tree.name)
    m.lower_nests = subset(lower, "The nests below a tree's top", 2)
    of_trade("sign", lambda t: t.sign, "1 for a purchase, -1 for a supply")
    of_trade("p0_star", lambda t: t.virtual, "Virtual price in the base year")
    of_trade("q0", lambda t: t.q, "Quantity in the base year; a supply is negative")
    of_trade("origin", lambda t: t.origin, "Base-year quantity that does not follow the tree: the origin")
    of_trade(
        "q0_tree", lambda t: t.q - t.origin, "Base-year quantity that follows the tree; a supply is negative"
    )
    of_trade("theta0", base_wedge, "theta in the base year")
    doc = "instruments that fall on a trade"
    add(
        "rates_on",
        m.trades,
        lambda a, n: names.taxes(a, n, lambda j: not j.is_excise),
        f"The ad valorem {doc}",
    )
    add("excises_on", m.trades, lambda a, n: names.taxes(a, n, lambda j: j.is_excise), f"The excise {doc}")
    add(
        "sigma_own",
        m.agent_nests,
        lambda a, k: names.nests(a)[k].sigma,
        "Elasticity of substitution in a nest",
    )
    add(
        "outputs",
        m.firms,
        lambda f: tuple(n for n, t in agents[f].trades.items() if t.q < 0),
        "The goods that a firm makes",
    )
    add("sales0", m.firms, lambda f: value(f, lambda t: t.q < 0), "Base-year net sales, as a negative number")
    doc = "What marginal tax rates leave out, given back as a lump sum [money]"
    add("allowance", m.households, lambda h: value(h) - agents[h].lump_sum, doc)
    add("public_share", m.households, public_share, "Share in the public households' income")
    add("volume", m.goods, lambda n: base.volume[n], "Supply in the base year")
    add("rounding", m.goods, rounding, "What the base year's accounts miss of a balance")
    add("Pi0", m.rationed, weight, "Weight in the rationing scheme, the largest being 1")
    add("q0_rationed", m.rationed, rationed_share, "Base-year quantity over the value of all in the scheme")
    add(
        "sign_rationed", m.rigid, lambda n: m.schemes[n].sign, "1 if buyers are rationed, -1 if suppliers are"
    )
    add("spent", m.rigid, lambda n: m.schemes[n].spent, "The s at which the scheme has no virtual tax left")
    add("cleared", m.rigid, lambda n: m.schemes[n].cleared, "The s at which no household has one")


def _declare_shared(m: Model, base: BaseYear, nests: Any) -> Names:
    names, agents = Names(m, base), base.agents
    add = names.add

    def members(of_nests: bool) -> Callable[[str, str], tuple[str, ...]]:
        return lambda a, k: tuple(
            x.name if isinstance(x, Nest) else x
            for x in names.nests(a)[k].members
            if isinstance(x, Nest) == of_nests
        )

    names.of_trade(
        "p0_rate", lambda t: t.ad_valorem, "The part of the base year's net price that follows p_M"
    )
    names.of_trade("p0_excise", lambda t: t.excise, "The part of the base year's net price that is an excise")
    add("top", m.agents, lambda a: agents[a].tree.name, "The top nest of an agent's tree")
    add("goods_in", nests, members(False), "The goods in a nest")
    add("nests_in", nests, members(True), "The nests in a nest")
    add("nest_of", m.trades, names.in_tree(0), "The nest that holds a good")
    add("above", nests, names.in_tree(0), "The nest that holds a nest")
    add("sigma_of", m.trades, names.in_tree(1), "Elasticity of substitution in the nest that holds a good")
    add("sigma_above", nests, names.in_tree(1), "Elasticity of substitution in the nest that holds a nest")
    add("share", m.trades, names.in_tree(2), "A good's share in the value of its nest")
    add("nest_share", nests, names.in_tree(2), "A nest's share in the value of the nest above it")
    add("nu", m.households, lambda h: agents[h].nu, "Total income in the base year")
    add("lambda0", m.households, lambda h: agents[h].lump_sum, "Lump-sum income in the base year")
    add(
        "yield_part", m.households, lambda h: agents[h].yield_share, "Share of a real change in the tax yield"
    )
    add("w0", m.goods, lambda n: base.w.get(n, 0), "Weight in the numeraire basket, with sum 1")
    m.public = subset((h for h in m.households if agents[h].kind == PUBLIC), "Public households")
    m.rho0 = pyo.Param(initialize=base.rho, doc="The tax yield in the base year")
    return names
