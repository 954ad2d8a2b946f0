"""The room that a plan has: limits on demand, the balance of trade and employment."""

from __future__ import annotations

from typing import Any

import numpy as np

from teb4.calibration import Calibrated, lines
from teb4.calibration.accounts import Accounts
from teb4.calibration.satellite import Satellite

CONSUMPTION_MARGINS, EXPORT_MARGINS = (0.005, 0.015), (0.03, 0.02)
"""Below and above the expected growth."""
YEARLY_BALANCE_MARGIN, MEAN_BALANCE_MARGIN = 0.04, 0.02
UNEMPLOYMENT, FRICTION, SUPPLY_GROWTH = 0.05, 0.03, 0.005


def demand(satellite: Satellite, horizon: int) -> Calibrated:
    limited = satellite["role"] != "trade"
    exporting = satellite["investment"] != "programme"
    found: Calibrated = {}
    for symbol, column, (below, above), free in (
        ("gamma", "consumption_growth", CONSUMPTION_MARGINS, True),
        ("epsilon", "export_growth", EXPORT_MARGINS, exporting),
    ):
        # (9) and (19) limit a step that is a share of the base year: this one ends where growth would.
        step = ((1 + satellite[column]) ** horizon - 1) / horizon
        source = lines(
            satellite.source(column),
            f"assumption: from {100 * below:g} points below that growth to {100 * above:g} above",
            "assumption: constant under a programme" if symbol == "epsilon" and not exporting.all() else "",
        )
        found[f"{symbol}_L"] = np.where(free, step - below, 0)[limited].round(4), source
        found[f"{symbol}_U"] = np.where(free, step + above, 0)[limited].round(4), source
    return found


def balance(base: Accounts) -> Calibrated:
    found: Calibrated = {}
    for suffix, margin in (("", YEARLY_BALANCE_MARGIN), ("_mean", MEAN_BALANCE_MARGIN)):
        room = margin * base.value_added.sum()
        source = lines(base.source, f"assumption: {margin:.0%} of value added either side of the base year")
        found[f"delta_L{suffix}"] = base.balance - room, source
        found[f"delta_U{suffix}"] = base.balance + room, source
    return found


def labour_market(satellite: Satellite, elapsed: Any) -> Calibrated:
    supply = satellite["employment"].sum() / (1 - UNEMPLOYMENT) * (1 + SUPPLY_GROWTH) ** elapsed
    source = lines(
        satellite.source("employment"),
        f"assumption: {UNEMPLOYMENT:.0%} unemployment at first; supply grows {SUPPLY_GROWTH:.1%} a year",
    )
    return {
        "ls_star": (supply, source),
        "uf_star": (FRICTION * supply, f"assumption: {FRICTION:.0%} of supply"),
        "l_star": ((1 - FRICTION) * supply, "assumption: work for all but the frictionally unemployed"),
    }
