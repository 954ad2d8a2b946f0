"""A page as arrays, and the sums that hold among its lines."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import groupby
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from multisector.importer.page import Page
from multisector.importer.wording.words import is_code
from multisector.support.labels import tidy

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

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
            self.numeric: Mask = filled.reshape(self.values.shape) & np.isfinite(self.values)
        else:
            self.values, self.numeric = turned.values.T, turned.numeric.T
        self.labels: list[dict[int, str]] = [{} for _ in self.values]
        for i, j in np.argwhere(np.isnan(self.values)).tolist():
            if isinstance(cell := page.rows[j][i] if turned else page.rows[i][j], str):
                self.labels[i][j] = cell
        tests = self._counts, self._echoes, self._mixes, self._goes_with_names
        self.numbered = {i for i in range(len(self.values)) if any(test(i) for test in tests)}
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

    def _goes_with_names(self, row: int) -> bool:
        """Whether a row's numbers are rising codes, with names in the next row or further along in this."""
        below = self.labels[row + 1] if row + 1 < len(self.labels) else {}
        if max(len(below), len(self.labels[row])) < 3:
            return False
        columns = np.flatnonzero(self.numeric[row])
        numbers = self.values[row, columns]
        if (
            len(numbers) < 3
            or numbers.min() <= 0
            or (numbers % 1).any()
            or (np.diff(numbers) > 0).mean() < 0.7
        ):
            return False
        named = len(numbers) > 3 and below.keys() >= set(columns.tolist())
        return named or (
            sum(j > columns[0] for j in self.labels[row]) > 2 and (np.diff(numbers) > 0).all().item()
        )

    @cached_property
    def tiles(self) -> list[tuple[range, range]]:
        """The rows and columns of each rectangle of figures between headings and labels."""
        text = np.zeros_like(self.numeric)
        for row, labels in enumerate(self.labels):
            text[row, list(labels)] = True
        figures = self.numeric & ~text
        figures[:, list(self.turned.numbered)] = False
        return [
            (rows, columns)
            for rows in _stretches(figures, text)
            for columns in _stretches(figures[rows].T, text[rows].T, self.turned.numbered)
            if len(rows) > 1 or len(columns) > 1
        ]

    def has_figures(self, row: int, columns: Sequence[int], least: int = 1) -> bool:
        return row not in self.numbered and int(self.numeric[row, list(columns)].sum()) >= least

    def place(self, row: int, column: int) -> str:
        return self.page.place(column, row) if self.by_column else self.page.place(row, column)

    def address(self, row: int, column: int) -> str:
        """The number of a row, or the letter of a column, in the source; empty where it has none."""
        found = None if self.page.locate and "!" not in self.place(row, column) else self.place(row, column)
        match = re.search(r"!([A-Z]+)(\d+)$", found or "")
        return match[1 if self.by_column else 2] if match else ""


def _stretches(figures: Mask, text: Mask, numbered: Collection[int] = ()) -> list[range]:
    """Runs of rows with figures, cut at each row that has text where the others have figures."""
    counts = figures.sum(axis=1)
    words = text[:, figures.sum(axis=0) > text.sum(axis=0)].sum(axis=1)
    cuts = words > np.maximum(counts, 1)
    cuts[list(numbered)] = True
    runs = ([i for i in run if counts[i]] for cut, run in groupby(range(len(cuts)), cuts.item) if not cut)
    return [range(run[0], run[-1] + 1) for run in runs if run]


def distance(a: Array, b: Array | float) -> float:
    return float(np.abs(np.nan_to_num(a - b)).sum())


def close(a: Array, b: Array, share: float = 1e-3) -> bool:
    """Whether two lines are the same but for rounding."""
    return distance(a, b) <= share * distance(a, 0)


def last_digit(figures: Array) -> float:
    """The step to which figures are rounded, such as 0.1; 0 if they are not rounded."""
    some = figures[np.isfinite(figures) & (figures != 0)]
    some = some[:: len(some) // 500 + 1]
    steps = (10.0**power for power in range(6, -5, -1) if len(some))
    return next((s for s in steps if np.abs(some - s * np.round(some / s)).max() < 1e-9 * min(s, 1)), 0.0)


def all_summed(
    lines: Array, among: Iterable[int] | None = None, widths: Sequence[int] | None = None
) -> dict[int, range]:
    """For each sum, the run next to it that it adds up. `widths` says how far lines are filled."""
    lines = np.nan_to_num(lines)
    step, totals = last_digit(lines), lines.cumsum(axis=1)
    found = {}
    for at in range(len(lines)) if among is None else among:
        width = lines.shape[1] if widths is None else widths[at]
        if width and (run := _summed(lines[:, :width], totals[:, width - 1], at, step)):
            found[at] = run
    return found


def _summed(lines: Array, totals: Array, at: int, step: float) -> range | None:
    target = lines[at]
    size, cells = np.abs(target).sum(), np.count_nonzero(target)
    if cells < 2:
        return None
    slack = max(5e-3 * size, min(0.05 * size, 2 * step * cells))
    for way, others in ((-1, totals[:at][::-1]), (1, totals[at + 1 :])):
        for count in np.flatnonzero(np.abs(others.cumsum() - totals[at]) <= slack)[:20].tolist():
            run = range(at + way, at + way * (count + 2), way)
            misses = np.abs(target - lines[min(run) : max(run) + 1].sum(axis=0))
            rounding = count and cells > 2 and misses.max() <= 0.501 * step * (count + 2)
            if misses.sum() <= (0.05 if rounding else 5e-3) * size:
                return run
    return None


def without_sums(lines: Array, filled: Mask, among: Iterable[int] | None = None) -> list[int]:
    """The lines that are not the sum of two or more neighbours, at any depth of subtotals."""
    kept, lines = list(range(len(lines))), np.nan_to_num(lines)
    doubtful = set(kept if among is None else among)
    widths, used = _widths(filled), np.count_nonzero(lines, axis=1).astype(bool)
    while True:
        tried = [i for i, line in enumerate(kept) if line in doubtful]
        runs = all_summed(lines[kept], tried, widths[kept].tolist())
        # In a long list, a line that repeats the one before it is the only member of a group.
        sums = {
            at
            for at, run in runs.items()
            if sum(used[kept[i]] for i in run) > 1
            or (run[0] < at and len(kept) > 15 and _twins(lines, kept, at))
        }
        if not sums:
            return kept
        kept = [line for at, line in enumerate(kept) if at not in sums]


def _widths(filled: Mask) -> NDArray[np.intp]:
    """How far each line is filled in: output is blank under the final uses, though it may have a total."""
    size, counts = filled.shape[1], filled.cumsum(axis=1)
    whole = size - filled[:, ::-1].argmax(axis=1)
    first = filled.argmin(axis=1)
    stops = (first > max(3, size / 4)) & (counts[:, -1] - first <= 3)
    return np.where(stops, first, whole)


def _twins(lines: Array, kept: Sequence[int], at: int) -> bool:
    line = lines[kept[at]]
    return int(np.count_nonzero(line)) > 3 and np.array_equal(line, lines[kept[at - 1]])
