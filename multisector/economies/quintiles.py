"""Households by income quintile, in the shipped economies whose budget survey is at hand."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import pandas as pd

from multisector.accounts.calibration import Calibrated

FILE = Path(__file__).with_name("data") / "quintiles.csv"
"""`workbooks.recipes.economies.households` computes it."""
SURVEY_YEAR = 2015
"""The survey of 2020 fell in the pandemic, and lacks two of the countries."""
QUINTILES = ["Poorest fifth", "Second fifth", "Middle fifth", "Fourth fifth", "Richest fifth"]
SPENDING = [0.10, 0.14, 0.18, 0.24, 0.34]
"""Each quintile's assumed part of all spending."""
ASSUMED = {
    "labour_share": (0.04, 0.10, 0.17, 0.26, 0.43),
    "capital_share": (0.04, 0.08, 0.12, 0.20, 0.56),
    "transfer_share": (0.22, 0.23, 0.20, 0.18, 0.17),
    "saving_rate": (0.0, 0.02, 0.05, 0.10, 0.20),
}
CREDIT = (
    "Budget shares by income quintile: Eurostat (hbs_str_t223), free to use with credit. They were changed, "
    "and Eurostat is not responsible for the result."
)


@cache
def _shares() -> pd.DataFrame:
    return pd.read_csv(FILE, index_col=["country", "sector"])


def quintiles(code: str) -> Calibrated:
    """The groups' figures with their sources, in the standard grouping; none without a survey."""
    if code not in _shares().index.unique("country"):
        return {}
    shares = _shares().xs(code)
    spending = (
        f"estimate: Eurostat's budget shares by income quintile in {SURVEY_YEAR}, with each product bought "
        "as the purposes that it mainly serves are\n"
        f"assumption: the quintiles do {', '.join(f'{share:.0%}' for share in SPENDING)} of all spending"
    )
    rule = "assumption: round figures, the same in every country; the survey has no incomes or saving"
    found: Calibrated = {symbol: (list(values), rule) for symbol, values in ASSUMED.items()}
    return found | {"spending_share": (shares.div(shares.sum(axis="columns"), axis="index"), spending)}
