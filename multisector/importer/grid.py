"""A page as arrays, and the sums that hold among its lines."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import combinations
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from multisector.importer.page import Page
from multisector.importer.words import is_code
from multisector.support.labels import tidy

Array: TypeAlias = NDArray[np.float64]

_MOST_LINES = 10  # among which every subset is tried
_LABEL_COLUMNS = 6


class Grid:
    """A page's cells, seen by rows or, through `turned`, by columns.

    Attributes:
        values: The figures. A blank is 0; text and withheld figures are NaN.
        numeric: Where there is a figure.
        labels: By row, the text in each column. Rising numbers across a row count as codes.
    """

    def __init__(self, page: Page, turned: Grid | None = None) -> None:
        self.page = page
        self.by_column = turned is not None
        if turned is None:
            cells = [
                [0.0 if v is None else math.nan if isinstance(v, str) else v for v in r] for r in page.rows
            ]
            self.values: Array = np.array(cells, dtype=float).reshape(len(page.rows), page.width)
            filled = np.array([[v is not None for v in r] for r in page.rows], dtype=bool)
            self.numeric: NDArray[np.bool_] = filled.reshape(self.values.shape) & np.isfinite(self.values)
        else:
            self.values, self.numeric = turned.values.T, turned.numeric.T
        self.labels: list[dict[int, str]] = [{} for _ in self.values]
        for i, j in np.argwhere(np.isnan(self.values)).tolist():
            if isinstance(cell := page.rows[j][i] if turned else page.rows[i][j], str):
                self.labels[i][j] = cell
        self.numbered = {
            i for i in range(len(self.values)) if self._counts(i) or self._echoes(i) or self._mixes(i)
        }
        for i in self.numbered:
            self.labels[i] |= {
                j: tidy(float(self.values[i, j])) for j in np.flatnonzero(self.numeric[i]).tolist()
            }
        self.turned: Grid = turned or Grid(page, self)

    def _counts(self, row: int) -> bool:
        """Whether a row's numbers look like codes: positive, short, and rising in small steps."""
        numbers = self.values[row, self.numeric[row]]
        if len(numbers) < 3 or numbers.min() <= 0 or (numbers.round(2) != numbers).any():
            return False
        steps = np.diff(numbers)
        return bool((steps == 1).mean() > 0.6 or (len(numbers) > 7 and (steps > 0).mean() > 0.9))

    def _echoes(self, row: int) -> bool:
        """Whether a row's numbers are codes, since a column below and before them lists the same."""
        columns = np.flatnonzero(self.numeric[row])
        numbers = self.values[row, columns]
        if len(numbers) < 3 or numbers.min() <= 0 or len(set(numbers)) < len(numbers):
            return False
        for column in range(min(columns[0], _LABEL_COLUMNS)):
            below = self.values[row + 1 :, column]
            listed = below[np.isin(below, numbers)][: len(numbers)]
            if len(listed) >= max(3, 0.7 * len(numbers)) and (listed == numbers[: len(listed)]).all():
                return True
        return False

    def _mixes(self, row: int) -> bool:
        """Whether a row's few numbers stand among codes, as 22 does between 111CA and 31G."""
        columns, labels = np.flatnonzero(self.numeric[row]), self.labels[row]
        if not 0 < len(columns) < len(labels) or (self.values[row, columns] <= 0).any():
            return False
        codes = [column for column, text in labels.items() if is_code(text)]
        return len(codes) > len(columns) and any(
            {j - 1, j + 1} <= labels.keys() & set(codes) for j in columns
        )

    def has_figures(self, row: int, columns: Sequence[int], least: int = 1) -> bool:
        return row not in self.numbered and int(self.numeric[row, list(columns)].sum()) >= least

    def place(self, row: int, column: int) -> str:
        return self.page.place(column, row) if self.by_column else self.page.place(row, column)

    def address(self, row: int, column: int) -> str:
        """The number of a row, or the letter of a column, in the source; empty where it has none."""
        found = None if self.page.locate and "!" not in self.place(row, column) else self.place(row, column)
        match = re.search(r"!([A-Z]+)(\d+)$", found or "")
        return match[1 if self.by_column else 2] if match else ""


def distance(a: Array, b: Array | float) -> float:
    return float(np.abs(np.nan_to_num(a - b)).sum())


def close(a: Array, b: Array, share: float = 1e-3) -> bool:
    """Whether two lines are the same but for rounding."""
    return distance(a, b) <= share * distance(a, 0)


def best_subset(lines: Sequence[Array], target: Array) -> tuple[int, ...]:
    """The positions of the lines whose sum is nearest to `target`; of equals, the fewest."""
    sizes = range(1, (len(lines) if len(lines) <= _MOST_LINES else 2) + 1)
    subsets = [s for size in sizes for s in combinations(range(len(lines)), size)]
    subsets.append(tuple(range(len(lines))))
    slack = 1e-12 * distance(target, 0)
    return min(subsets, key=lambda s: distance(target, sum(lines[i] for i in s)) + slack * len(s))


def summed(lines: Array, at: int) -> range | None:
    """The run of lines just before or just after line `at` that add up to it, if there is one."""
    lines = np.nan_to_num(lines)
    return _summed(lines, lines.sum(axis=1), at)


def all_summed(lines: Array) -> dict[int, range]:
    """The same for every line that has such a run."""
    lines = np.nan_to_num(lines)
    totals = lines.sum(axis=1)
    return {at: run for at in range(len(lines)) if (run := _summed(lines, totals, at))}


def _summed(lines: Array, totals: Array, at: int) -> range | None:
    target = lines[at]
    if np.count_nonzero(target) < 2:
        return None
    for step, others in ((-1, totals[:at][::-1]), (1, totals[at + 1 :])):
        misses = np.abs(np.cumsum(others) - totals[at])
        for count in np.flatnonzero(misses <= 5e-3 * np.abs(target).sum()).tolist():
            run = range(at + step, at + step * (count + 2), step)
            if close(target, lines[list(run)].sum(axis=0), 5e-3):
                return run
    return None
