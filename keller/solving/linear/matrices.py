"""The matrices (A10), (A14) and (A16) as labelled tables, from the rows of the linear model."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from keller.inputs.base_year import BaseYear
from keller.inputs.instruments import UNIT
from keller.results.effects import FLEXIBLE, RIGID, Effects, Solution
from keller.solving.linear.system import LinearSystem
from multisector.modelling import Model

YIELD = "Tax yield"
PER_CENT = 100
AGGREGATES, REDUCED_FORM = "Elasticities", "Reduced form"


class Table(NamedTuple):
    name: str
    table: pd.DataFrame
    title: str
    unit: str
    sheet: str


def aggregate_tables(system: LinearSystem) -> Iterator[Table]:
    """(A10), and its counterpart for firms. Changes are shares of the market: net trades can sum to 0."""
    m, reduction, base = system.model, system.reduction, system.model.base
    goods = pd.Index(list(m.goods), name="good")

    markets = []
    for agents, n in itertools.product((m.firms, m.households), goods):
        traded = [a for a in m.traders[n] if a in agents]
        weights = np.array([m.market_share[a, n].value for a in traded])
        markets.append((weights, np.array(system.columns(m.q[a, n] for a in traded), dtype=int)))
    parts = [[weights @ part[trades] for weights, trades in markets] for part in reduction.responses()]
    firms, compensated = np.split(np.hstack(parts), 2)

    def place(variable: Any) -> Any:
        return np.searchsorted(reduction.core, system.columns(variable.values()))

    def to(response: Any, variable: Any, noun: str, factor: float = 1.0) -> pd.DataFrame:
        return pd.DataFrame(factor * response[:, place(variable)], goods, pd.Index(list(variable), name=noun))

    unit = "% of the market per 1%"
    title = "Firms' net demand at given outputs, by market price"
    yield Table("N_FM", to(firms, m.p_M, "good"), title, unit, AGGREGATES)
    budgets = reduction.system[np.searchsorted(reduction.left_over, system.rows(m.real_income.values()))]
    if len(budgets) < len(m.households):
        return
    incomes = place(m.u)
    demand = compensated - compensated[:, incomes] @ np.linalg.solve(budgets[:, incomes], budgets)
    what = "(A10) Households' net demand, by"
    yield Table("N_HM", to(demand, m.p_M, "good"), f"{what} market price", unit, AGGREGATES)
    if len(m.t):
        table = to(demand, m.t, "instrument", 1 / UNIT)
        yield Table("N_HT", table, f"{what} tax instrument", unit, AGGREGATES)
    if len(m.t_star):
        table = to(demand, m.t_star, "virtual tax")
        yield Table("N_HT_star", table, f"{what} virtual tax", unit, AGGREGATES)
    label, rho = yield_unit(base)
    table = pd.DataFrame(demand[:, place(m.d_rho)] * rho / base.total_income, goods, [label])
    yield Table("n_rho", table, f"{what} tax yield", unit, AGGREGATES)


def yield_unit(base: BaseYear) -> tuple[str, float]:
    """What a change in the yield is measured against: the yield itself, if there is one to speak of."""
    income = base.total_income
    label, unit = (
        (YIELD, base.rho) if base.rho > 1e-9 * income else (f"{YIELD}, of households' income", income)
    )
    return label + " (total)" * (label in base.goods), unit


def reduced_form(model: Model, solution: Solution) -> Iterator[Table]:
    """(A14) and (A16)."""
    label, rho = yield_unit(model.base)
    rows = pd.Index([*model.goods, label], name="market price or yield")

    def table(answers: Mapping[str, Effects], noun: str) -> pd.DataFrame:
        columns = {j: np.append(e.p_M, e.rho / rho) for j, e in answers.items()}
        return PER_CENT * pd.DataFrame(columns, rows).rename_axis(columns=noun)

    flexible, rigid, unit = solution.regimes[FLEXIBLE].unit, solution.regimes[RIGID].unit, "% per 1%"
    what = "Market prices and tax yield, by"
    if flexible:
        title = f"(A14) {what} instrument, at flexible prices"
        yield Table("A", table(flexible, "instrument"), title, unit, REDUCED_FORM)
    if solution.virtual:
        title = f"(A14) {what} virtual tax, at flexible prices"
        yield Table("A_star", table(solution.virtual, "virtual tax"), title, unit, REDUCED_FORM)
    if solution.virtual and rigid:
        title = f"(A16) {what} instrument, at rigid prices"
        yield Table("A_rigid", table(rigid, "instrument"), title, unit, REDUCED_FORM)
