"""The rule for capacities, capital coefficients and financial limits (see docs/dimitri-data.md)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from dimitri import start
from dimitri.calibration.accounts import Accounts
from dimitri.calibration.satellite import KINDS, PAST_GROWTH
from multisector.calibration import Calibrated, Satellite, lines, per
from multisector.inputs import Inputs

LEAD_TIMES, LIVES = (5, 2, 2), (40, 12, 8)


def durations(base: Accounts) -> Calibrated:
    """Lead times, lives and past growth: all that the steady-growth start needs."""
    extra, sectors = base.satellite, len(base.output)
    past = [extra[name] if name in extra.given else np.full(sectors, np.nan) for name in PAST_GROWTH]
    steady = "assumption: where blank, steady growth"
    return {
        "theta": (np.tile(LEAD_TIMES, (sectors, 1)), "paper: below equation (4)"),
        "dep": (np.tile(LIVES, (sectors, 1)), "assumption: round figures, the same for all sectors"),
        "longest_life": (max(LIVES), "assumption: the life of buildings"),
        "kappa": extra.columns["technology_in"],
        "g": extra.columns["output_growth"],
        "gx0": (np.transpose(past), extra.source(*(n for n in PAST_GROWTH if n in extra.given)) or steady),
    }


def capital(years: Sequence[Accounts], inputs: Inputs, source: str) -> Calibrated:
    """B, B_M and alpha from the accounts of `years`, for `inputs` that hold all the rest."""
    extra = years[0].satellite
    domestic, imported = (sum(bought) for bought in zip(*(purchases(y, extra) for y in years), strict=True))
    steady = per((start.capacity(inputs) * start.age_profile(inputs)[:, :, 0]).T, years[0].output)
    installed = steady * sum(year.output for year in years)
    user = [inputs.sets["sectors"].index(sector) for sector in inputs.array("sector_of")]
    shares = spending_shares(years, inputs)
    limit = np.where(np.isnan(shares).any(axis=0), np.inf, shares.max(axis=0))

    mix = "assumption: all sectors buy the same mix of products within a kind"
    split = extra.source("supplies") if "supplies" in extra.given else "assumption: kinds have fixed shares"
    bought = lines(source, extra.source(*KINDS), split, mix)
    needed = lines(bought, "assumption: that investment is what steady growth at g takes")
    return {
        "B": (per(domestic, installed[:, None, :])[:, :, user], needed),
        "B_M": (per(imported, installed)[:, user], needed),
        "alpha": (limit.T, lines(bought, "assumption: the highest share observed; no limit after a loss")),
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


def spending_shares(years: Sequence[Accounts], inputs: Inputs) -> Any:
    """Domestic capital goods bought per unit of the resources in (5), by year, kind and sector.

    NaN where a sector had no resources, so that its investment says nothing about a limit.
    """
    before = [years[0].output / (1 + inputs.filled("gx0")[:, 0]), *(year.output for year in years[:-1])]
    resources = np.array([per(y.surplus, y.output) * x for y, x in zip(years, before, strict=True)])[:, None]
    spent = np.array([purchases(year, years[0].satellite)[0].sum(axis=1) for year in years])
    return np.where(resources > 0, per(spent, resources), np.nan)
