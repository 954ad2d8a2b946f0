"""The rule for capacities, capital coefficients and financial limits (see docs/dimitri.md).

Each sector is on a path of steady growth on which its resources, not its plans, set its investment.
"""

from __future__ import annotations

from typing import Any, Literal

import numpy as np

from dimitri.calibration.accounts import Accounts
from dimitri.calibration.satellite import KINDS
from dimitri.inputs import steady_growth
from dimitri.inputs.parameters import PAPER_WEIGHTS
from multisector.accounts.calibration import Calibrated, Satellite, lines, per
from multisector.inputs import Inputs

MEANINGS = ("Buildings", "Machines", "Means of transport")
LEAD_TIMES, LIVES = (5, 2, 2), (40, 12, 8)
Funding = Literal["none", "losses", "every shortfall"]
"""Which sectors get funds from outside. With none, as in the back-test, a loss leaves alpha blank."""
CAPACITY = 0.85
"""The share that a sector has of the capacity that it would build without a financial limit."""


def durations(base: Accounts) -> Calibrated:
    """The kinds with their lead times and lives, and how sectors plan and have grown."""
    sectors = len(base.output)
    return {
        "kind_meaning": (MEANINGS, "paper: below equation (3)"),
        "w": (PAPER_WEIGHTS, "paper: equation (6)"),
        "theta": (np.tile(LEAD_TIMES, (sectors, 1)), "paper: below equation (4)"),
        "dep": (np.tile(LIVES, (sectors, 1)), "assumption: round figures, the same for all sectors"),
        "longest_life": (max(LIVES), "assumption: the life of buildings"),
        "kappa": base.satellite.columns["technology_in"],
        "g": base.satellite.columns["output_growth"],
    }


def capital(base: Accounts, inputs: Inputs, source: str, funding: Funding) -> Calibrated:
    """c0, B, B_M, alpha and funds, for `inputs` that hold all the rest."""
    extra = base.satellite
    domestic, imported = purchases(base, extra)
    last_output, spent = base.output / (1 + inputs.filled("gx0")[:, 0]), domestic.sum(axis=(0, 1))
    lacking = (per(spent, last_output) - per(base.surplus, base.output)).clip(min=0)
    funded = {"none": False, "losses": base.surplus <= 0, "every shortfall": True}[funding]
    funds = np.where(funded & (spent > 0), lacking, 0)
    shares = spending_shares(base, last_output, extra, funds)
    limited, otherwise = ~np.isnan(shares), "none after a loss"
    if funding != "none":
        shares, otherwise = np.where(limited, shares, 1), "1 where nothing was bought"
    capacity = steady_growth.capacity(inputs) * np.where(limited, CAPACITY, 1)
    installed = (capacity * steady_growth.age_profile(inputs)[:, :, 0]).T
    user = [inputs.sets["sectors"].index(sector) for sector in inputs.array("sector_of")]

    mix = "assumption: all sectors buy the same mix of products within a kind"
    split = extra.source("supplies") if "supplies" in extra.given else "assumption: kinds have fixed shares"
    bought = lines(source, extra.source(*KINDS), split, mix)
    needed = lines(bought, "assumption: that investment is what steady growth at g takes")
    short = (
        f"assumption: under a financial limit, {CAPACITY:.0%} of what steady growth at g calls for. This "
        "makes the limit bind, and puts utilisation above 1: read its changes, not its level"
    )
    outside = lines(bought, "assumption: what the base year's surplus lacked to pay for investment")
    return ({"funds": (funds, outside)} if funds.any() else {}) | {
        "c0": (capacity, short),
        "B": (per(domestic, installed[:, None, :])[:, :, user], needed),
        "B_M": (per(imported, installed)[:, user], needed),
        "alpha": (shares, lines(bought, f"assumption: the base year's share is the limit; {otherwise}")),
    }


def purchases(year: Accounts, roles: Satellite) -> tuple[Any, Any]:
    """Domestic capital goods by kind, product and user, and imported ones by kind and user."""
    if "supplies" in roles.given:
        of_kind = np.array([roles["supplies"] == kind for kind in KINDS], dtype=float)
    else:
        of_kind = np.outer(list(KINDS.values()), np.ones(len(year.output)))
    users = np.array([year.satellite[kind] / year.satellite[kind].sum() for kind in KINDS])
    domestic = (of_kind * year.investment)[:, :, None] * users[:, None, :]
    return domestic, (of_kind @ year.imported_investment)[:, None] * users


def spending_shares(year: Accounts, last_output: Any, roles: Satellite, funds: Any = 0) -> Any:
    """Domestic capital goods bought per unit of the resources in (5) and of `funds`, by sector and kind.

    NaN where there were no resources or no such purchases, so that the year says nothing about a limit.
    """
    resources = ((per(year.surplus, year.output) + funds) * last_output)[:, None]
    spent = purchases(year, roles)[0].sum(axis=1).T
    return np.where((resources > 0) & (spent > 0), per(spent, resources), np.nan)
