"""Three rules for the CO2 that each emitter gets from combustion, and their scaling to national totals."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from multisector.accounts.economy_tables import HOUSEHOLDS
from workbooks.recipes.economies.co2.fuels import (
    CARRIERS,
    ON_THE_ROAD,
    POWER,
    by_fuel,
    like,
    processes,
    stations,
)
from workbooks.recipes.economies.co2.published import FUELS, OUTSIDE_EUROPE, YEAR, Country

ACCOUNTS, OECD, PURCHASES = RULES = ("accounts", "OECD", "purchases")
LAST_YEAR = {ACCOUNTS: 2016, OECD: 2018, PURCHASES: 2021}
"""Of the figures that each rule starts from."""

# Assumptions, all of them.
STEEL = 4
"""A dollar of iron and steel emits so many times as much as one of other metals."""
AT_HOME = 0.05
"""The part of the territory's oil that ships and aircraft burn, if that is under half of what they emit."""
FLYING = 0.85
"""Aviation in 2022, against the years before the pandemic."""
FEEDSTOCK = 0.5
"""The most kt per million USD that chemicals and metals emit from fuel which is not burnt for energy."""
BAND = {ACCOUNTS: 5, OECD: 3}
"""An industry stays within this factor of what its output and purchases suggest."""
CARRIER_BAND = 3
CEILING = 5
"""Nor does any but power burn more than this, in kg per USD of output."""
LEAST_BY_HOUSEHOLDS = 0.2
"""Of the CO2 from buildings and transport. Bulgaria and Luxembourg, the lowest in Europe, have a quarter."""

_ENERGY = ["B05", "B06", "C19"]
_HEAVY = ["C20", "C24A", "C24B"]
_UNSPECIFIED = ["C22", "C31T33"]
"""Where the OECD seems to put unspecified industry: Saudi rubber and plastics get 58 Mt."""


@dataclass(frozen=True)
class Estimate:
    kt: pd.DataFrame
    """By emitter, from coal, oil, gas and processes."""
    held: pd.Series
    """What the band added to each industry's published figure, or took from it."""


def rule_for(country: Country) -> str:
    """The best rule that the country's statistics allow."""
    if len(country.jrc) and country.code not in OUTSIDE_EUROPE:
        year = LAST_YEAR[ACCOUNTS]
        # Foreigners cannot have bought more fuel than all transport did.
        if -_beyond_territory(country, year) < country.broad.loc[year, "transport"]:
            return ACCOUNTS
    return OECD if len(country.oecd) else PURCHASES


def _beyond_territory(country: Country, year: int) -> float:
    """What the accounts have on land, less the territory's total."""
    return float(country.jrc[year].drop(CARRIERS).sum() - country.territory.loc[year].sum())


def _broad_sector(code: str) -> str:
    if code in (POWER, *_ENERGY):
        return "electricity_heat"
    # Builders burn their fuel in vehicles, and should not get what heavy industry leaves unspecified.
    return "manufacturing_construction" if code[0] in "BC" else "rest"


def _at_home(country: Country, carriers: pd.Series, year: int) -> float:
    return float(min(AT_HOME * country.territory.loc[year, "oil"], carriers.sum() / 2))


def _combustion(country: Country, year: int) -> float:
    """On the territory, as the energy statistics have it."""
    return float((country.broad if len(country.broad) else country.territory[FUELS]).loc[year].sum())


def _published(country: Country, rule: str, year: int, weights: pd.Series) -> pd.Series:
    """A year's combustion by emitter. What is published for several industries is split like `weights`."""
    burnt = pd.Series(0.0, country.output.index)
    for codes, kt in (country.jrc if rule == ACCOUNTS else country.oecd)[year].items():
        among = weights[str(codes).split()]
        # What belongs to an industry that has closed since is left to the scaling to national totals.
        burnt[among.index] += like(among, max(kt, 0) if among.any() else 0)
    if rule == ACCOUNTS:
        return (burnt - processes(country, year)).clip(lower=0.2 * burnt)
    industries = burnt.drop(CARRIERS).sum() + _at_home(country, burnt[CARRIERS], year)
    least = country.broad.loc[year, ["buildings", "transport"]].sum() if len(country.broad) else 0
    burnt[HOUSEHOLDS] = max(_combustion(country, year) - industries, LEAST_BY_HOUSEHOLDS * least)
    return burnt


def _trends(country: Country, start: int, end: int) -> pd.Series:
    """The growth of each emitter's broad sector. The making of fuels has no series, and is held constant."""
    codes = country.output.index
    if not len(country.broad):
        return pd.Series(1.0, codes)
    broad = country.broad.assign(mixed=lambda b: b["buildings"] + ON_THE_ROAD * b["transport"])
    growth = broad.loc[end] / broad.loc[start]
    follows = dict.fromkeys("BCF", "manufacturing_construction") | dict.fromkeys("AH", "transport")
    trends = pd.Series([growth[follows.get(code[0], "mixed")] for code in codes], codes)
    trends[HOUSEHOLDS], trends[[*_ENERGY, *CARRIERS]] = growth["mixed"], 1.0
    return trends


def _power(country: Country, kt: float, start: int, end: int) -> float:
    """Electricity follows the generation mix. What it does not explain is heat, and is held constant."""
    before, after = stations(country, start).sum(), stations(country, end).sum()
    return float(kt + (after - before) * (min(kt / before, 1) if before else 1))


def _carried(country: Country, rule: str, start: int, end: int, weights: pd.Series) -> pd.Series:
    burnt = _published(country, rule, start, weights)
    carried = burnt * _trends(country, start, end)
    carried[POWER] = _power(country, burnt[POWER], start, end)
    carried["H51"] *= FLYING if end > 2019 else 1
    return carried


