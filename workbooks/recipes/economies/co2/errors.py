"""How far each rule is off where the truth is known. No country's own truth enters its estimate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from multisector.accounts.economy_tables import HOUSEHOLDS
from workbooks.recipes.economies.co2.fuels import like
from workbooks.recipes.economies.co2.published import (
    FUELS,
    OUTSIDE_EUROPE,
    WITNESSES,
    YEAR,
    Country,
    fuel_use,
)
from workbooks.recipes.economies.co2.rules import (
    ACCOUNTS,
    LAST_YEAR,
    OECD,
    PURCHASES,
    RULES,
    estimate,
    rule_for,
)

EUROPE, ELSEWHERE, RECENT = "Europe, 2016", "Elsewhere, 2016", "DEU, NLD and SWE, 2022"
UNCHANGED, LIKE_OUTPUT = "naive: old shares", "naive: like output"
_BACK = LAST_YEAR[ACCOUNTS]
_STARTS = {ACCOUNTS: 2010, OECD: 2012, PURCHASES: _BACK}
"""The first two are carried over as many years as for the shipped figures."""
_JOINED = ("C16 C17_18", "C24A C24B", "C26 C27 C28", "C29 C301 C302T309", "H52 H53")


def _sector(codes: str) -> str:
    """One of 25 sectors, which every source can fill."""
    code = codes.split()[0]
    if code[0] in "CH":
        return next((group for group in _JOINED if code in group.split()), code)
    return "market services" if "I" <= code[0] <= "N" else "other services" if code[0] > "N" else code[0]


def misses(estimated: pd.Series, true: pd.Series) -> dict[str, float]:
    """In per cent: the errors in the total and for households, the part of the industries' CO2 that is in
    the wrong one of 25 sectors, and the size of the error in the median sector."""
    ours, theirs = (kt.drop(HOUSEHOLDS).groupby(_sector).sum() for kt in (estimated, true))
    return {
        "total": 100 * (estimated.sum() / true.sum() - 1),
        "households": 100 * (estimated[HOUSEHOLDS] / true[HOUSEHOLDS] - 1),
        "misplaced": 50 * (ours / ours.sum() - theirs / theirs.sum()).abs().sum(),
        "median sector": 100 * (ours / theirs - 1)[theirs > 0].abs().median(),
    }


def _attempts(country: Country, known: pd.DataFrame, year: int) -> Iterator[tuple[str, pd.Series]]:
    starts = LAST_YEAR if year == YEAR else _STARTS
    territory = country.territory.sum(axis=1)
    for rule in RULES:
        if rule != ACCOUNTS or rule_for(country) == ACCOUNTS:
            yield rule, estimate(country, known, rule, starts[rule], year).kt.sum(axis=1)
    if rule_for(country) == ACCOUNTS:
        yield UNCHANGED, country.jrc[starts[ACCOUNTS]] * territory[year] / territory[starts[ACCOUNTS]]
    yield LIKE_OUTPUT, like(country.output, territory[year])


def errors(countries: Mapping[str, Country], known: pd.DataFrame) -> pd.DataFrame:
    """The misses by test, rule and country. The tests of 2016 have to make do with the tables of 2022."""
    found = {}
    for code, country in countries.items():
        if code in WITNESSES.values():
            test, year, true = RECENT, YEAR, country.actual
        elif rule_for(country) == ACCOUNTS or (code in OUTSIDE_EUROPE and len(country.broad)):
            test, year, true = ELSEWHERE if code in OUTSIDE_EUROPE else EUROPE, _BACK, country.jrc[_BACK]
        else:
            continue
        for rule, kt in _attempts(country, known, year):
            found[test, rule, code] = misses(kt, true)
    return pd.DataFrame(found).T.rename_axis(["test", "rule", "country"])


def summary(found: pd.DataFrame) -> pd.DataFrame:
    """The mean size of each error over the countries, and the worst country's misplaced part."""
    groups = found.abs().groupby(["test", "rule"], sort=False)
    table = groups.mean().assign(**{"most misplaced": groups["misplaced"].max(), "countries": groups.size()})
    return table.loc[[EUROPE, ELSEWHERE, RECENT]]


def fuel_errors(countries: Mapping[str, Country], known: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """Per cent of CO2 put to the wrong fuel in 2016, by our split and by one national mix for all."""
    found = {}
    for code in ("DEU", "SWE", "RUS"):
        country, true = countries[code], fuel_use(folder, code, _BACK)
        kt = estimate(country, known, rule_for(country), _BACK, _BACK).kt[FUELS]
        ours = pd.DataFrame({codes: kt.loc[codes.split()].sum() for codes in true.index}).T
        naive = pd.DataFrame([country.territory.loc[_BACK, FUELS]] * len(true), true.index)
        weights = true.sum(axis=1)
        found[code] = {
            name: (mix.mul(weights / mix.sum(axis=1), axis=0) - true).abs().sum().sum() * 50 / weights.sum()
            for name, mix in (("split", ours), ("naive: national mix", naive))
        }
    return pd.DataFrame(found).T
