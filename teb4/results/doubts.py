"""Figures that satisfy the equations, but that an economist should not take at face value."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from multisector.modelling.stability import first
from multisector.support.numbers import show
from teb4.results.plan import Plan

FAR, MATERIAL = 2, 0.05
"""Employment is out of line if it is off by this factor, and by this share of the sector's base year."""
EXTREME = 0.25
"""Unemployment as a share of labour supply, and a deficit on trade as a share of value added."""
BURST = 0.5
"""A yearly change in a sector's investment, as a share of its average."""


def doubts(plan: Plan) -> list[str]:
    """A note for each kind of doubtful figure."""
    kinds = _negative_deliveries, _stray_employment, _all_abated, _bursts, _extremes
    return [note for kind in kinds for note in kind(plan)]


def _negative_deliveries(plan: Plan) -> Iterator[str]:
    """The paper signs investment only by the sector that invests, in (7)."""
    i = plan.tables["i"]
    if plan.now("i").min() < -1e-6 * plan.money:
        sector, year = i.min(axis="columns").idxmin(), i.min().idxmin()
        yield (
            f"{sector} delivers {show(i.to_numpy().min())} of capital goods in {year}: sectors that "
            "shrink hand back more than others buy. The paper's equations allow this; compare its rows of "
            "tables d and k."
        )


def _stray_employment(plan: Plan) -> Iterator[str]:
    """(22) works in changes, so after a large one employment need not be in proportion to output."""
    p, n = plan.p, plan.n
    x0, l0, x, employment = p("x0")[:, None], p("l0")[:, None], plan.x[:n], plan.now("l")[:n]
    progress = np.cumprod((1 + p("lambda_D")) * (1 + p("lambda_E")), axis=1)[:n]
    needed = x * l0 / np.where(x0 > 0, x0, np.nan) / progress
    off = np.abs(employment - needed)
    stray = ((employment > FAR * needed) | (FAR * employment < needed)) & (off > MATERIAL * l0)
    if not stray.any():
        return
    sectors, years = list(plan.model.industries), plan.years.tolist()
    if at := first(pd.DataFrame(stray, sectors, years), pd.DataFrame(off)):
        cell = sectors.index(at.sector), years.index(at.year)
        yield (
            f"Employment has lost touch with output, first in {at.sector} in {at.year}: it is "
            f"{employment[cell]:.4g}, where the base year's productivity and its progress call for "
            f"{needed[cell]:.4g}. (22) is made for gradual change, so do not rely on L, W and P."
        )


def _all_abated(plan: Plan) -> Iterator[str]:
    """No ceiling applies to what is abated on the side, so only the sign of the emission stops it."""
    on_the_side = (plan.p("q_ZH") * plan.x[plan.n :, None]).sum(axis=0)
    trace = 1e-7 * plan.emitted[:, None]
    gone = (plan.now("z") <= trace) & (on_the_side > trace)
    if gone.any() and (at := first(pd.DataFrame(gone, list(plan.model.pollutants), plan.years))):
        yield (
            f"No emission of {at.sector} is left in {at.year}. It cannot fall below 0, and that holds back "
            "the sectors which abate it on the side. Check q_ZH."
        )


def _bursts(plan: Plan) -> Iterator[str]:
    """Without the terminal condition, investment swings at the end of almost every plan."""
    if plan.model.terminal.value != "on":
        return
    table = plan.tables["investment"].iloc[: plan.n]
    table = table[table.mean(axis="columns") > 1e-6 * plan.money]
    change = table.diff(axis="columns").abs().div(table.mean(axis="columns"), axis="index")
    if not table.empty and (at := first(change > BURST, change)):
        yield (
            f"Investment moves in bursts, first in {at.sector} in {at.year}, where it changes by "
            f"{change.at[at.sector, at.year]:.0%} of its average. Quote a sector's investment only as an "
            "average over several years."
        )


def _extremes(plan: Plan) -> Iterator[str]:
    total = plan.total
    for part, whole, text in (
        (
            total["unemployment"],
            plan.p("ls_star"),
            "Unemployment reaches {:.0%} of labour supply in {}. See the limits on W and L.",
        ),
        (
            -total["balance"],
            total["value added"],
            "The deficit on trade reaches {:.0%} of value added in {}, and the plan need not repay it. "
            "See delta_L and delta_L_mean.",
        ),
    ):
        share = part / np.where(whole > 0, whole, np.inf)
        if share.max() > EXTREME:
            yield text.format(share.max(), plan.years[share.argmax()])
