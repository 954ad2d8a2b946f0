"""A country's tables and satellites from 2000 on, in 28 sectors and prices of 2000."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from dimitri.calibration.calibrate import calibrate
from dimitri.calibration.satellite import KINDS
from multisector.accounts.iotable import IOTable
from multisector.inputs import Inputs
from workbooks.recipes.history import dutch
from workbooks.recipes.sources import klems, wiod

TREND_FROM, BASE_YEAR, FIT_UNTIL, END_YEAR = 1995, 2000, 2004, 2012
COUNTRIES = {
    "Netherlands": ("NLD", "NL", "EUR"),
    "Germany": ("DEU", "DE", "EUR"),
    "Sweden": ("SWE", "SE", "SEK"),
}

# fmt: off
SECTORS = {
    "A": "Agriculture", "B": "Mining", "10-12": "Food", "13-15": "Textiles", "16-18": "Wood and paper",
    "19": "Refining", "20-21": "Chemicals", "22-23": "Plastics and minerals", "24-25": "Metals",
    "26-27": "Electrical equipment", "28": "Machinery", "29-30": "Transport equipment",
    "31-33": "Other manufacturing", "D-E": "Utilities", "F": "Construction", "G": "Trade", "H": "Transport",
    "I": "Hotels and restaurants", "58-60": "Media", "61": "Telecommunications", "62-63": "IT services",
    "K": "Finance", "L": "Real estate", "M-N": "Business services", "O": "Public administration",
    "P": "Education", "Q": "Health and care", "R-S+T": "Other services",
}
# fmt: on
SUPPLIES = {"F": "buildings", "L": "buildings", "29-30": "vehicles"}
BUILDINGS, VEHICLES = ["OCon", "RStruc"], ["TraEq"]

SOURCES = {
    "supplies": "assumption: Construction and Real estate supply buildings, Transport equipment vehicles, "
    "and the rest machines",
    "technology_in": "paper: below equation (9)",
    **dict.fromkeys(KINDS, f"data: {klems.CREDIT}, investment by asset and user"),
    "employment": f"data: {klems.CREDIT}, persons engaged",
    "output_growth": f"data: {klems.CREDIT}, growth of output in {TREND_FROM}-{FIT_UNTIL}",
}


def back_test_inputs(data: Path, country: str, end: int = END_YEAR) -> Inputs:
    """The one calibration that every country gets."""
    first, *later = history(data, country, end)
    sources = SOURCES | (dutch.SOURCES if country == "Netherlands" else {})
    return calibrate(*first, sources=sources, later=later)


def history(data: Path, country: str, end: int) -> list[tuple[IOTable, pd.DataFrame]]:
    """A table and a satellite for each year from the base year to `end`."""
    wiod_code, code, currency = COUNTRIES[country]
    industry = klems.concordance(data)
    groups = {name: industry.index[industry == member] for member, name in SECTORS.items()}
    prices = klems.output_prices(data, code)
    volume = klems.series(data, code, "GO") / prices
    wage_share = klems.series(data, code, "COMP") / klems.series(data, code, "VA")
    employment = klems.series(data, code, "EMP")
    years = []
    for year in range(BASE_YEAR, end + 1):
        detailed = wiod.national_table(data, wiod_code, year, currency)
        index = (prices[year] / prices[BASE_YEAR]).rename(SECTORS)
        table = deflate(detailed.aggregate(groups), index, wage_share[year].rename(SECTORS))
        satellite = employment[year].to_frame("employment")
        if year <= FIT_UNTIL:
            satellite = satellite.join(_investment(klems.by_asset(data, code, "I", year)))
        if year == BASE_YEAR:
            satellite = satellite.join(_start(volume))
        if country == "Netherlands":
            output = table.output.set_axis(list(SECTORS))
            satellite = satellite.join(dutch.environment(data, detailed, output))
        years.append((table, satellite.rename(SECTORS)))
    return years


def deflate(table: IOTable, prices: pd.Series, wage_share: pd.Series) -> IOTable:
    """Double deflation, with value added split as it was in current prices.

    Where none is left, as when imported crude rose faster than domestic gas, value added takes the
    price of output and imports are the remainder.
    """
    real = table.deflate(prices)
    primary = real.primary_inputs.copy()
    left = primary.loc["value_added"] + real.gaps()["costs"]
    added = left.where(left > 0, table.primary_inputs.loc["value_added"] / prices)
    primary.loc["other_imports"] += left - added
    primary.loc["value_added"] = added
    wages = wage_share * added
    parts = pd.DataFrame({"compensation": wages, "production_taxes": 0.0, "surplus": added - wages}).T
    source = f"{wiod.CREDIT} at the prices and wage shares of {klems.CREDIT}"
    return replace(real, primary_inputs=primary, value_added_parts=parts, source=source)


def _investment(assets: pd.DataFrame) -> pd.DataFrame:
    parts = (assets[BUILDINGS], assets.drop(columns=BUILDINGS + VEHICLES), assets[VEHICLES])
    return pd.DataFrame({k: p.sum(axis="columns", skipna=False) for k, p in zip(KINDS, parts, strict=True)})


def _start(volume: pd.DataFrame) -> pd.DataFrame:
    """The columns that only the base year's satellite needs."""
    return pd.DataFrame(index=volume.index).assign(
        output_growth=(volume[FIT_UNTIL] / volume[TREND_FROM]) ** (1 / (FIT_UNTIL - TREND_FROM)) - 1,
        supplies=[SUPPLIES.get(code, "machines") for code in volume.index],
        technology_in=["vehicles" if code == "H" else "machines" for code in volume.index],
    )
