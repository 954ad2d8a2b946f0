"""Find on a page a square of accounts, in which each account's receipts equal its outlays."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from multisector.importer.page import Cell, Page
from multisector.importer.wording import words
from multisector.support.labels import tidy

Array: TypeAlias = NDArray[np.float64]
Labels: TypeAlias = dict[int, str]
"""Along one row or column of the page, the label at each position that has one."""
Pairs: TypeAlias = tuple[tuple[int, int], ...]
"""The row and the column of each account."""

FEWEST = 5
"""Accounts: two sectors, a factor, a household and one more."""
_HEAD_ROWS, _LABEL_COLUMNS = 40, 6
_SMALL = 1e-4
"""A gap below this share of the account passes as rounding, whatever the digits."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """Accounts that have both a row and a column. In `cells`, the column pays the row.

    Attributes:
        rows, columns: Where each account is on the page.
        down, across: The labels of each account's row, and of its column.
        groups: The heading that each account stands under, if there is one.
        left_out: The rows and columns with figures that are neither an account nor a total.
    """

    page: Page
    rows: Sequence[int]
    columns: Sequence[int]
    cells: Array
    down: Sequence[Sequence[str]]
    across: Sequence[Sequence[str]]
    groups: Sequence[str]
    titles: Sequence[str]
    left_out: Sequence[str]
    by_position: bool

    @cached_property
    def names(self) -> list[str]:
        """The longest label of each account."""
        return [max(labels, key=lambda x: (not x.isdigit(), len(x))) for labels in self.down]

    @cached_property
    def gaps(self) -> Array:
        """Receipts less outlays."""
        return np.asarray(self.cells.sum(axis=1) - self.cells.sum(axis=0))

    @cached_property
    def unbalanced(self) -> NDArray[np.bool_]:
        """The accounts whose gap is beyond 3.5 standard deviations of the error from rounding."""
        size = np.abs(self.cells)
        figures = size[size > 0][:2000]
        steps = (10.0**power for power in range(6, -5, -1))
        whole = (s for s in steps if np.allclose(figures, (figures / s).round() * s, rtol=1e-12, atol=0))
        rounding = min(next(whole, 0.0) * math.sqrt(2 * len(size)), 2e-3 * size.sum())
        return ~(np.abs(self.gaps) <= np.maximum(rounding, _SMALL * size.sum(axis=1) + 1e-9 * size.sum()))

    @property
    def place(self) -> str:
        first = self.page.place(min(self.rows), min(self.columns))
        last = self.page.place(max(self.rows), max(self.columns))
        return f"{first}:{last.rpartition('!')[2]}" if "!" in last else self.page.name

    def handle(self, account: int) -> str:
        """What to call an account in --map: the number of its row, or else its name."""
        return self.names[account] if self.page.locate else str(self.rows[account] + 1)


def candidates(page: Page) -> Iterator[Matrix]:
    """The ways to pair a page's rows with its columns: by shared labels, then by position or totals."""
    heads = {r: found for r, row in enumerate(page.rows[:_HEAD_ROWS]) if (found := _labels(row))}
    heads = {r: found for r, found in heads.items() if r <= min(heads) + 3}
    if not heads:
        return
    top = max(heads) + 1
    sides = {
        c: found
        for c in range(min(page.width, _LABEL_COLUMNS))
        if (found := _labels([None] * top + [row[c] for row in page.rows[top:]]))
    }
    if not sides:
        return
    layout = _Layout(page, heads, sides)
    for pairs, by_position in layout.pairings().items():
        if matrix := layout.matrix(pairs, by_position=by_position):
            yield matrix


