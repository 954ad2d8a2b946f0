"""Recognise the long form, a figure to a line, and find the part that each of its columns plays."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from multisector.importer.page import Cell, Page, as_year
from multisector.support.labels import key, tidy

_VALUE = re.compile(r"(obs[_ ]?)?values?|observation value|wert|valeur|valore?|waarde|v\u00e4rde")
_REMARK = re.compile(r"flag|status|symbol|footnote|comment|decimals")
_MOST_HEADER_ROWS = 20


@dataclass(frozen=True, eq=False)
class Records:
    """A page in long form. Columns are known by their number.

    Attributes:
        lines: The page's rows that hold a record.
        columns: Each column's cells on those lines.
        names: Each column's header.
        values: The columns of figures, each with the year that heads it, if one does.
        year: The column of years.
        axes: The two columns that name a figure's row and column, in the order of the file.
        remarks: Columns of flags.
    """

    page: Page
    lines: list[int]
    columns: list[tuple[Cell, ...]]
    names: list[str]
    values: dict[int, int | None]
    year: int | None
    axes: tuple[int, int]
    remarks: list[int]

    def distinct(self, *columns: int) -> int:
        return len(set(zip(*(self.columns[c] for c in columns), strict=True)))

    def others(self) -> list[int]:
        taken = {*self.values, self.year, *self.axes, *self.remarks}
        return [c for c in range(len(self.columns)) if c not in taken]

    def twins(self, column: int) -> list[int]:
        """The column and those that say the same in other words, as a label does beside its code."""
        size = self.distinct(column)
        return [
            c
            for c in sorted({column, *self.others()})
            if 0.9 * size <= self.distinct(c) <= size and self.distinct(c, column) == size
        ]

    def dimensions(self) -> list[int]:
        """The further columns that it takes to tell one figure from another."""
        base = [*self.axes, *([] if self.year is None else [self.year])]
        varied = sorted((c for c in self.others() if self.distinct(c) > 1), key=self.distinct)
        needed: list[int] = []
        reached = self.distinct(*base)
        for c in varied:
            if reached < len(self.lines) and (more := self.distinct(*base, *needed, c)) > reached:
                needed, reached = [*needed, c], more
        for c in needed[:-1]:
            if self.distinct(*base, *(d for d in needed if d != c)) == reached:
                needed.remove(c)
        return sorted(needed)


def find_records(page: Page) -> Records | None:
    """The records, if two columns of labels cross and there is one figure to a line, or one for each year."""
    if page.width < 3 or len(page.rows) < 8:
        return None
    counts = [len(row) - row.count(None) for row in page.rows[:_MOST_HEADER_ROWS]]
    top = next(
        r for r, count in enumerate(counts) if count >= max(3, 0.6 * max(counts)) or count == max(counts)
    )
    header = page.rows[top]
    dated = {c: year for c, cell in enumerate(header) if (year := as_year(cell))}
    figures = [c for c, cell in enumerate(header) if isinstance(cell, float)]
    by_year = bool(dated) and min(dated) >= 2 and all(c in dated for c in figures)
    by_year = by_year and all(c in dated or header[c] is None for c in range(min(dated), page.width))
    has_header = by_year or not figures
    names = [tidy(cell) if has_header and cell else f"column {c + 1}" for c, cell in enumerate(header)]
    named = [c for c, name in enumerate(names) if _VALUE.fullmatch(key(name))]
    sample = page.rows[top + 1 : top + 40]
    if not (by_year or named) and any(sum(isinstance(v, float) for v in row) > 8 for row in sample):
        return None

    lines = [r for r in range(top + has_header, len(page.rows)) if page.rows[r].count(None) < page.width - 1]
    if len(lines) < 7:
        return None
    columns = list(zip(*(page.rows[r] for r in lines), strict=True))
    sets = [set(column) for column in columns]
    remarks = [c for c, name in enumerate(names) if _REMARK.search(key(name))]
    free = [c for c in range(page.width) if c not in remarks and not (by_year and c in dated)]
    year = None if by_year else next((c for c in free if c not in named and all(map(as_year, sets[c]))), None)
    free = [c for c in free if c != year and len(sets[c]) > 1]
    values: dict[int, int | None] = dict(dated) if by_year else dict.fromkeys(named[-1:])
    if not values:
        numeric = [c for c in free if sum(isinstance(v, float) for v in columns[c]) > len(lines) / 2]
        if not 1 <= len(numeric) <= 3:
            return None
        values = {max(numeric, key=lambda c: (len(sets[c]), c)): None}

    labels = [c for c in free if c not in values and None not in sets[c] and len(sets[c]) <= len(lines) / 2]
    stems = {c: {stem(cell) for cell in sets[c]} for c in labels}
    ranked = sorted(
        combinations(labels, 2),
        key=lambda p: (-len(stems[p[0]] & stems[p[1]]), -len(sets[p[0]]) * len(sets[p[1]])),
    )
    for a, b in ranked:
        if _cross(columns[a], columns[b]):
            if len(stems[a] & stems[b]) < 2:
                return None
            return Records(page, lines, columns, names, values, year, (a, b), remarks)
    return None


def stem(label: Cell) -> str:
    """What a sector's label as a row shares with its label as a column: `DOM_01T03` and `D01T03`."""
    return re.sub(r"^([a-z]{1,4}_)*(d(?=\d\d))?", "", key(label))


def _cross(first: Sequence[Cell], second: Sequence[Cell]) -> bool:
    return len(set(zip(first, second, strict=True))) >= 1.5 * max(len(set(first)), len(set(second)))
