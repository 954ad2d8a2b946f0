"""World Input-Output Database, 2016 release: national tables of 56 industries, 2000-2014."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd

from multisector import read_table
from multisector.accounts.iotable import IOTable
from multisector.importer.opening.sheets import Workbook
from workbooks.recipes.sources import find

CREDIT = "WIOD 2016 (Timmer et al. 2015)"


def table(folder: Path, country: str, year: int) -> IOTable:
    """A country's table ("NLD") in current million USD, with WIOD's codes as sectors.

    WIOD values imports free on board. The transport margins that bring them to the border, and
    the cif/fob adjustment, become `other_imports`.
    """
    named = read_table(_workbook(find(folder, f"wiod/{country}_NIOT_nov16.xlsx")), year=year)
    coded = named.aggregate({code: [sector] for sector, code in named.codes.items()})
    return replace(coded, source=CREDIT)


def dollars_per_unit(folder: Path, country: str, year: int) -> float:
    """The exchange rate at which WIOD turned the country's own currency into dollars."""
    rates = pd.read_excel(find(folder, "wiod/Exchange_rates.xlsx"), "EXR", header=3, engine="calamine")
    return float(rates.set_index("Acronym").loc[country, f"_{year}"])


def national_table(folder: Path, country: str, year: int, currency: str) -> IOTable:
    """The table in millions of the country's own currency, whose name ("EUR") is `currency`."""
    in_dollars = table(folder, country, year)
    return in_dollars.convert(1 / dollars_per_unit(folder, country, year), f"million {currency}")


@cache
def _workbook(path: Path) -> Workbook:
    """Kept open, since the recipes take many years from one file."""
    return Workbook(path.read_bytes(), path.name)