class _Layout:
    """A page as rows of headings, columns of labels, and the figures below and to the right of them.

    Attributes:
        top, left: Where the figures begin.
        rows, columns: Those that have figures.
        down, across: The labels of each row, and of each column.
    """

    def __init__(self, page: Page, heads: dict[int, Labels], sides: dict[int, Labels]) -> None:
        self.page, self.first_head = page, min(heads)
        self.top, self.left = top, left = max(heads) + 1, max(sides) + 1
        self.heads = [{c: text for c, text in head.items() if c >= left} for head in heads.values()]
        self.sides = list(sides.values())
        self.values = _figures(page, top, left)
        self.filled = np.nan_to_num(self.values) != 0
        self.rows: list[int] = np.flatnonzero(self.filled.any(axis=1)).tolist()
        self.columns: list[int] = np.flatnonzero(self.filled.any(axis=0)).tolist()
        self.down = {r: [x[r] for x in self.sides if r in x] for r in range(top, len(self.values))}
        self.across = {c: [x[c] for x in self.heads if c in x] for c in range(left, page.width)}
        self.groups = _groups(page, top, left)

    def pairings(self) -> dict[Pairs, bool]:
        """Each way to pair the lines, the likeliest first, and whether it does without shared labels."""
        shared = (_shared(side, head) for side in self.sides for head in self.heads)
        found = dict.fromkeys(sorted(shared, key=len, reverse=True)[:2], False)
        rows, columns = (r for r in self.rows if self.down[r]), (c for c in self.columns if self.across[c])
        found.setdefault(tuple(zip(rows, columns, strict=False)), True)
        if len(self.rows) == len(self.columns):
            found.setdefault(_same_totals(self.values, self.rows, self.columns), True)
        return found

    def matrix(self, pairs: Pairs, *, by_position: bool) -> Matrix | None:
        """The accounts of one pairing, without empty ones and totals. None if too few are left."""
        pairs = tuple((r, c) for r, c in pairs if self.filled[r].any() or self.filled[:, c].any())
        totals = _totals(self.values, pairs, self.down, self.across) if len(pairs) >= FEWEST else set()
        if len(kept := [pair for pair in pairs if pair not in totals]) < FEWEST:
            return None
        rows, columns = (list(side) for side in zip(*kept, strict=True))
        return Matrix(
            self.page,
            rows,
            columns,
            self.values[np.ix_(rows, columns)],
            [[x for x in self.down[r] if x != self.groups.get(r)] or self.down[r] for r in rows],
            [self.across[c] for c in columns],
            [self.groups.get(r, "") for r in rows],
            self._titles(max(rows)),
            self._left_out(pairs, rows, columns),
            by_position,
        )

    def _titles(self, last: int) -> list[str]:
        """The texts above the headings, in the corner, and in the notes below the last account."""
        rows = self.page.rows
        corner = [row[: self.left] for row in rows[self.first_head : self.top]]
        notes = [row[: self.left] for row in rows[last + 1 : last + 8] if not any(map(_is_figure, row))]
        return [v for row in (*rows[: self.first_head], *corner, *notes) for v in row if isinstance(v, str)]

    def _left_out(self, pairs: Pairs, rows: list[int], columns: list[int]) -> list[str]:
        """The lines that are in no pair and are no total, but have figures for the accounts."""
        used_rows, used_columns = (set(side) for side in zip(*pairs, strict=True))
        stray = [
            (f"row {r + 1}", self.down[r])
            for r in self.rows
            if r not in used_rows and self.filled[r, columns].any()
        ]
        stray += [
            (f"column {c + 1}", self.across[c])
            for c in self.columns
            if c not in used_columns and self.filled[rows, c].any()
        ]
        return [f'"{x[-1]}"' if x else place for place, x in stray if not words.is_total(x)]


def _figures(page: Page, top: int, left: int) -> Array:
    """The page as numbers. Labels and empty cells are 0, and a text among the figures is NaN."""
    body = [[math.nan if isinstance(v, str) else v or 0.0 for v in row] for row in page.rows]
    values = np.array(body, dtype=float)
    values[:top], values[:, :left] = 0, 0
    return values


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, float)


def _labels(line: Sequence[Cell]) -> Labels:
    """The texts of a line that has enough of them, and its numbers too if they only count."""
    numbers = [v for v in line if isinstance(v, float)]
    steps = np.diff(numbers)
    counts = len(numbers) >= FEWEST and bool((steps == 1).all() or (len(steps) > 10 and (steps >= 1).all()))
    found = {at: tidy(v) for at, v in enumerate(line) if isinstance(v, str) or (counts and v is not None)}
    return found if len(found) >= FEWEST and (counts or len(found) > len(numbers)) else {}


def _shared(side: Labels, head: Labels) -> Pairs:
    """The rows and columns with the same label, or else code or name. Repeats are paired in their order."""

    def keyed(labels: Labels, part: int) -> dict[tuple[str, int], int]:
        seen, found = Counter[str](), {}
        for at, text in labels.items():
            seen[name := words.plain((text, *words.code_and_name(text))[part] or text)] += 1
            found[name, seen[name]] = at
        return found

    ways = ((keyed(side, part), keyed(head, part)) for part in range(3))
    paired = (tuple((r, columns[x]) for x, r in rows.items() if x in columns) for rows, columns in ways)
    return max(paired, key=len)


def _same_totals(values: Array, rows: list[int], columns: list[int]) -> Pairs:
    """Each row with the column that has its total, if there is just one such for every row."""
    figures = np.nan_to_num(values)
    received, paid = figures.sum(axis=1)[rows, None], figures.sum(axis=0)[columns]
    same = np.abs(received - paid) <= _SMALL * np.abs(received)
    if (same.sum(axis=0) != 1).any() or (same.sum(axis=1) != 1).any():
        return ()
    return tuple((rows[i], columns[j]) for i, j in np.argwhere(same).tolist())


def _groups(page: Page, top: int, left: int) -> Labels:
    """By row, the last heading in the first column, if that only has headings such as Activities."""
    first = [row[0] for row in page.rows[top:]]
    named = sum(isinstance(row[left - 1], str) for row in page.rows[top:])
    if left < 2 or len({v for v in first if isinstance(v, str)}) > 0.8 * named:
        return {}
    found, heading = {}, ""
    for r, cell in enumerate(first, top):
        found[r] = heading = cell if isinstance(cell, str) else heading
    return found


def _totals(
    values: Array, pairs: Sequence[tuple[int, int]], down: dict[int, list[str]], across: dict[int, list[str]]
) -> set[tuple[int, int]]:
    """The pairs that are called a total, and the first or last if it is the sum of all the others."""
    found = {(r, c) for r, c in pairs if words.is_total([*down[r], *across[c]])}
    rest = [pair for pair in pairs if pair not in found]
    for r, c in rest[:1] + rest[-1:]:
        rows, columns = [i for i, _ in rest if i != r], [j for _, j in rest if j != c]
        sums = values[np.ix_(rows, columns)].sum(axis=0)
        if np.abs(values[r, columns] - sums).sum() <= 5e-3 * np.abs(sums).sum():
            found.add((r, c))
    return found
