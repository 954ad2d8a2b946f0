"""A table as rows of cells, each number with its decimals, so that screen, workbook and page agree."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from multisector.inputs import Array
from multisector.support.numbers import decimals

NOISE = 1e-9
"""A figure below this share of the largest in its row or column is shown as 0."""
MOST_DECIMALS = 8
MOST_DIGITS = 6
"""Decimals that small figures need may lengthen the largest to so many digits."""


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
    named = [isinstance(label, str) for label in table.columns]
    places = _decimals(np.abs(figures).reshape(table.shape), named).tolist()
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


def _decimals(sizes: Array, named: list[bool]) -> Array:
    """Decimals by cell: alike in the whole table if that suits it, else along rows or along columns.

    A column of whole numbers that is `named`, and so is not one year among others, takes none.
    """
    sizes = np.nan_to_num(sizes)
    whole = (sizes == sizes.round()).all(axis=0)
    counts = whole & np.array(named, dtype=bool) & sizes.any(axis=0)
    if whole.all():
        return np.zeros(sizes.shape, dtype=int)
    rest = sizes[:, ~counts]
    leading = np.concatenate([rest.max(axis=0), rest.max(axis=1)])
    common = max(decimals(rest.max()), int(_three_digits(leading).max()))
    if common <= min(int(_most_decimals(_three_digits(rest.max()))), MOST_DECIMALS):
        return np.where(counts, 0, np.full(sizes.shape, common))
    if sizes.shape[1] > 1 and len(sizes) > 1 and _spread(sizes) < _spread(sizes.T):
        return _along(sizes, 0.5)
    return _along(sizes.T, 10).T


def _along(lines: Array, least: float) -> Array:
    """Decimals for each line: three digits for most of its figures, and one for the smallest.

    Where that would make the largest too long, a figure under `least` times the last place takes its own.
    """
    largest = lines.max(axis=1, keepdims=True)
    real, broken = lines > NOISE * largest, lines != lines.round()
    figures = np.sort(np.where(real, lines, largest))
    of_least, of_largest = _three_digits(figures[:, :1]), _three_digits(largest)
    of_most = _three_digits(np.take_along_axis(figures, real.sum(axis=1, keepdims=True) // 4, axis=1))
    wanted, most = np.maximum(of_most, of_least - 2).clip(min=0), _most_decimals(of_largest)
    usual = np.array([[decimals(size)] for size in largest.ravel().tolist()])
    places = np.maximum(np.minimum(wanted, most), np.minimum(usual, of_largest + 1))
    plain = np.where((lines > 0) | (places <= MOST_DECIMALS), places, 0)
    lost = (wanted > most) & real & broken & (lines * 10.0**places < least)
    return np.where(lost, _three_digits(lines), plain) * broken.any(axis=1, keepdims=True)


def _most_decimals(for_three_digits: Array) -> Array:
    return np.maximum(0, for_three_digits + MOST_DIGITS - 3)


def _three_digits(sizes: Array) -> Array:
    """The decimals that show three significant digits."""
    return (2 - np.floor(np.log10(np.where(sizes > 0, sizes, 100)))).astype(int)


def _spread(lines: Array) -> float:
    """The mean number of powers of ten between the smallest and the largest figure of a line."""
    lines = lines[(lines > 0).sum(axis=1) > 1]
    if not len(lines):
        return math.inf
    smallest = np.where(lines > 0, lines, np.inf).min(axis=1)
    return float(np.mean(np.log10(lines.max(axis=1)) - np.log10(smallest)))


def figure_cell(value: float) -> Cell:
    """A headline figure, to about five significant digits."""
    plain = _plain(value)
    if not isinstance(plain, float):
        return Cell(plain)
    return _cell(plain, 0 if plain.is_integer() else max(0, int(_three_digits(np.abs(plain))) + 2))
