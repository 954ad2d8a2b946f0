"""A table as rows of cells, each number with its decimals, so that screen, workbook and page agree."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from multisector.inputs import Array
from multisector.numbers import decimals

NOISE = 1e-9
"""A figure below this share of the largest in its row or column is shown as 0."""
MOST_DECIMALS = 8


class Cell(NamedTuple):
    """Text, a whole number such as a year, or a finite figure. Without `decimals` it takes an exponent."""

    value: str | int | float
    decimals: int | None = None

    def text(self, separator: str = "") -> str:
        if not isinstance(self.value, float):
            return str(self.value)
        if self.decimals is None:
            return f"{self.value:.2e}"
        return f"{self.value:z,.{self.decimals}f}".replace(",", separator)


@dataclass(frozen=True)
class Grid:
    """A table whose first `labels` columns are its index."""

    head: list[list[Cell]]
    body: list[list[Cell]]
    labels: int
    numeric: list[bool]
    """By column: does it hold figures, which line up on the right?"""

    def widths(self, separator: str = "") -> list[int]:
        """The longest text below the head, by column."""
        columns = range(len(self.numeric))
        return [max((len(row[n].text(separator)) for row in self.body), default=0) for n in columns]


def lay_out(table: pd.DataFrame) -> Grid:
    """The cells of a table. An index that only counts the rows from 0 is left out."""
    index = table.index
    counts = isinstance(index, pd.RangeIndex) and index.name is None and index.start == 0
    names = [] if counts else [_label(name) for name in index.names]
    head = [
        [*(Cell("") for _ in names), *map(_label, table.columns.get_level_values(level))]
        for level in range(table.columns.nlevels)
    ]
    head[-1][: len(names)] = names

    values = [[_plain(value) for value in row] for row in table.to_numpy(dtype=object).tolist()]
    figures = np.array([[v if isinstance(v, float) else np.nan for v in row] for row in values])
    columns = zip(*values, strict=True) if values else [()] * table.shape[1]
    numeric = [_holds_figures(column) for column in columns]
    places = _decimals(np.abs(figures).reshape(table.shape), mixed=not all(numeric)).tolist()
    levels = [index.get_level_values(level).tolist() for level in range(len(names))]
    body = [
        [*(_label(level[n]) for level in levels), *map(_cell, row, places[n])] for n, row in enumerate(values)
    ]
    return Grid(head, body, len(names), [False] * len(names) + numeric)


def _plain(value: Any) -> str | int | float:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else "" if math.isnan(value) else str(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or value is pd.NA:
        return ""
    return value if isinstance(value, int) else str(value)


def _holds_figures(column: tuple[str | int | float, ...]) -> bool:
    return any(not isinstance(v, str) for v in column) or set(column) <= {"", "inf", "-inf"}


def _label(label: Any) -> Cell:
    value = _plain(label)
    if isinstance(value, float):
        _, _, fraction = np.format_float_positional(value, 6, fractional=False, trim="-").partition(".")
        return _cell(value, len(fraction))
    return Cell(value)


def _cell(value: str | int | float, places: int) -> Cell:
    fits = isinstance(value, float) and places <= MOST_DECIMALS and abs(value) < 1e15
    return Cell(value, places if fits else None)


def _decimals(sizes: Array, *, mixed: bool) -> Array:
    """Decimals by cell: alike along rows or along columns, whichever hold figures of more alike size."""
    sizes = np.nan_to_num(sizes)
    by_row = sizes.shape[1] > 1 and len(sizes) > 1 and _spread(sizes) < _spread(sizes.T)
    lines = sizes if by_row else sizes.T
    largest = lines.max(axis=1, initial=0, keepdims=True)
    places = np.array([decimals(size) for size in largest[:, 0]], dtype=int)[:, None]
    if by_row and not mixed:
        places = np.clip(_three_digits(largest), decimals(largest.max()), None)
        least = 0.5
    else:
        places[(lines == lines.round()).all(axis=1)] = 0
        least = 100
    lost = (lines > NOISE * largest) & (lines * 10.0**places < least) & (lines != lines.round())
    places = np.where(lost, _three_digits(lines), np.where(lines > 0, places, places.clip(max=4)))
    return places if by_row else places.T


def _three_digits(sizes: Array) -> Array:
    """The decimals that show three significant digits."""
    return (2 - np.floor(np.log10(np.where(sizes > 0, sizes, 100)))).astype(int)


def _spread(lines: Array) -> float:
    """The mean number of powers of ten between the smallest and the largest figure of a line."""
    spreads = [np.ptp(np.log10(figures)) for line in lines if len(figures := line[line > 0]) > 1]
    return float(np.mean(spreads)) if spreads else math.inf


def figure_cell(value: float) -> Cell:
    """A headline figure, to about five significant digits."""
    plain = _plain(value)
    if not isinstance(plain, float):
        return Cell(plain)
    return _cell(plain, 0 if plain.is_integer() else max(0, int(_three_digits(np.abs(plain))) + 2))
