"""The ConcreteModel in levels. Every row is scaled so that its terms are near 1 in the base year."""

from __future__ import annotations

from collections import defaultdict

import pyomo.core as pyo

from keller.equations.exact.rigidity import add_rationing, add_rigid_prices
from keller.equations.exact.trees import add_trees
from keller.inputs.base_year import BaseYear, base_year
from keller.inputs.instruments import UNIT
from keller.inputs.kinds import PUBLIC
from multisector.inputs import Inputs
from multisector.modelling import Model, Relation, Term, new_model


def build_exact(inputs: Inputs) -> Model:
    """The model, with the base year's values. `m.base` is the calibration that it was built from."""
    m = new_model(inputs)
    m.base = base = base_year(inputs)
    m.firms = pyo.Set(initialize=list(base.firms), dimen=1)
    m.households = pyo.Set(initialize=list(base.households), dimen=1)
    m.trades = pyo.Set(initialize=[(a, n) for a in base.agents for n in base.agents[a].trades], dimen=2)
    _add_prices(m, base)
    add_rationing(m, base)
    add_trees(m, base)
    _add_budgets(m, base)
    _add_closure(m, base)
    add_rigid_prices(m, base)
    m.as_built = _statement(m)
    return m


def is_changed(m: Model) -> bool:
    """Whether the user has changed more than dt, so that this is no longer the workbook's economy."""
    now = _statement(m)
    return m.applied.value != 1 or list(map(id, now)) != list(map(id, m.as_built))


def _statement(m: Model) -> list[Term]:
    parts = [part.expr for part in m.component_data_objects((pyo.Constraint, pyo.Expression), active=True)]
    return parts + [variable for variable in m.component_data_objects(pyo.Var) if variable.fixed]


def _add_prices(m: Model, base: BaseYear) -> None:
    m.p_M = pyo.Var(m.goods, within=pyo.PositiveReals, initialize=1, doc="Market price [base year = 1]")
    m.p_w = pyo.Var(within=pyo.PositiveReals, initialize=1, doc="Price of the numeraire basket")
    m.dt_equal = pyo.Var(initialize=0, doc="The rise in the tax that keeps the yield equal [units]")
    m.applied = pyo.Var(initialize=1, doc="The part of dt that applies, fixed at 1: a solve raises it from 0")
    m.applied.fix()
    falls_on = defaultdict(list)
    for instrument in base.instruments.values():
        for trade in instrument.trades:
            falls_on[trade].append(instrument)

    @m.Expression(m.instruments, doc="The rise in a tax [share of the market price]")
    def t(m: Model, j: str) -> Term:
        return UNIT * (m.dt_equal if j == m.inputs["equal_yield"] else m.applied * m.dt[j])

    @m.Expression(m.trades, doc="The net price, at the marginal tax rate")
    def p(m: Model, a: str, n: str) -> Term:
        trade, taxes = base.agents[a].trades[n], falls_on[a, n]
        ad_valorem = trade.ad_valorem + trade.sign * sum(m.t[j.name] for j in taxes if not j.is_excise)
        excise = trade.excise + trade.sign * sum(m.t[j.name] for j in taxes if j.is_excise)
        return ad_valorem * m.p_M[n] + excise * m.p_w


def _add_budgets(m: Model, base: BaseYear) -> None:
    m.rho = pyo.Var(initialize=base.rho, doc="The tax yield [money]")

    @m.Expression(m.households, doc="Lump-sum income lambda: indexed, with a share of a real change in yield")
    def transfer(m: Model, h: str) -> Term:
        household = base.agents[h]
        return household.lump_sum * m.p_w + household.yield_share * (m.rho - base.rho * m.p_w)

    @m.Constraint(m.firms, doc="The net price of a firm's outputs equals its unit cost")
    def zero_profit(m: Model, f: str) -> Relation:
        firm = base.agents[f]
        outputs = {n: trade for n, trade in firm.trades.items() if trade.q < 0}
        revenue = sum(trade.q * m.p[f, n] for n, trade in outputs.items())
        base_revenue = sum(trade.q * trade.marginal for trade in outputs.values())
        return pyo.log(revenue / base_revenue) == pyo.log(m.P[f, firm.tree.name])

    @m.Constraint(m.households, doc="(3) A household spends its lump-sum income; virtual taxes come back")
    def budget(m: Model, h: str) -> Relation:
        household = base.agents[h]
        spent = sum(m.p[h, n] * m.q[h, n] for n in household.trades)
        # The allowance for marginal rates, and whatever rounding the accounts have.
        allowance = sum(t.marginal * t.q for t in household.trades.values()) - household.lump_sum
        return (spent - m.transfer[h] - allowance * m.p_w) / household.nu == 0


def _add_closure(m: Model, base: BaseYear) -> None:
    """The fisc's budget is left out: by Walras' law the taxes paid sum to rho."""

    @m.Constraint(m.goods, doc="Demand equals supply")
    def market(m: Model, n: str) -> Relation:
        traders = [a for a, agent in base.agents.items() if n in agent.trades]
        rounding = sum(base.agents[a].trades[n].q for a in traders)
        return (sum(m.q[a, n] for a in traders) - rounding) / base.volume[n] == 0

    @m.Constraint(doc="The price of the numeraire basket")
    def basket(m: Model) -> Relation:
        return m.p_w == sum(w * m.p_M[n] for n, w in base.w.items())

    @m.Constraint(doc="(A13) The numeraire's price does not change")
    def numeraire(m: Model) -> Relation:
        return m.p_w == 1

    @m.Constraint(doc="Equal yield: public welfare does not change")
    def public_welfare(m: Model) -> Relation:
        if not m.inputs["equal_yield"]:
            return pyo.Constraint.Skip
        public = [agent for agent in base.agents.values() if agent.kind == PUBLIC]
        income = sum(agent.nu for agent in public)
        return sum(agent.nu / income * m.Q[agent.name, agent.tree.name] for agent in public) == 1
