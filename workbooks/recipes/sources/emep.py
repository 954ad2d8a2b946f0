"""EMEP/CEIP: officially reported emissions to air in thousand tonnes, by source (NFR09), 1990-2012."""

from functools import cache
from pathlib import Path

import pandas as pd

from workbooks.recipes.sources import find

CREDIT = "EMEP/CEIP, officially reported emissions"

# Reported, but no part of a national total: nature, cruising aircraft and ships at sea.
_OUTSIDE = ("11", "7 B", "1 A 3 a i (ii)", "1 A 3 a ii (ii)", "1 A 3 d i (i)")


def by_source(folder: Path, country: str, pollutant: str) -> pd.DataFrame:
    """The sources that make up the national total of "SOx", "NOx", "CO" or "NMVOC", source by year.

    A flag in place of a figure (not occurring, included elsewhere, not estimated) counts as 0, as it does
    in the total.
    """
    rows = _rows(folder, country, pollutant)
    return rows[~(rows.index.str.startswith(_OUTSIDE) | rows.index.str.endswith("TOTAL"))].fillna(0)


def national_total(folder: Path, country: str, pollutant: str) -> pd.Series:
    """The total that the country ("DE") reports, by year."""
    return _rows(folder, country, pollutant).loc["GRID TOTAL"]


@cache
def _rows(folder: Path, country: str, pollutant: str) -> pd.DataFrame:
    path = find(folder, f"emep/EMEP_NFR09_LEVEL2_{pollutant}.txt")
    columns = ["country", "year", "source", "pollutant", "unit", "amount"]
    rows = pd.read_csv(path, sep=";", comment="#", names=columns).query("country == @country")
    amounts = pd.to_numeric(rows.set_index(["source", "year"])["amount"], errors="coerce")
    return amounts.unstack().rename_axis(index=None, columns=None)
