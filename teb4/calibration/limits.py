"""The room that a plan has: limits on demand, the balance of trade and employment."""

from __future__ import annotations

from typing import Any

import numpy as np

from multisector.accounts.calibration import Calibrated, Satellite, lines
from teb4.calibration.accounts import Accounts

CONSUMPTION_MARGINS, EXPORT_MARGINS = (0.005, 0.015), (0.03, 0.02)
"""Below and above the expected growth."""
YEARLY_BALANCE_MARGIN, MEAN_BALANCE_MARGIN = 0.04, 0.02
UNEMPLOYMENT, FRICTION, FASTEST_FALL, SUPPLY_GROWTH = 0.05, 0.03, 0.005, 0.005
INDEX = "per cent of base-year employment"
"""The unit of labour where employment is not known."""
RULES = {
    **{
        f"limits on {name}": f"from {100 * below:g} points below the expected growth to {100 * above:g} above"
        for name, (below, above) in (("consumption", CONSUMPTION_MARGINS), ("exports", EXPORT_MARGINS))
    },
    "balance of trade": f"the base year's, growing like output, give or take {YEARLY_BALANCE_MARGIN:.0%} of "
    f"value added in a year and {MEAN_BALANCE_MARGIN:.0%} on average",
    "labour supply": f"grows {SUPPLY_GROWTH:.1%} a year; unemployment is {UNEMPLOYMENT:.0%} at first, and "
    f"can fall to {FRICTION:.0%} by {100 * FASTEST_FALL:g} points a year",
}


def demand(satellite: Satellite, horizon: int) -> Calibrated:
    def step(column: str) -> Any:
        """(9) and (19) limit a step that is a share of the base year: this one ends where growth would."""
        return ((1 + satellite[column]) ** horizon - 1) / horizon

    limited, programme = satellite["role"] != "trade", satellite["investment"] == "programme"
    found: Calibrated = {}
    for symbol, column, (below, above), given in (
        ("gamma", "consumption_growth", CONSUMPTION_MARGINS, np.zeros_like(programme)),
        ("epsilon", "export_growth", EXPORT_MARGINS, programme),
    ):
        source = lines(
            satellite.source(column),
            f"assumption: from {100 * below:g} points below that growth to {100 * above:g} above",
        )
        if given.any():
            rule = "assumption: under a programme, exports grow as the sector's output did"
            source = lines(source, satellite.source("output_growth"), rule)
        for suffix, margin in (("L", -below), ("U", above)):
            limit = np.where(given, step("output_growth"), step(column) + margin)
            found[f"{symbol}_{suffix}"] = limit[limited].round(4), source
    return found


def balance(base: Accounts, satellite: Satellite, elapsed: Any) -> Calibrated:
    trend = (1 + np.average(satellite["output_growth"], weights=base.output)) ** elapsed
    found: Calibrated = {}
    for suffix, margin, scale in (
        ("", YEARLY_BALANCE_MARGIN, trend),
        ("_mean", MEAN_BALANCE_MARGIN, trend.mean()),
    ):
        room = margin * base.value_added.sum()
        source = lines(
            base.source,
            satellite.source("output_growth"),
            f"assumption: the base year's balance, give or take {margin:.0%} of value added, "
            "growing as total output did",
        )
        found[f"delta_L{suffix}"] = (base.balance - room) * scale, source
        found[f"delta_U{suffix}"] = (base.balance + room) * scale, source
    return found


def labour_market(satellite: Satellite, elapsed: Any) -> Calibrated:
    supply = satellite["employment"].sum() / (1 - UNEMPLOYMENT) * (1 + SUPPLY_GROWTH) ** elapsed
    source = lines(
        satellite.source("employment"),
        f"assumption: {UNEMPLOYMENT:.0%} unemployment at first; supply grows {SUPPLY_GROWTH:.1%} a year",
    )
    # Without the gradual fall, a plan would put all the unemployed to work in its first year.
    friction = np.maximum(UNEMPLOYMENT - FASTEST_FALL * elapsed, FRICTION) * supply
    rule = (
        f"falls from {UNEMPLOYMENT:.0%} of supply to {FRICTION:.0%}, by {100 * FASTEST_FALL:g} points a year"
    )
    return {
        "ls_star": (supply, source),
        "uf_star": (friction, f"assumption: {rule}"),
        "l_star": (supply - friction, "assumption: work for all but the frictionally unemployed"),
    }
