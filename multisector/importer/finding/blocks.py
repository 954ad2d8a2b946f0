"""A square block of sectors on a page, with its labels and titles."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from multisector.importer.finding.grid import Array, Grid
from multisector.importer.finding.totals import MOST, Pairs, agreement
from multisector.importer.wording import words
from multisector.support.labels import tidy

DEPTH = 12  # lines of headings


@dataclass(eq=False)
class Side:
    """The rows of a block, or its columns in the turned grid.

    Attributes:
        lines: The sectors' rows.
        heads: The columns that hold the rows' labels.
        span: From the first to the last of the block's rows, with any subtotals.
        around: The other rows with figures that belong to the same table.
        sums: The subtotals among the sectors.
    """

    grid: Grid
    lines: list[int]
    heads: list[int]
    span: range
    around: list[int] = field(default_factory=list)
    sums: list[int] = field(default_factory=list)

    def labels(self, line: int) -> list[str]:
        texts = self.grid.turned.labels
        return [texts[head][line] for head in self.heads if line in texts[head]]

    def keys(self, line: int) -> frozenset[str]:
        return frozenset().union(*map(words.keys, self.labels(line)))

    def own_labels(self) -> list[list[str]]:
        """Each sector's labels, without those that most sectors have, such as `Domestic`."""
        texts = self.grid.turned.labels
        heads = [h for h in self.heads if 2 * len({texts[h].get(i) for i in self.lines}) > len(self.lines)]
        return [[texts[h][i] for h in heads if i in texts[h]] for i in self.lines]


@dataclass(eq=False)
class Block:
    """Sectors by sectors, with rows and columns in the same order."""

    rows: Side
    columns: Side
    notes: list[str] = field(default_factory=list)
    by_position: bool = False
    """Whether rows were paired with columns in their order, and not by their labels."""
    by_totals: bool = False
    """Whether the pairs are those that the totals of the rows and columns give."""

    @cached_property
    def values(self) -> Array:
        return self.rows.grid.values[np.ix_(self.rows.lines, self.columns.lines)]

    @property
    def pairs(self) -> Pairs:
        return list(zip(self.rows.lines, self.columns.lines, strict=True))

    @cached_property
    def agreement(self) -> float:
        """The share of sectors whose row has the same total as their column."""
        return agreement(self.rows.grid, self.pairs, self.rows.around, self.columns.around)

    @property
    def closes(self) -> bool:
        """Whether rows and columns have the same totals, as only those of a whole economy do."""
        return self.agreement >= MOST

    def share_a_name(self, row: int, column: int) -> bool:
        """Whether a row and a column have more in common than a running number."""
        return not all(map(str.isdigit, self.rows.keys(row) & self.columns.keys(column)))

    @property
    def place(self) -> str:
        page, rows, columns = self.rows.grid.page, self.rows.span, self.columns.span
        first, last = page.place(rows[0], columns[0]), page.place(rows[-1], columns[-1])
        return f"{first}:{last.rpartition('!')[2]}" if "!" in first else page.name

    @cached_property
    def titles(self) -> list[str]:
        """The text above the block that is no column's label, back to the figures before it."""
        grid, columns = self.rows.grid, self.columns
        left = max(0, min(self.rows.heads, default=0) - 2)
        titles: list[str] = []
        for row in range(self.rows.span[0] - 1, -1, -1)[: 2 * DEPTH]:
            if grid.has_figures(row, columns.lines, 2) and row not in columns.heads:
                break
            cells = grid.page.rows[row]
            full = 2 * sum(cells[j] is not None for j in columns.lines) > len(columns.lines)
            end = columns.span[0] if full else columns.span.stop
            titles[:0] = [tidy(cell) for cell in cells[left:end] if cell is not None]
        return titles

    @cached_property
    def origin(self) -> str | None:
        """`domestic` or `imports`, if the rows' labels, the title or the sheet's name say so."""
        said = {words.origin(self.rows.labels(i)) for i in self.rows.lines}
        if len(said - {None}) == 1 and None not in said:
            return said.pop()
        beside = self.rows.labels(self.rows.span[0])
        merged = [text for text in beside if text not in self.rows.own_labels()[0]]
        told = words.origin(merged) or words.origin(self.titles) or words.origin([self.rows.grid.page.name])
        return None if told == "imports" and self.by_totals else told

    @cached_property
    def is_inverse(self) -> bool:
        """Whether the diagonal is a little above 1 (or 100 or 1000) and the rest small, bar empty sectors."""
        values = np.nan_to_num(self.values)
        used = values.any(axis=0)
        own, rest = np.diag(values)[used], values[~np.eye(len(values), dtype=bool)]
        return bool(used.any()) and any(
            own.min() >= scale * (1 - 1e-9) and np.median(own) < 2 * scale and np.median(rest) < scale
            for scale in ((1,) if self.closes else (1, 100, 1000))
        )

    @cached_property
    def is_ratios(self) -> bool:
        """Whether these are coefficients or an inverse, and not flows."""
        values = np.nan_to_num(self.values)
        below = self.rows.grid.values[np.ix_(self.rows.around, self.columns.lines)]
        whole = any(np.isclose(below, scale).mean(axis=1).max(initial=0) > 0.8 for scale in (1, 100))
        others = [line for line in self.columns.around if line not in self.columns.grid.numbered]
        beside = np.nan_to_num(self.rows.grid.values[np.ix_(self.rows.lines, others)])
        alone = values.sum(axis=0).max() <= 1.001 and not (beside > 1).any()
        return bool(self.is_inverse or alone or (whole and len(values) > 5))

    @cached_property
    def sectors(self) -> dict[str, str]:
        """Each sector's name, with its code or an empty text."""
        names, codes = [], []
        for row, column in zip(self.rows.own_labels(), self.columns.own_labels(), strict=True):
            texts = (*row, *column) if self.by_position else (*column, *row)
            found = [code for text in texts if (code := words.code_and_name(text)[0])]
            codes.append(min(found, key=str.isdigit, default=""))
            named = (
                max((words.code_and_name(t)[1] for t in side), key=len, default="") for side in (row, column)
            )
            names.append(next(filter(None, named), codes[-1]) or f"Sector {len(codes)}")
        pairs = enumerate(zip(names, codes, strict=True), 1)
        return {
            n if names.count(n) == 1 else f"{n} ({c if codes.count(c) == 1 and c else i})": c
            for i, (n, c) in pairs
        }
