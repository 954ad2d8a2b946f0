"""From current to constant prices."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pandas as pd

from multisector.accounts.sector_lists import Line, by_sector, read_lines
from multisector.accounts.social import by_sector as social_by_sector
from multisector.accounts.social import scaled
from multisector.support.errors import InputError, Problem
from multisector.support.numbers import parse_number, show

if TYPE_CHECKING:
    from multisector.accounts.iotable import IOTable

Prices: TypeAlias = "float | pd.Series | Mapping[str, float] | str | PathLike[str]"

_BY_PRODUCT = ("flows", "imported_flows", "final_uses", "imported_final_uses")


def price_index(table: IOTable, prices: Prices) -> pd.Series:
    """A checked index for every sector."""
    if isinstance(prices, str | PathLike):
        place, lines = Path(prices).name, read_lines(Path(prices), table, "price")
    elif isinstance(prices, pd.Series | Mapping):
        place, lines = "prices", [Line("prices", (str(label),), value) for label, value in prices.items()]
    else:
        return pd.Series(_index(Line("prices", (), prices)), table.sectors)
    found = by_sector(lines, table, place, "price")
    index, problems = {}, []
    for sector, line in found.items():
        try:
            index[sector] = _index(line, f' of "{sector}"')
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return pd.Series(index)[table.sectors]


def _index(line: Line, whose: str = "") -> float:
    value = line.value
    try:
        value = parse_number(value, point_is_decimal=True) if isinstance(value, str) else value
    except ValueError as error:
        raise InputError(Problem(line.place, str(error))) from None
    if not isinstance(value, Real) or not 0 < float(value) < np.inf:
        text = f"the price index{whose} is {show(value) or 'missing'}. It must be a number above 0."
        raise InputError(Problem(line.place, text))
    return float(value)


def deflate(table: IOTable, prices: Prices) -> IOTable:
    index = price_index(table, prices)
    blocks = {name: getattr(table, name).div(index, axis="index") for name in _BY_PRODUCT}
    primary, parts = table.primary_inputs / index, table.value_added_parts
    # What a sector's inputs would cost at the price of its output, less what they cost at their own.
    gain = (table.flows + table.imported_flows).sum() / index
    gain -= (blocks["flows"] + blocks["imported_flows"]).sum()
    primary.loc["value_added"] += gain
    if parts is not None:
        parts = parts / index
        parts.loc["surplus"] += gain
    bought = table.final_uses.abs() + table.imported_final_uses.abs()
    volume = (bought.div(index, axis="index").sum() / bought.sum()).fillna((1 / index).mean())
    if social := table.social_accounts:  # Direct taxes and transfers take the price of households' purchases.
        mean = volume["households"]
        social = social_by_sector(scaled(social, mean), lambda block: block.div(index * mean, axis="index"))
    return replace(
        table,
        social_accounts=social,
        output=table.output / index,
        primary_inputs=primary,
        value_added_parts=parts,
        depreciation=None if table.depreciation is None else table.depreciation / index,
        final_charges=table.final_charges * volume,
        **blocks,
    )
