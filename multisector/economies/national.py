"""A country's codes and currency, and what it takes to go from one unit of money to another."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from multisector.economies.shipped import countries, find_country, totals
from multisector.importer.wording.units import find_unit
from multisector.support.errors import InputError

_MULTIPLES = {"thousand": 1e3, "million": 1e6, "billion": 1e9, "trillion": 1e12}
_ISSUERS = {"USD": "USA", "EUR": "DEU"}
_EUROSTAT = {"EL": "GRC", "UK": "GBR"}


class Money(NamedTuple):
    """A unit as so many `millions` of a `currency`. Either is None if the unit does not tell."""

    millions: float | None
    currency: str | None


def money(unit: str) -> Money:
    whole = find_unit([unit]).name
    if not (name := whole or find_unit([f"{unit} EUR"]).name):
        return Money(None, None)
    size, words = 1e-6, name.split()
    while words[0].isdigit() or words[0] in _MULTIPLES:
        word = words.pop(0)
        size *= _MULTIPLES.get(word) or int(word)
    code = " ".join(words)
    return Money(float(f"{size:.0e}"), code if whole and len(code) == 3 and code.isupper() else None)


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
