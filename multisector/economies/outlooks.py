"""The outlook of a shipped country, for any base year."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from multisector.accounts.calibration import Calibrated, lines
from multisector.accounts.outlook import COMMON, UNUSUAL

FILE = Path(__file__).with_name("data") / "outlook.csv"
"""`workbooks.recipes.economies.outlook` computes it: observed rates to 2022, and then the rule's."""
OBSERVED = 2022
PAST, HALF_LIFE = 10, 15
"""The years over which a country's usual growth is taken, and those in which half its lead or lag goes."""
FOOD = frozenset({1, 2, 3, 10, 11, 12})
"""The divisions of ISIC whose share in consumption falls as incomes rise."""
FOOD_ELASTICITY = 0.5
CREDIT = "Population: United Nations, World Population Prospects 2024, medium variant, CC BY 3.0 IGO."
_WHOSE = {
    "labour_growth": "the UN's population aged 15 to 64, and the share of it at work (Penn World Table)",
    "productivity_growth": "real GDP per worker (Penn World Table)",
    "energy_trend": "energy per unit of GDP (derived from the Global Carbon Budget and Ember)",
    "emission_trend": "CO2 from fuels (Global Carbon Budget) per unit of that energy",
}


@cache
def _rates() -> pd.DataFrame:
    return pd.read_csv(FILE, index_col=["country", "year"])


def outlook(code: str, base: int, is_food: Iterable[bool]) -> tuple[Calibrated, list[str]]:
    """The rates with their sources, and their years. `is_food` tells for each sector whether it makes food.

    From an earlier base year, the rates up to 2022 are the means of what has been observed since.
    Where those are extreme, as after a single year of war, the rule starts at once.
    """
    known = _rates().xs(code)
    ahead, since = known.loc[OBSERVED + 1 :], known.loc[base + 1 : OBSERVED]
    mean = np.expm1(np.log1p(since).mean())
    if is_observed := bool((mean.abs() < UNUSUAL).all()):
        first = dict.fromkeys((base + 1, OBSERVED), mean)
    else:
        first = {base + 1: ahead.apply(lambda rates: np.interp(base + 1, rates.index, rates))}
    rows = pd.concat([pd.DataFrame(first).T, ahead.loc[base + 2 :]])
    found: Calibrated = {}
    for symbol, whose in _WHOSE.items():
        trend = "The share's median change" if symbol == "labour_growth" else "Its median change"
        source = (
            f"estimate: from {whose}. {trend} in {OBSERVED - PAST + 1}-{OBSERVED}, held within bounds, "
            f"moves halfway to {COMMON[symbol]:.1%} every {HALF_LIFE} years"
        )
        if base < OBSERVED and not is_observed:
            source = lines(f"assumption: the change to {OBSERVED} was extreme, and is passed over", source)
        if is_observed:
            start = since[symbol].first_valid_index() - 1
            source = lines(f"estimate: up to {OBSERVED}, the mean change observed since {start}", source)
        found[symbol] = rows[symbol].round(4).to_numpy(), source
    richer = np.interp(range(base + 1, rows.index[-1] + 1), rows.index, rows["productivity_growth"]).mean()
    found["demand_drift"] = (
        [round((FOOD_ELASTICITY - 1) * richer, 4) if food else 0 for food in is_food],
        f"assumption: demand for farm products and food grows by {FOOD_ELASTICITY:g}% for each 1% of GDP per "
        "worker (Engel's law), and other products keep their proportions",
    )
    return found, [str(year) for year in rows.index]
