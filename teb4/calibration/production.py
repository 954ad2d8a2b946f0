"""Coefficients of production, investment, imports and labour."""

from __future__ import annotations

from typing import Any

import numpy as np

from multisector.accounts.calibration import Calibrated, Satellite, lines, per
from multisector.support.errors import InputError, Problem
from teb4.calibration.accounts import Accounts

UTILISATION, EXPANSION_MARGIN, VINTAGES = 0.95, 0.02, 15
LEAST_UTILISATION = UTILISATION
"""A lower floor lets plans build capacity that they never need, just to employ labour or to import."""


def flows(base: Accounts, satellite: Satellite) -> Calibrated:
    goods, trade = satellite["role"] == "goods", satellite["role"] == "trade"
    q_MC = per(base.competing_imports, base.consumption)
    consumed, exported = ((1 + q_MC) * base.consumption)[goods].sum(), base.exports[goods].sum()
    for margins, carried in ((base.consumption, consumed), (base.exports, exported)):
        if margins[trade].sum() > 0 and carried == 0:
            text = "trade earns its margins on goods, and no goods are consumed or none exported."
            raise InputError(Problem("satellite", f"{text} Give the role goods to those that make them."))
    observed = {
        "y0": base.value_added.sum(),
        "x0": base.output,
        "c0": base.consumption,
        "e0": base.exports,
    }
    constant = {
        "a": per(base.flows, base.output),
        "r_star": base.given.round(9),
        "q_MI": per(base.imported_inputs, base.output),
        "q_MC": q_MC,
        "q_MN": base.non_competing_imports / base.consumption.sum(),
        "q_CT": per(base.consumption[trade], consumed),
        "q_ET": per(base.exports[trade], exported),
    }
    held = lines(base.source, "assumption: stays as in the base year")
    return {
        **{symbol: (value, base.source) for symbol, value in observed.items()},
        **{symbol: (value, held) for symbol, value in constant.items()},
        **{symbol: satellite.columns[symbol] for symbol in ("role", "investment")},
    }


def capital(base: Accounts, satellite: Satellite, elapsed: Any) -> Calibrated:
    programme = satellite["investment"] == "programme"
    planned, capacity = ~programme, base.output / UTILISATION
    # The domestic capital goods in one unit of the satellite's investment, whatever its valuation.
    mix = base.investment / satellite["capital_formation"].sum()
    imported = base.imported_investment / base.investment.sum()
    growth = satellite["output_growth"]
    growth = np.maximum(growth, max(np.average(growth, weights=base.output), 0))
    path = (1 + growth[programme, None]) ** elapsed
    spending = satellite["capital_formation"][programme, None] * path

    one_mix = lines(base.source, "assumption: all sectors buy the same mix of capital goods")
    valued = lines(satellite.source("capital_formation"), one_mix)
    grows = lines(
        satellite.source("output_growth"),
        "assumption: a programme grows like its sector's output, and at least like total output",
    )
    used = lines(base.source, f"assumption: {UTILISATION:.0%} of capacity is in use in the base year")
    return {
        "w0": (capacity, used),
        "d": (
            np.outer(mix, planned * per(satellite["depreciation"], base.output)),
            lines(satellite.source("depreciation"), valued),
        ),
        "k": (
            np.outer(mix, planned * per(satellite["capital"], capacity)),
            lines(satellite.source("capital"), valued, used),
        ),
        "q_MD": (imported, one_mix),
        "q_MK": (imported, one_mix),
        "w_star": (capacity[programme, None] * path, lines(used, grows)),
        "io_star": (np.outer(mix, spending.sum(axis=0)), lines(valued, grows)),
        "mo_star": (imported * mix.sum() * spending, lines(valued, grows)),
        "omega": (
            (growth[planned] + EXPANSION_MARGIN).round(4),
            lines(
                satellite.source("output_growth"),
                "assumption: growth of the sector's output, or of total output if that is higher, "
                f"plus {100 * EXPANSION_MARGIN:g} points",
            ),
        ),
        "phi": (
            planned * LEAST_UTILISATION,
            lines("paper: 0 under a programme", "assumption: elsewhere, as in the base year"),
        ),
    }


def labour(base: Accounts, satellite: Satellite) -> Calibrated:
    employment = satellite["employment"]
    progress = (np.sqrt(1 + satellite["productivity_growth"].clip(min=0)) - 1).round(5)
    mu0 = mean_productivity(base.output, employment, progress)
    split = lines(
        satellite.source("productivity_growth"),
        "paper: productivity does not decline (section 2.7)",
        "assumption: half of its growth is embodied",
    )
    equal = f"assumption: {VINTAGES} vintages of equal size"
    return {
        "l0": satellite.columns["employment"],
        "lambda_D": (progress, split),
        "lambda_E": (progress, split),
        "mu0": (mu0, lines(base.source, satellite.source("employment"), equal)),
        "alpha": (1 / VINTAGES, equal),
        "theta": (VINTAGES, equal),
    }


def mean_productivity(output: Any, employment: Any, embodied: Any) -> Any:
    """Output per worker is the harmonic mean over equal vintages; (14) of Annex 2 wants the plain mean."""
    average = np.where(employment > 0, per(output, employment), output.sum() / employment.sum())
    vintages = (1 + embodied[:, None]) ** np.arange(VINTAGES)
    return average * vintages.mean(axis=1) * (1 / vintages).mean(axis=1)
