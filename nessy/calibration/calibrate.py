"""From an input-output table and satellite data to the inputs of NESSY."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from multisector.accounts.calibration import (
    Calibrated,
    Satellite,
    calibrated_inputs,
    lines,
    per,
    table_source,
)
from multisector.accounts.iotable import IOTable
from multisector.accounts.pollutants import Pollutant
from multisector.inputs import About, Inputs
from multisector.inputs.horizon import horizon_problems
from multisector.support.errors import InputError, Problem
from nessy.calibration.accounts import Accounts, accounts
from nessy.calibration.satellite import HOUSEHOLDS, POLLUTANTS, complete
from nessy.inputs.parameters import SCHEMA
from nessy.inputs.symbols import FLOW

FASTEST_GROWTH = 0.2
FIXED = "the coefficients stay as in the base year"
UNIT = "thousand tonnes"
CONSTANT_RETURNS = "assumption: constant returns to scale"


def calibrate(
    table: IOTable,
    satellite: pd.DataFrame | None = None,
    *,
    sources: Mapping[str, str] | None = None,
    horizon: int = 20,
    growth: float = 0.02,
    district: str = "Region",
) -> Inputs:
    """The work of `nessy.calibrate`, which describes the arguments."""
    check_options(horizon, growth)
    base, extra = accounts(table), complete(table, satellite, sources or {}, growth)
    found, about = projection(table, base, extra, horizon, growth)
    emitted = {name: _pollutant(extra, name) for name in POLLUTANTS if name in extra.given}
    if emitted:
        found |= flows(base, emitted) | {"indicator_unit": (UNIT, "paper: section 6")}
    sets = {"districts": [district], "sectors": table.sectors, "indicators": list(emitted)}
    return calibrated_inputs(SCHEMA, sets, found, about, extra, base.notes)


def projection(
    table: IOTable, base: Accounts, extra: Satellite, horizon: int, growth: float
) -> tuple[Calibrated, About]:
    """The basic model, (1) to (3)."""
    source = table_source(table)
    trend = growth, f"assumption: growth of {100 * growth:g}% a year"
    found: Calibrated = {
        "base_year": (table.year, source),
        "last_year": (table.year + horizon, "assumption: the horizon"),
        "X0": ([base.X], source),
        "C0": ([base.C], source),
        "S0": ([base.S], source),
        "A": ([base.A], lines(source, f"assumption: {FIXED}")),
        **dict.fromkeys(("g_I", "g_S", "g_C"), trend),
        **_production(base, extra, source, horizon, growth),
    }
    labour = {} if "employment" in extra.given else {"labour": "per cent of base-year employment"}
    about = About(
        f"A projection for {table.year}-{table.year + horizon}",
        f"Calibrated on {table.source}, in prices of {table.year}.",
        {"money": table.unit, **labour},
        table.source,
    )
    return found, about


def _production(base: Accounts, extra: Satellite, source: str, horizon: int, growth: float) -> Calibrated:
    """Equations (2) and (3): assets, and Cobb-Douglas functions with constant returns."""
    total, mu, alpha = base.investment.sum(), extra["depreciation"], extra["capital_share"]
    I0 = total * extra["investment"] / extra["investment"].sum()
    producing = base.X > 0
    steady = I0 / (mu + growth)
    K0 = extra.default("capital", steady, "fixed assets are investment over depreciation plus growth")
    K_last = steady * (1 + growth) ** horizon + (K0 - steady) * (1 - mu) ** horizon
    log_K = np.log(K_last / np.where(K0 > 0, K0, 1), out=np.zeros(len(K0)), where=(K0 > 0) & (K_last > 0))
    residual = np.log1p(growth) - alpha * log_K / horizon - (1 - alpha) * np.log1p(extra["labour_growth"])
    rule = "technical progress makes capacity grow as fast as investment over the horizon"
    gamma = extra.default("technical_progress", residual * producing, rule)
    mix = np.tile(base.investment[:, None] / total, len(I0))
    return {
        "I0": ([I0], lines(source, extra.source("investment"))),
        "K0": ([K0], extra.source("capital")),
        "L0": ([extra["employment"]], extra.source("employment")),
        "g_L": ([extra["labour_growth"]], extra.source("labour_growth")),
        "mu": ([mu], extra.source("depreciation")),
        "alpha": ([alpha * producing], extra.source("capital_share")),
        "beta": ([(1 - alpha) * producing], lines(extra.source("capital_share"), CONSTANT_RETURNS)),
        "gamma": ([gamma], extra.source("technical_progress")),
        "D": ([mix], lines(source, "assumption: all sectors buy the same mix of capital goods")),
    }


def _pollutant(extra: Satellite, name: str) -> Pollutant:
    households = extra.outside(HOUSEHOLDS, name) * (HOUSEHOLDS not in extra.sectors)
    return Pollutant(extra[name], households, UNIT, extra.source(name))


def flows(base: Accounts, emitted: Mapping[str, Pollutant]) -> Calibrated:
    """Flows of pollution with fixed coefficients. Households' follow their total consumption."""
    whose = lines(*(pollutant.source for pollutant in emitted.values()))
    source = lines(whose, f"assumption: {FIXED}")
    sectors = np.array([pollutant.sectors for pollutant in emitted.values()])
    households = np.array([pollutant.households for pollutant in emitted.values()])
    per_product = np.tile(per(households, base.C.sum())[:, None], len(base.C))
    return {
        "kind": (FLOW, "paper: equation (11)"),
        "indicator_unit": ([pollutant.unit for pollutant in emitted.values()], whose),
        "R0": ([sectors.sum(axis=1) + households], whose),
        "E": ([per(sectors, base.X)], source),
        "EC": ([per_product], lines(source, "assumption: households' emissions follow total consumption")),
    }


def check_options(horizon: int, growth: float) -> None:
    problems = list(horizon_problems(horizon))
    if not (isinstance(growth, int | float) and 0 <= growth <= FASTEST_GROWTH):
        text = f"it is {growth!r}. Give a rate from 0 to {FASTEST_GROWTH}, such as 0.02."
        problems.append(Problem("growth", text))
    if problems:
        raise InputError(problems)
