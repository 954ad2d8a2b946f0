"""The rule: a country's usual growth, held within bounds, fades toward a rate that is common to all.

The constants are judgements. They were fixed before the back-test was first run, and are not fitted to it.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from multisector.accounts.outlook import COMMON
from multisector.economies.outlooks import HALF_LIFE, PAST
from multisector.economies.shipped import YEAR, countries
from workbooks.recipes.economies.outlook.history import growth, history

DATES = (YEAR + 1, 2030, 2040, 2050)
CATCHING_UP = 0.02
"""Productivity closes at most this share of its gap to the United States in a year, in logarithms."""
BOUNDS = {"at_work": (-0.005, 0.005), "energy_trend": (-0.03, 0.0), "emission_trend": (-0.015, 0.0)}


def outlook(levels: pd.DataFrame, base: int, dates: tuple[int, ...]) -> pd.DataFrame:
    """Rates by date, from nothing after `base` but the population. Without a past, the common rate holds."""
    past = growth(levels).loc[base - PAST + 1 : base]
    behind = max(0.0, -np.log(levels.loc[base, "standing"]))
    bounds = BOUNDS | {"productivity_growth": (0.0, COMMON["productivity_growth"] + CATCHING_UP * behind)}
    left = 0.5 ** ((np.array(dates) - base) / HALF_LIFE)
    rates = pd.DataFrame(index=list(dates))
    for name, (low, high) in bounds.items():
        common, known = COMMON.get(name, 0.0), past[name].dropna()
        own = np.clip(known.median(), low, high) if len(known) else common
        rates[name] = common + (own - common) * left
    rates["labour_growth"] = (1 + rates.pop("at_work")) * _smoothed(levels["working_age"], base, dates) - 1
    return rates[list(COMMON)]


def _smoothed(people: pd.Series, base: int, dates: tuple[int, ...]) -> np.ndarray:
    """Factors of growth at the dates. Straight lines between them arrive at the last date's population."""
    yearly = np.log(people).diff().loc[base + 1 : dates[-1]]
    weights = np.array([np.interp(yearly.index, dates, row) for row in np.eye(len(dates))])
    return np.exp(weights @ yearly.to_numpy() / weights.sum(axis=1))


def build(data: Path) -> pd.DataFrame:
    """By country and year, the observed rates up to the shipped year, and then the rule's."""
    rates = {}
    for country in countries().index:
        levels = history(data, country)
        observed = growth(levels).loc[:YEAR, list(COMMON)].dropna(how="all")
        rates[country] = pd.concat([observed, outlook(levels, YEAR, DATES)])
    return pd.concat(rates, names=["country", "year"]).round(4) + 0.0