def _size(country: Country) -> pd.Series:
    """The geometric mean of output and fuel purchases, with a floor for those who are shown to buy none."""
    return (country.output * (country.purchases + 0.002 * country.output)) ** 0.5


def intensities(countries: Iterable[Country]) -> pd.DataFrame:
    """Combustion per unit of size, by emitter, in each country that has figures by industry."""
    found = {}
    for country in countries:
        if (rule := rule_for(country)) != PURCHASES:
            weights = country.output.copy()
            weights["C24A"] *= STEEL
            carried = _carried(country, rule, LAST_YEAR[rule], LAST_YEAR[PURCHASES], weights)
            if rule == OECD:
                carried[_UNSPECIFIED] = np.nan
            found[country.code] = carried / _size(country).where(country.output > 0)
    return pd.DataFrame(found)


def _from_purchases(country: Country, usual: pd.Series, year: int) -> pd.Series:
    """Spread each broad sector's total like what its emitters would emit in the median country."""
    broad, land = country.broad.loc[year].copy(), usual.drop(CARRIERS)
    broad["rest"] = broad[["buildings", "other_fuel_combustion", "transport"]].sum()
    broad["rest"] -= _at_home(country, usual[CARRIERS], year)
    land[POWER] = stations(country, year).sum()
    burnt = land.groupby(_broad_sector).transform(lambda part: like(part, broad[part.name]))
    # Where fuels are made with no more than twice the usual emission, the rest is from heat and old stations.
    makers = burnt[_ENERGY].clip(upper=2 * usual[_ENERGY])
    burnt[POWER] += (burnt[_ENERGY] - makers).sum()
    burnt[_ENERGY] = makers
    return pd.concat([burnt, usual[CARRIERS]])[usual.index]


def _within_band(burnt: pd.Series, usual: pd.Series, output: pd.Series, band: float) -> pd.Series:
    """Move what an industry cannot plausibly emit to the others of its broad sector, if they can."""
    held = burnt.copy()
    for _, part in burnt.drop([POWER, HOUSEHOLDS, *CARRIERS]).groupby(_broad_sector):
        expected = like(usual[part.index], part.sum() if usual[part.index].any() else 0)
        high = (expected * band).clip(upper=CEILING * output[part.index])
        low = (expected / band).clip(upper=high)
        mended = part.clip(low, high)
        for _ in range(20):
            mended = like(mended, expected.sum()).clip(low, high)
        held[part.index] = mended
    held[CARRIERS] = burnt[CARRIERS].clip(usual[CARRIERS] / CARRIER_BAND, usual[CARRIERS] * CARRIER_BAND)
    return held


def _on_land(country: Country, rule: str, start: int, year: int, carriers: pd.Series) -> pd.Series:
    """What residents emit from each fuel, without ships and aircraft. All that crosses the border is oil."""
    totals = country.territory.loc[year, FUELS].copy()
    if rule == ACCOUNTS:
        totals["oil"] *= 1 + _beyond_territory(country, start) / country.territory.loc[start, "oil"]
    else:
        totals["oil"] -= _at_home(country, carriers, year)
    return totals


def _scaled(burnt: pd.Series, total: float) -> pd.Series:
    """Power is the best known, so it keeps its figure unless the others would change by over a tenth."""
    others = burnt.drop(POWER)
    factor = np.clip((total - burnt[POWER]) / others.sum(), 0.9, 1.1)
    return like(burnt.where(burnt.index == POWER, burnt * factor), total)


def estimate(
    country: Country, known: pd.DataFrame, rule: str, start: int | None = None, year: int = YEAR
) -> Estimate:
    """The CO2 of `year`, from the figures of `start`. Of the `known` intensities, its own are not used."""
    start, dated = start or LAST_YEAR[rule], min(year, LAST_YEAR[PURCHASES])
    usual = known.drop(columns=country.code, errors="ignore").median(axis=1) * _size(country)
    if rule == PURCHASES:
        burnt = published = _from_purchases(country, usual, dated)
    else:
        published = _carried(country, rule, start, dated, usual)
        burnt = _within_band(published, usual, country.output, BAND[rule])
    carriers, land = burnt[CARRIERS], burnt.drop(CARRIERS)

    before, totals = (_on_land(country, rule, start, when, carriers) for when in (dated, year))
    if rule != ACCOUNTS:
        # The energy statistics leave out feedstocks and reducing agents, which the totals by fuel count.
        missing = country.territory.loc[dated, FUELS].sum() - _combustion(country, dated)
        heavy = country.output[_HEAVY]
        land[_HEAVY] += like(heavy, np.clip(missing, 0, FEEDSTOCK * heavy.sum()))
    kt = by_fuel(country, _scaled(land, before.sum()), before, dated)
    if year > dated:
        # The broad sectors end a year early. In that year each emitter follows its fuels.
        power = kt.loc[POWER].sum()
        change = stations(country, year) - stations(country, dated)
        others = kt.drop(POWER).sum()
        growth = (1 + (totals - before - change) / others).fillna(1).clip(0.7, 1.3)
        land = kt @ growth
        land[POWER] = _power(country, power, dated, year)
        kt = by_fuel(country, _scaled(land, totals.sum()), totals, year)
    kt = kt.reindex(burnt.index, fill_value=0.0)
    kt.loc[CARRIERS, "oil"] = carriers
    return Estimate(kt.assign(process=processes(country, year)), burnt - published)
