"""A country's codes and currency, and what it takes to go from one currency to another."""

from __future__ import annotations

import pandas as pd

from multisector.economies.shipped import countries, find_country, totals
from multisector.support.errors import InputError

_ISSUERS = {"USD": "USA", "EUR": "DEU"}
_EUROSTAT = {"EL": "GRC", "UK": "GBR"}


def country_code(word: str | None) -> str | None:
    """The shipped country that a word stands for, if any."""
    try:
        return find_country(_EUROSTAT.get(word, word)) if word else None
    except InputError:
        return None


def currency_of(country: str | None) -> str | None:
    return country and countries().loc[country, "currency"]


def per_dollar(currency: str | None, year: int) -> float | None:
    """The price of a US dollar in a year, if it is known."""
    users = countries().query("currency == @currency").index
    issuer = _ISSUERS.get(currency or "", next(iter(users), None))
    rate = totals(issuer)["exchange_rate"].get(year) if issuer else None
    return None if pd.isna(rate) else float(rate or 0)


def exchange(old: str | None, new: str | None, year: int) -> float | None:
    """What an amount in one currency is multiplied by to give another, if that is known."""
    if old == new:
        return 1.0
    before, after = per_dollar(old, year), per_dollar(new, year)
    return after / before if before and after else None
