"""The conditions of an equilibrium, worked out again from the reported changes and the Total Accounts.

They evaluate none of the model's equations. Each gap is relative to the size of its own agent or market
times the largest relative change, so neither a small agent nor a small policy can hide a fault.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from keller.inputs.kinds import MARKET_PRICE, NET_PRICE
from keller.results.effects import Effects
from keller.results.measures import Weights
from multisector.inputs import Array
from multisector.modelling import relative_gap, worst

MEANINGS = {
    "walras": "Walras' law: the excess demands, with that of the equation left out, are worth 0",
    "markets": "Every market clears",
    "zero_profit": "No firm makes a profit or a loss",
    "budgets": "Every household keeps to its budget",
    "taxes": "Each tax is the gap between a trade's net value and its market value",
    "fisc": "The fisc pays out what it collects",
    "numeraire": "The price of the numeraire basket is constant",
    "rigid_prices": "Rigid prices are held; in levels, unless the virtual tax has fallen to 0",
    "welfare": "A linear compensating variation is the change in trades, at virtual prices",
}
SMALLEST_CHANGE = {False: 1e-6, True: 1e-2}
"""The least change that a gap is set against. A solver's error in levels does not shrink with the policy."""


def reported(tables: Mapping[str, pd.DataFrame], case: str, a: Weights, x: Effects) -> Effects:
    """The policy's effects as the tables give them."""

    def spread(column: pd.Series, kept: Array) -> Array:
        values = np.zeros(kept.shape)
        values[kept] = column.to_numpy()
        return values

    q, p, tax = (spread(tables["transactions"][f"{symbol} {case}"], a.e != 0) for symbol in ("q", "p", "tax"))
    return replace(
        x,
        p_M=spread(tables["prices"][case], a.bought.any(axis=0)) / 100,
        q=q / 100,
        p=p / 100,
        tax=tax,
        lump_sum=spread(tables["transfers"][case], ~a.firm),
        cv=spread(tables["cv"][case], ~a.firm),
        rho=tables["economy"].at["tax_yield", case],
    )


def residuals(a: Weights, x: Effects, *, rigid: bool, exact: bool = False) -> dict[str, float]:
    """By condition, the largest relative gap in one answer."""
    size = max(np.abs(x.p_M).max(), np.abs(x.p).max(), np.abs(x.q).max(), SMALLEST_CHANGE[exact])
    net = a.e * (x.p + x.q + exact * x.p * x.q)
    market = a.value * (x.p_M + x.q + exact * x.p_M * x.q)
    excess, turnover = (a.value * x.q).sum(axis=0), np.abs(a.e).sum(axis=1) / 2
    w = np.array([a.base.w.get(good, 0.0) for good in a.goods])
    gaps = {
        "walras": ([excess @ (1 + exact * x.p_M), x.walras], a.national_income),
        "markets": (excess, a.sold.sum(axis=0)),
        "zero_profit": (net.sum(axis=1)[a.firm], turnover[a.firm]),
        "budgets": ((net.sum(axis=1) - x.lump_sum)[~a.firm], turnover[~a.firm]),
        "taxes": ((net - market - x.tax).sum(axis=1), turnover),
        "fisc": ([x.tax.sum() - x.rho, x.lump_sum.sum() - x.rho], a.national_income),
        "numeraire": (w @ x.p_M, 1.0),
    }
    if not exact:
        gaps["welfare"] = (((a.virtual_value * x.q).sum(axis=1) - x.cv)[~a.firm], turnover[~a.firm])
    if rigid and a.base.rigid:
        gaps["rigid_prices"] = (_rigid_price_gaps(a, x, exact), 1.0)
    return {name: relative_gap(gap, 0, size * scale) for name, (gap, scale) in gaps.items()}


def largest(found: Iterable[Mapping[str, float]]) -> dict[str, float]:
    """Each condition's largest residual over the answers; NaN if any is."""
    answers = list(found)
    gaps = {name: [answer[name] for answer in answers if name in answer] for name in MEANINGS}
    return {name: worst(*values) for name, values in gaps.items() if values}


def _rigid_price_gaps(a: Weights, x: Effects, exact: bool) -> list[float]:
    """How far each rigid price has moved where it may not."""
    gaps = []
    for n in np.flatnonzero(np.isin(a.rigidity, (MARKET_PRICE, NET_PRICE))):
        reached = a.Pi[:, n] > 0
        p, q, e, marginal = (part[reached, n] for part in (x.p, x.q, a.e, a.marginal_value))
        # The net price that is held is the one at the margin: the outlay less a constant allowance.
        outlay = e * (p + q + exact * p * q)
        net = np.average((outlay / marginal - q) / (1 + exact * q), weights=np.abs(marginal))
        moved = x.p_M[n] if a.rigidity[n] == MARKET_PRICE else net
        if exact:  # once nobody is rationed, a seller's price may rise and a buyer's fall
            freedom = -moved * np.sign(a.e[reached, n].sum())
            moved = min(freedom, x.virtual_tax[reached, n].max())
        gaps.append(moved)
    return gaps
