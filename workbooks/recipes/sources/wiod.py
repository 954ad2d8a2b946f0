"""World Input-Output Database, 2016 release: national tables of 56 industries, 2000-2014."""

from functools import cache
from pathlib import Path

import pandas as pd

from multisector.errors import InputError
from multisector.iotable import IOTable
from workbooks.recipes.sources import find

CREDIT = "WIOD 2016 (Timmer et al. 2015)"

_FINAL_USES = {
    "households": ["CONS_h", "CONS_np"],
    "government": ["CONS_g"],
    "investment": ["GFCF"],
    "stocks": ["INVEN"],
    "exports": ["EXP"],
}


def table(folder: Path, country: str, year: int) -> IOTable:
    """A country's table ("NLD") in current million USD, with WIOD's codes as sectors.

    WIOD values imports free on board. The transport margins that bring them to the border, and
    the cif/fob adjustment, become `other_imports`.
    """
    sheet = _sheet(find(folder, f"wiod/{country}_NIOT_nov16.xlsx"))
    rows = sheet[sheet["Year"] == year].set_index("Code").rename_axis(None)
    if rows.empty:
        raise InputError(f"WIOD has no table for {country} in {year}.")
    domestic, imported, totals = (
        rows[rows["Origin"] == origin].drop(columns=["Year", "Description", "Origin"])
        for origin in ("Domestic", "Imports", "TOT")
    )
    sectors = list(domestic.index)
    below = pd.DataFrame(
        {
            "other_imports": totals.loc["IntTTM"] + totals.loc["EXP_adj"],
            "product_taxes": totals.loc["TXSP"],
            "value_added": totals.loc["VA"],
            "net_travel": totals.loc["PURR"] + totals.loc["PURNR"],
        }
    ).T
    return IOTable(
        output=domestic["GO"],
        flows=domestic[sectors],
        imported_flows=imported[sectors],
        final_uses=_final_uses(domestic),
        imported_final_uses=_final_uses(imported),
        primary_inputs=below.drop("net_travel")[sectors],
        final_charges=_final_uses(below.drop("value_added")),
        unit="million USD",
        year=year,
        source=CREDIT,
    )


def dollars_per_unit(folder: Path, country: str, year: int) -> float:
    """The exchange rate at which WIOD turned the country's own currency into dollars."""
    rates = pd.read_excel(find(folder, "wiod/Exchange_rates.xlsx"), "EXR", header=3, engine="calamine")
    return float(rates.set_index("Acronym").loc[country, f"_{year}"])


def national_table(folder: Path, country: str, year: int, currency: str) -> IOTable:
    """The table in millions of the country's own currency, whose name ("EUR") is `currency`."""
    in_dollars = table(folder, country, year)
    return in_dollars.convert(1 / dollars_per_unit(folder, country, year), f"million {currency}")


@cache
def _sheet(path: Path) -> pd.DataFrame:
    return pd.read_excel(path, "National IO-tables", skiprows=[1], engine="calamine")


def _final_uses(rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({use: rows[c].sum(axis="columns", skipna=False) for use, c in _FINAL_USES.items()})
