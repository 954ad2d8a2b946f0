"""DataFrames and pymrio systems as pages."""

from __future__ import annotations

import math
from decimal import Decimal
from numbers import Real
from typing import Any

import pandas as pd

from multisector.importer.opening.figures import with_figures
from multisector.importer.page import Cell, Page, Rows
from multisector.support.errors import InputError
from multisector.support.labels import key, listing, tidy, unknown


def frame_page(frame: pd.DataFrame, name: str) -> Page:
    """A DataFrame as it would be printed, without an index or a header that only counts."""
    index = [] if _only_counts(frame.index) else _levels(frame.index)
    header = [] if _only_counts(frame.columns) else _levels(frame.columns)
    corner = [_cell(level.name) for level in index]
    rows: Rows = [
        [*(corner if level is header[-1] else [None] * len(index)), *map(_cell, level)] for level in header
    ]
    for *labels, values in zip(*index, frame.to_numpy(dtype=object).tolist(), strict=True):
        rows.append([_cell(value) for value in (*labels, *values)])

    def locate(row: int, column: int) -> str:
        r, c = row - len(header), column - len(index)
        parts = [f"row {frame.index[r]}"] if 0 <= r < frame.shape[0] else []
        parts += [f"column {frame.columns[c]}"] if 0 <= c < frame.shape[1] else []
        return ", ".join([name, *parts])

    return with_figures(Page(name, rows, locate=locate))


def is_system(source: object) -> bool:
    return all(hasattr(source, part) for part in ("Z", "Y", "get_regions"))


def system_page(system: Any, region: str | None) -> Page:
    """One region of a pymrio system: what it buys from the others is imports, what it sells them exports."""
    Z, Y = system.Z, system.Y
    _require_flows(Z, Y)
    home = _home(Z, region)

    uses = pd.concat([Z, Y], axis="columns")
    at_home = uses.columns.get_level_values(0) == home
    bought = uses.loc[:, at_home].droplevel(0, axis="columns")
    domestic = bought.loc[home].copy()
    blocks = {"Domestic": domestic}
    if len({key(name) for name in Z.index.unique(0)}) > 1:
        blocks["Imports"] = bought.drop(home, level=0).groupby(level=1, sort=False).sum()
        domestic["Exports to other regions"] = uses.loc[:, ~at_home].loc[home].sum(axis="columns")
    x = getattr(system, "x", None)
    output = uses.loc[home].sum(axis="columns") if x is None else pd.DataFrame(x).iloc[:, 0].loc[home]
    value_added = output - Z[home].sum()
    header = list(domestic.columns)
    rows: Rows = [[None, None, *map(str, header), "Output"]]
    for origin, block in blocks.items():
        for sector, values in zip(block.index, block.to_numpy().tolist(), strict=True):
            total = float(output[sector]) if block is domestic else None
            rows.append(
                [str(sector), origin, *map(float, values), *[0.0] * (len(header) - len(values)), total]
            )
    for label, line in (("Value added", value_added), ("Output", output)):
        rows.append([label, None, *(float(line[s]) if s in line.index else None for s in header), None])

    units = getattr(system, "unit", None)
    found = (
        [] if units is None else [tidy(unit) for unit in pd.DataFrame(units).iloc[:, 0].loc[home].unique()]
    )
    if len(found) > 1:
        raise InputError(f"The pymrio system mixes the units {listing(found)}. Use a table in money alone.")
    rows[0][0] = f"Unit: {found[0]}" if found else None
    note = "Value added is output less intermediate inputs, and so includes taxes on products."
    return Page(
        str(home), rows, locate=lambda r, c: f"{home}, row {rows[r][0]}, column {rows[0][c]}", notes=(note,)
    )


def _require_flows(Z: Any, Y: Any) -> None:
    """Raise InputError unless a pymrio system's flows and final demand are whole and go together."""
    if Z is None or Y is None:
        raise InputError("The pymrio system lacks its flows Z or final demand Y. Call its calc_all() first.")
    if any(axis.nlevels != 2 for axis in (Z.index, Z.columns, Y.index, Y.columns)):
        raise InputError("Z and Y of the pymrio system must be labelled by region and sector or category.")
    if set(Z.index) != set(Y.index) or Z.isna().any(axis=None) or Y.isna().any(axis=None):
        raise InputError("Z and Y of the pymrio system must have the same rows, and a number in every cell.")


def _home(Z: Any, region: str | None) -> Any:
    """The system's own name for the chosen region, or for its only one. Raises InputError."""
    regions = {key(name): name for name in Z.index.unique(0)}
    if region is None and len(regions) > 1:
        raise InputError(
            f"The pymrio system has {len(regions)} regions: {listing(regions.values(), most=12)}. "
            f'Choose one, as in sheet="{next(iter(regions.values()))}".'
        )
    if region is not None and key(region) not in regions:
        raise InputError(unknown("region", region, regions.values()))
    return next(iter(regions.values())) if region is None else regions[key(region)]


def _only_counts(axis: pd.Index) -> bool:
    return axis.name is None and axis.equals(pd.RangeIndex(len(axis)))


def _levels(axis: pd.Index) -> list[pd.Index]:
    return [axis.get_level_values(level) for level in range(axis.nlevels)]


def _cell(value: object) -> Cell:
    if isinstance(value, float | Real | Decimal) and not isinstance(value, bool):
        number = float(value)
        return number if math.isfinite(number) else None if math.isnan(number) else "#NUM!"
    if value is None or value is pd.NA or value is pd.NaT or str(value).startswith("Unnamed: "):
        return None
    return str(value)
