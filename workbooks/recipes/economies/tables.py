"""The OECD's tables for 2022, in the national currency and balanced. Their sectors are named by code."""

import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from multisector import read_table
from multisector.accounts.balance import settle_rounding
from multisector.accounts.iotable import IOTable
from multisector.economies.shipped import YEAR
from workbooks.recipes.sources import find

SOURCE = "OECD input-output tables (2025 edition)"
DIGITS = 9
"""Every cell is rounded to this many digits of the country's total output."""


def _read(path: Path, split: bool) -> IOTable:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Assumption: all users at home")  # Each workbook says so.
        return read_table(path, year=YEAR, split_imports=split)


def _renamed(table: IOTable, codes: list[str]) -> IOTable:
    names = dict(zip(table.sectors, codes, strict=True))
    return replace(
        table,
        output=table.output.rename(names),
        depreciation=None if table.depreciation is None else table.depreciation.rename(names),
        codes=dict(zip(codes, codes, strict=True)),
        source=SOURCE,
        **{name: block.rename(index=names, columns=names) for name, block in table.blocks().items()},
    )


@cache
def split(data: Path, country: str) -> IOTable:
    """In dollars, with one import share for all users of a product."""
    table = _read(find(data, f"oecd2022/total/{country}{YEAR}ttl.csv"), split=True)
    return _renamed(table, list(table.codes.values()))


@cache
def domestic(data: Path, country: str) -> IOTable | None:
    """In dollars, with the OECD's own imports by user, where that file is at hand."""
    path = data / f"oecd2022/domestic/{country}{YEAR}dom.csv"
    if not path.exists():
        return None
    total = split(data, country)
    table = _renamed(_read(path, split=False), total.sectors)
    # The two files differ a little. Value added stays as both publish it, and the gap in costs is imports.
    primary = table.primary_inputs.copy()
    primary.loc["other_imports"] += table.gaps()["costs"].where(table.gaps()["costs"].abs() > 1, 0.0)
    table = replace(table, primary_inputs=primary)
    return replace(table, value_added_parts=total.value_added_parts, depreciation=total.depreciation)


def revision(data: Path, country: str) -> float:
    """The share of the intermediate flows that the OECD's two files for a country place differently."""
    one, other = (t.flows + t.imported_flows for t in (split(data, country), domestic(data, country)) if t)
    return float((one - other).abs().sum().sum() / one.sum().sum() / 2)


@cache
def national(data: Path, country: str, rate: float) -> IOTable:
    """Balanced to the last digit, at `rate` units of the currency to the dollar."""
    table = domestic(data, country) or split(data, country)
    table = settle_rounding(table).table
    table = table.convert(rate, "million")
    places = decimals(table)
    blocks = {name: block.round(places) for name, block in table.blocks().items()}
    table = replace(table, output=table.output.round(places), **blocks)
    gaps = table.gaps()
    blocks["final_uses"]["stocks"] += gaps["sales"]
    blocks["primary_inputs"].loc["value_added"] += gaps["costs"]
    blocks["value_added_parts"].loc["surplus"] += gaps["costs"] + gaps["value_added"]
    return replace(table, **{name: block.round(places) for name, block in blocks.items()})


def netted(table: IOTable) -> IOTable:
    """With negative other imports, which are subsidies abroad, taken off the sector's imports by product."""
    primary, bought = table.primary_inputs.copy(), table.imported_flows.sum()
    rebate = primary.loc["other_imports"].clip(lower=-bought.clip(lower=0)).clip(upper=0)
    primary.loc["other_imports"] -= rebate
    imported = (table.imported_flows * (1 + rebate / bought.where(bought > 0, 1.0))).round(decimals(table))
    for sector, gap in (bought + rebate - imported.sum()).items():  # The largest cell takes the rounding.
        imported.loc[imported[sector].idxmax(), sector] += gap
    return replace(table, primary_inputs=primary, imported_flows=imported)


def decimals(table: IOTable) -> int:
    return DIGITS - int(np.log10(table.output.sum()))


def accounts(table: IOTable) -> pd.DataFrame:
    """What the rules for the satellites use of a table, by industry."""
    assert table.value_added_parts is not None
    final = (table.final_uses + table.imported_final_uses).drop(columns="exports")
    return table.value_added_parts.T.assign(
        output=table.output,
        value_added=table.primary_inputs.loc["value_added"],
        depreciation=table.depreciation,
        home_use=(table.flows + table.imported_flows).sum(axis="columns") + final.sum(axis="columns"),
    )


def gdp(table: IOTable) -> float:
    """At market prices."""
    taxes = table.primary_inputs.loc["product_taxes"].sum() + table.final_charges.loc["product_taxes"].sum()
    return float(table.primary_inputs.loc["value_added"].sum() + taxes)


def fixed_investment(table: IOTable) -> float:
    """At purchasers' prices."""
    blocks = table.final_uses, table.imported_final_uses, table.final_charges
    return float(sum(block["investment"].sum() for block in blocks))
