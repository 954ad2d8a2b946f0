"""From an economy's baseline to the trends of final demand and of the technologies."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from dimitri.calibration.accounts import Accounts
from dimitri.inputs.parameters import PAPER_WEIGHTS
from dimitri.inputs.trends import compounded
from multisector.accounts.baseline import Baseline, baseline
from multisector.accounts.calibration import Calibrated, lines, per, table_source
from multisector.accounts.economy import Economy
from multisector.accounts.economy_tables import HOUSEHOLDS
from multisector.inputs import Array
from multisector.support.errors import InputError

USES = ("households", "government", "exports", "stocks")
"""The economy's names for the categories of final demand."""
GROWTH_YEARS = 40
"""g is the growth over so many years whatever the horizon, which therefore changes no year's results."""


def steady_growth(economy: Economy, path: Baseline) -> Calibrated:
    """g is each sector's mean growth ahead, so that the base year's share of investment keeps up with it."""
    with suppress(InputError):  # an outlook need not hold beyond the horizon
        path = baseline(economy, path.years[0] + GROWTH_YEARS)
    x, years = path.output.to_numpy(), len(path.years) - 1
    some = (x[:, 0] > 0) & (x[:, -1] > 0)
    g = np.where(some, per(x[:, -1], x[:, 0]), 1) ** (1 / years) - 1
    gdp = path.index.loc["gdp"].to_numpy()
    recent = (1 + g) * gdp[1] / gdp[-1] ** (1 / years) - 1
    return {
        "g": (g, f"assumption: the baseline's mean growth of output over {years} years"),
        "gx0": (
            np.tile(recent[:, None], len(PAPER_WEIGHTS)),
            "assumption: g, at the first year's pace of GDP",
        ),
    }


def demand(base: Accounts, economy: Economy, path: Baseline) -> Calibrated:
    """y is left blank wherever a factor for the category and a rate for the sector can stand for it."""
    table, years = economy.table, len(path.years) - 1
    consumed = per((table.final_uses + table.imported_final_uses).sum(), table.final_uses.sum())
    found: Calibrated = {
        "y0": (base.demand, table_source(table)),
        "consumed": (
            [dict(zip(table.final_uses, consumed, strict=True))[use] for use in USES[:2]] + [0, 0],
            lines(table_source(table), "assumption: imports keep their share in consumption"),
        ),
    }
    if "demand_growth" in base.satellite.given:
        rates, source = base.satellite.columns["demand_growth"]
        return found | {"y": (np.nan, source), "y_drift": (np.tile(rates, (len(USES), 1)), source)}

    index = np.array([path.final_uses[use].to_numpy()[:, 1:] for use in USES])
    home = path.index.loc["home_demand"].to_numpy()[1:]
    drift = np.outer([1, 1, 0, 0], economy.inputs.array("demand_drift"))
    factor = np.vstack([(index / compounded(drift, years))[:-1, 0], home])
    own = table.final_uses[list(USES)].to_numpy().T
    levels = own[..., None] * index + (base.demand - own)[..., None] * home
    implied = base.demand[..., None] * factor[:, None] * compounded(drift, years)
    follows = np.isclose(levels, implied, rtol=1e-9, atol=1e-9 * base.output.sum()).all(axis=2, keepdims=True)
    return found | {
        "y": (np.where(follows, np.nan, levels), path.source),
        "y_factor": (factor, path.source),
        "y_drift": (drift, path.source),
    }


def technology_trends(base: Accounts, economy: Economy, path: Baseline) -> Calibrated:
    """Jobs per unit of output fall so that employment follows the labour force. Processes emit as before."""
    x, index, extra = path.output.to_numpy(), path.index.iloc[:, 1:], base.satellite
    jobs = per(extra["employment"], base.output) @ x
    energy = index.loc["energy_intensity"].to_numpy()
    factors: Mapping[str, Array] = {
        "employment": index.loc["labour"].to_numpy() * jobs[0] / jobs[1:],
        "energy": energy,
        "emission": energy * index.loc["emission_intensity"].to_numpy(),
    }
    rows = [(row, role) for row, role, _ in base.rows.values()]
    factor = np.array([factors[role] for _, role in rows])
    process = economy["from_process"].reindex([row for row, _ in rows], fill_value=0.0)
    at_home = process[[HOUSEHOLDS]].to_numpy()
    is_emission = np.array([[role == "emission"] for _, role in rows])
    return {
        "V_factor": (factor, path.source),
        "V_exempt": (
            process[economy.table.sectors].to_numpy(),
            lines(economy.source("from_process"), "assumption: emissions from processes have no trend"),
        ),
        "h_factor": (np.where(is_emission, at_home + (1 - at_home) * factor, 1), path.source),
    }
