"""How the figures of a table are laid out and shown. A value that does not change is written once."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.inputs.changes import NONE
from multisector.inputs.paths import Growth, YearPath
from multisector.inputs.schema import YEARS, Parameter, Table
from multisector.support.numbers import decimals
from multisector.workbook.layout import ALL_YEARS, years_across

Row = list[Any]


def cell_value(value: Any) -> Any:
    """What goes in the cell: None for no value and for no limit."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def lay_out(inputs: Inputs, table: Table) -> tuple[Row, list[Parameter], list[tuple[Row, Row]]]:
    """The headings and parameters of the value columns, and each row's labels and values."""
    down = [table.index[n] for n in table.down]
    if table.across is None:
        headings: Row = [p.symbol for p in table.parameters]
        parameters = list(table.parameters)
        block = np.stack([_as_typed(inputs, p.symbol) for p in parameters], axis=-1)
    else:
        headings = list(inputs.sets[table.index[table.across]])
        block = np.moveaxis(_as_typed(inputs, table.parameters[0].symbol), table.across, -1)
        if years_across(table) and table.parameters[0].symbol in inputs.rules:
            by_year = [list(map(cell_value, year)) for year in block.reshape(-1, len(headings)).T.tolist()]
            columns = dict(_by_year(inputs.years, by_year))
            headings = list(columns)
            block = np.array(list(columns.values()), dtype=object).T.reshape(*block.shape[:-1], -1)
        elif years_across(table) and (block == block[..., :1]).all():
            headings, block = [ALL_YEARS], block[..., :1]
        parameters = [table.parameters[0]] * len(headings)
    labelled = [name for name in down if name != YEARS]
    rows: list[tuple[Row, Row]] = []
    for at in itertools.product(*(range(len(inputs.sets[name])) for name in labelled)):
        labels = [inputs.sets[name][n] for name, n in zip(labelled, at, strict=True)]
        if YEARS in down:
            by_year = [[cell_value(v) for v in values] for values in block[at].tolist()]
            rows += [([*labels, years], values) for years, values in _by_year(inputs.years, by_year)]
        else:
            rows.append((labels, [cell_value(v) for v in block[at].tolist()]))
    return headings, parameters, rows if headings else []


def _as_typed(inputs: Inputs, symbol: str) -> Array:
    """A parameter's values, with the `path` or `grow` of its cell for each that still follows from it."""
    values, rules = inputs.array(symbol), inputs.rules.get(symbol)
    typed = values.astype(object)
    if not rules:
        return typed
    years = inputs.years
    for at, place in np.ndenumerate(inputs.places_of(symbol)):
        rule, before = rules.get(place), (*at[:-1], at[-1] - 1)
        if isinstance(rule, YearPath):
            follows = years[at[-1]] >= rule.years[0]
        else:
            follows = rule is not None and values[at] == values[before] * (1 + rule.rate)
        if follows:
            typed[at] = rule
    return typed


def _by_year(years: Sequence[int], values: list[Row]) -> Iterator[tuple[str | int, Row]]:
    """A row for all years with each column's usual value, then the years that differ from it."""
    usual = []
    for column in zip(*values, strict=True):
        value, count = Counter(column).most_common(1)[0]
        usual.append(value if 2 * count > len(column) else None)
    differences = [
        [None if v == u else NONE if v is None else v for v, u in zip(row, usual, strict=True)]
        for row in values
    ]
    for n, column in enumerate(zip(*values, strict=True)):
        if usual[n] is None and None not in column[:2]:  # a series that stops says so, or it draws a warning
            for row, value in zip(differences, column, strict=True):
                row[n] = NONE if value is None else value
    differing = [(year, row) for year, row in zip(years, differences, strict=True) if _filled(row)]
    if _filled(usual) or len(differing) < len(years):
        yield ALL_YEARS, _cells(usual, years)
    for (_, row), run in itertools.groupby(enumerate(differing), lambda p: (p[1][0] - p[0], p[1][1])):
        span = [year for _, (year, _) in run]
        yield span[0] if len(span) == 1 else f"{span[0]}:{span[-1]}", _cells(row, span)


def _cells(row: Row, years: Sequence[int]) -> Row:
    """A row with each `path` and `grow` as text. The cell of a single year takes the path's value."""
    if len(years) == 1:
        row = [value.over(years).item() if isinstance(value, YearPath) else value for value in row]
    return [str(value) if isinstance(value, YearPath | Growth) else value for value in row]


def _filled(row: Row) -> bool:
    return any(value is not None for value in row)


def number_formats(parameter: Parameter, values: Sequence[object]) -> Callable[[object], str]:
    """The format of each of a parameter's values: decimals in line, and only a zero shown as zero."""
    sizes = [abs(value) for value in values if isinstance(value, float) and value]
    largest = max(sizes, default=1)
    places = max(decimals(largest), 2 - math.floor(math.log10(largest)))
    # Round figures get no fixed decimals, or 0.85 typed over 0.9 would still show as 0.9.
    if parameter.kind != "number" or (largest < 1e4 and all(round(size, places) == size for size in sizes)):
        return lambda _: "General"

    def of(value: object) -> str:
        needed = places
        if isinstance(value, float) and value and not round(value, places):
            needed = -math.floor(math.log10(abs(value)))
        if isinstance(value, float) and abs(round(value, needed) - value) > 0.05 * abs(value):
            needed += 1  # or 1.6 would show as 2, in a table that also holds thousands
        shown = "#,##0" + ("." + "0" * needed if needed else "")
        return "0.0E+00" if needed > 6 else f"{shown};-{shown};0"

    return of
