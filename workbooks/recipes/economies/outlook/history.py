"""The national series from which an outlook is made."""

from functools import cache
from pathlib import Path

import pandas as pd

from workbooks.recipes.economies.published import KLEMS
from workbooks.recipes.sources import find, klems

KT_PER_PJ = {"coal": 94.6, "oil": 73.3, "gas": 56.1}
"""The IPCC's default emission factors, by which a fuel's CO2 tells its energy."""
PJ_PER_TWH = 9.0
"""Power from other than fossil fuels counts as the fuel that it saves in a plant of 40% efficiency."""
_NOT_FOSSIL = ["Bioenergy", "Hydro", "Nuclear", "Other Renewables", "Solar", "Wind"]


@cache
def _read(data: Path, name: str, *index: str) -> pd.DataFrame:
    return pd.read_csv(find(data, name), index_col=list(index)).sort_index()


def history(data: Path, country: str) -> pd.DataFrame:
    """Levels by year, NaN where they are not published. Only `working_age` is projected.

    `standing` is GDP per worker as a share of that in the United States, at purchasing power parity.
    `CO2` is that from burning fuels on the territory.
    """
    penn = _read(data, "national/pwt110.csv", "countrycode", "year")
    people = _read(data, "national/wpp2024_population_by_age.csv", "iso3", "year").loc[country]
    fuels = _read(data, "co2/gcb_co2_by_fuel.csv", "iso3", "year").loc[country, list(KT_PER_PJ)] / 1000
    power = _read(data, "national/ember_generation_twh.csv", "ISO3", "Year").loc[country, _NOT_FOSSIL]
    per_worker = penn["cgdpo"] / penn["emp"]
    fossil = (fuels / pd.Series(KT_PER_PJ)).sum(axis="columns", min_count=1)
    return pd.DataFrame(
        {
            "working_age": people["age_15_64"],
            "employment": penn.loc[country, "emp"],
            "gdp": penn.loc[country, "rgdpna"],
            "standing": per_worker[country] / per_worker["USA"],
            "energy": fossil + PJ_PER_TWH * power.sum(axis="columns", min_count=1),
            "CO2": fuels.sum(axis="columns", min_count=1),
        }
    )


def growth(levels: pd.DataFrame) -> pd.DataFrame:
    """Each year's change in what the outlook has rates for, and in the share at work."""
    ratios = pd.DataFrame(
        {
            "labour_growth": levels["employment"],
            "productivity_growth": levels["gdp"] / levels["employment"],
            "energy_trend": levels["energy"] / levels["gdp"],
            "emission_trend": levels["CO2"] / levels["energy"],
            "at_work": levels["employment"] / levels["working_age"],
        }
    )
    return ratios / ratios.shift() - 1


def before_2000(data: Path, country: str) -> pd.DataFrame | None:
    """`employment` and `gdp` from before the Penn World Table's file begins, in units of their own."""
    if country == "RUS":
        totals = _read(data, "other/russia_totals.csv", "year")
        return pd.DataFrame({"employment": totals["emp"], "gdp": totals["rgdpna"]})
    if country not in KLEMS:
        return None
    names = {"employment": "EMP", "gdp": "VA_QI"}
    return pd.DataFrame(
        {name: klems.total(data, KLEMS[country], own) for name, own in names.items()}
    ).dropna()


def residents_co2(data: Path, country: str) -> pd.Series:
    """The Joint Research Centre's total by year, which reaches back to 2000; empty where it has none."""
    rows = _read(data, "co2/jrc_wiod_co2_by_industry_2000_2016.csv", "iso3", "industry")
    return rows.loc[country].sum().rename(int) if country in rows.index else pd.Series(dtype=float)
