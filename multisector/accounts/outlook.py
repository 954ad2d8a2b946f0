"""The sheet Outlook of the economy workbook."""

from __future__ import annotations

from collections.abc import Iterator
from math import nan

from multisector.accounts.calibration import Calibrated
from multisector.inputs import Inputs
from multisector.inputs.checks import offenders
from multisector.inputs.schema import CheckWarning, IndexSet, Range, Table
from multisector.inputs.schema import Parameter as P
from multisector.support.errors import Problem

DATES = "dates"
SET = IndexSet(DATES, "in the year", may_be_empty=True)
RATES = {
    "labour_growth": "Growth of the labour force",
    "productivity_growth": "Growth of GDP per worker",
    "export_growth": "Growth of export markets",
    "energy_trend": "Change in energy per unit of output",
    "emission_trend": "Change in emission per unit of energy",
}
UNUSUAL = 0.1
"""A rate of this size is more likely a percentage that was typed as a share."""
_PER_YEAR, _RANGE = "share per year", Range(-0.2, 0.2)
TABLES = (
    Table(
        "outlook",
        "Outlook",
        "How the economy grows without new policy",
        tuple(
            P(symbol, (DATES,), meaning, _PER_YEAR, _RANGE, nan, "with the economy")
            if symbol == "export_growth"
            else P(symbol, (DATES,), meaning, _PER_YEAR, _RANGE)
            for symbol, meaning in RATES.items()
        ),
        defines=(DATES,),
        note="Each row gives the rates in one year, and 0.02 is 2%. Between the rows they move in a straight "
        "line, and after the last they stay. You may add and delete rows. new --until 2050 uses this sheet.",
    ),
    Table(
        "drift",
        "Outlook",
        "The drift of demand",
        (P("demand_drift", ("sectors",), "Growth of its share in consumption", _PER_YEAR, _RANGE, 0, "0"),),
    ),
)


COMMON = {
    "labour_growth": 0.0,
    "productivity_growth": 0.015,
    "energy_trend": -0.015,
    "emission_trend": -0.005,
}
"""The rates toward which those of every shipped country move."""
PLAIN: Calibrated = {
    symbol: (rate, "assumption: the plain outlook, a round figure and no estimate for this country")
    for symbol, rate in COMMON.items()
} | {
    "export_growth": (
        nan,
        "assumption: exports grow with the economy, so that the trade balance keeps its share of GDP",
    )
}
"""The outlook of an economy of which nothing is known."""


def is_plain(inputs: Inputs) -> bool:
    """Whether nobody has put other rates in place of the plain outlook's."""
    rates = all((inputs.array(symbol) == rate).all() for symbol, rate in COMMON.items())
    return rates and bool(inputs["export_growth"].isna().all())


def dates_are_years(inputs: Inputs) -> Iterator[Problem]:
    for date in inputs.sets[DATES]:
        if not (str(date).isdecimal() and len(str(date)) == 4):
            yield Problem(
                inputs.place("labour_growth", date), f'"{date}" is no year. Type one, such as 2030.'
            )


def rates_are_plausible(inputs: Inputs) -> Iterator[Problem]:
    for symbol in (*RATES, "demand_drift"):
        rates = inputs.array(symbol)
        for place, what, at in offenders(inputs, symbol, abs(rates) >= UNUSUAL):
            text = f"{what} is {rates[at]:.0%} a year. If you mean {rates[at]:g}%, type {rates[at] / 100:g}."
            yield CheckWarning(place, text)
