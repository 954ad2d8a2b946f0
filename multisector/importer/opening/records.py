"""Recognise the long form, a figure to a line, and find the part that each of its columns plays."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from multisector.importer.page import Cell, Page, as_year
from multisector.support.errors import InputError, Problem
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


class _Header(NamedTuple):
    """The `names` of the columns, those `named` as values, those headed by `years`, and the first record."""

    names: list[str]
    named: list[int]
    years: dict[int, int]
    first_line: int


def find_records(page: Page) -> Records | None:
    """The records, if two columns of labels cross and there is one figure to a line, or one for each year."""
    if page.width < 3 or len(page.rows) < 8 or not (header := _header(page)):
        return None
    lines = [r for r in range(header.first_line, len(page.rows)) if page.rows[r].count(None) < page.width - 1]
    if len(lines) < 7:
        return None
    columns = list(zip(*(page.rows[r] for r in lines), strict=True))
    sets = [set(column) for column in columns]
    remarks = [c for c, name in enumerate(header.names) if _REMARK.search(key(name))]
    year, free = _year_and_rest(header, sets, remarks)
    if year is None and "TIME_PERIOD" in header.names:
        _require_years(page, lines, header.names.index("TIME_PERIOD"))
    values = _value_columns(header, columns, sets, free)
    axes = _axes(columns, sets, [c for c in free if c not in values]) if values else None
    return Records(page, lines, columns, header.names, values, year, axes, remarks) if axes else None


def _require_years(page: Page, lines: list[int], column: int) -> None:
    for r in lines:
        if not as_year(page.rows[r][column]):
            fault = "this line has no year. Correct or delete it; a table must be for a whole year."
            raise InputError(Problem(page.place(r, column), fault))


def _header(page: Page) -> _Header | None:
    """What the first full row says. None if the rows below it hold too many figures to be records."""
    top = _first_full_row(page)
    cells = page.rows[top]
    years = _year_headings(cells)
    has_header = bool(years) or not any(isinstance(cell, float) for cell in cells)
    names = [tidy(cell) if has_header and cell else f"column {c + 1}" for c, cell in enumerate(cells)]
    named = [c for c, name in enumerate(names) if _VALUE.fullmatch(key(name).partition(":")[0])]
    sample = page.rows[top + 1 : top + 40]
    if not (years or named) and any(sum(isinstance(v, float) for v in row) > 8 for row in sample):
        return None
    return _Header(names, named, years, top + has_header)


def _first_full_row(page: Page) -> int:
    counts = [len(row) - row.count(None) for row in page.rows[:_MOST_HEADER_ROWS]]
    most = max(counts)
    return next(r for r, count in enumerate(counts) if count >= max(3, 0.6 * most) or count == most)


def _year_headings(cells: Sequence[Cell]) -> dict[int, int]:
    """The year of each column, if two or more columns of labels are followed by nothing but years."""
    years = {c: year for c, cell in enumerate(cells) if (year := as_year(cell))}
    first = min(years, default=0)
    others = {c: cell for c, cell in enumerate(cells) if c not in years and cell is not None}
    if first < 2 or any(c > first or isinstance(cell, float) for c, cell in others.items()):
        return {}
    return years


def _year_and_rest(
    header: _Header, sets: list[set[Cell]], remarks: list[int]
) -> tuple[int | None, list[int]]:
    """The column of years, if there is one, and the columns that vary and have no part yet."""
    free = [c for c in range(len(sets)) if c not in remarks and c not in header.years]
    dated = (c for c in free if c not in header.named and all(map(as_year, sets[c])))
    year = None if header.years else next(dated, None)
    return year, [c for c in free if c != year and len(sets[c]) > 1]


def _value_columns(
    header: _Header, columns: list[tuple[Cell, ...]], sets: list[set[Cell]], free: list[int]
) -> dict[int, int | None]:
    """Those that the header tells, or else the most varied of a few columns of numbers."""
    if header.years:
        return dict(header.years)
    if header.named:  # SDMX-CSV with labels has an empty column "Observation value" beside OBS_VALUE.
        return {max(header.named, key=lambda c: (sets[c] != {None}, c)): None}
    numeric = [c for c in free if sum(isinstance(v, float) for v in columns[c]) > len(columns[c]) / 2]
    return {max(numeric, key=lambda c: (len(sets[c]), c)): None} if 1 <= len(numeric) <= 3 else {}


def _axes(columns: list[tuple[Cell, ...]], sets: list[set[Cell]], free: list[int]) -> tuple[int, int] | None:
    """Of the pairs of columns whose labels cross, the one that shares most, if it shares two or more."""
    labels = [c for c in free if None not in sets[c] and len(sets[c]) <= len(columns[c]) / 2]
    stems = {c: {stem(cell) for cell in sets[c]} for c in labels}
    shared = {(a, b): len(stems[a] & stems[b]) for a, b in combinations(labels, 2)}
    for a, b in sorted(shared, key=lambda p: (-shared[p], -len(sets[p[0]]) * len(sets[p[1]]))):
        if _cross(columns[a], columns[b]):
            return (a, b) if shared[a, b] >= 2 else None
    return None


def stem(label: Cell) -> str:
    """What a sector's label as a row shares with its label as a column: `DOM_01T03` and `D01T03`."""
    return re.sub(r"^([a-z]{1,4}_)*(d(?=\d\d))?|(?<=\S): .*", "", key(label))


def _cross(first: Sequence[Cell], second: Sequence[Cell]) -> bool:
    return len(set(zip(first, second, strict=True))) >= 1.5 * max(len(set(first)), len(set(second)))
