"""A table that is printed in panels, or with its labels on the right, put together as one rectangle."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from multisector.importer.blocks import DEPTH
from multisector.importer.grid import Grid
from multisector.importer.page import Cell, Page

_Key = tuple[tuple[str, ...], int]
"""A line's labels, and how many lines of the panel had the same before it."""


@dataclass
class _Panel:
    rows: dict[_Key, int]
    columns: dict[_Key, int]
    top: int
    """The first row of its headings."""
    on_the_right: bool


@dataclass
class _Table:
    panels: list[_Panel] = field(default_factory=list)

    def takes(self, panel: _Panel) -> bool:
        """Whether a panel goes on with the rows or the columns of another, and repeats none."""
        shared = [(_same(p.rows, panel.rows), _same(p.columns, panel.columns)) for p in self.panels]
        return any(map(any, shared)) and not any(map(all, shared))


def _same(a: dict[_Key, int], b: dict[_Key, int]) -> bool:
    return 2 * len(a.keys() & b.keys()) > min(len(a), len(b))


def joined(grid: Grid) -> list[Page]:
    """A page for each table on this one; none if there is nothing to put together."""
    tables: list[_Table] = []
    for rows, columns in grid.tiles:
        if panel := _panel(grid, rows, columns):
            if not tables or not tables[-1].takes(panel):
                tables.append(_Table())
            tables[-1].panels.append(panel)
    if not any(len(table.panels) > 1 or table.panels[0].on_the_right for table in tables):
        return []
    return [_page(grid, table.panels) for table in tables]


def _panel(grid: Grid, rows: range, columns: range) -> _Panel | None:
    left = _labelling(grid.turned, range(columns.start - 1, -1, -1), rows)[::-1]
    right = _labelling(grid.turned, range(columns.stop, grid.page.width), rows)
    above = _labelling(grid, range(rows.start - 1, -1, -1), columns)[::-1]
    named = any(len(grid.labels[r].get(j, "")) > 6 for j in left for r in rows)
    if not above or not (left or right):
        return None
    beside = left if named else left + right
    return _Panel(_keys(grid, rows, beside), _keys(grid.turned, columns, above), above[0], beside != left)


def _labelling(grid: Grid, outwards: range, across: range) -> list[int]:
    """The rows of headings next to a panel, up to a title or the figures of another panel."""
    found: list[int] = []
    for line in outwards[:DEPTH]:
        if grid.has_figures(line, across, 2):
            break
        if len({text for j, text in grid.labels[line].items() if j in across}) > (len(across) > 1):
            found.append(line)
        elif found:
            break
    return found


def _keys(grid: Grid, lines: range, heads: list[int]) -> dict[_Key, int]:
    texts, keys = grid.turned.labels, {}
    seen: Counter[tuple[str, ...]] = Counter()
    for line in lines:
        labels = tuple(texts[head].get(line, "") for head in heads)
        keys[labels, seen[labels]] = line
        seen[labels] += 1
    return keys


def _page(grid: Grid, panels: list[_Panel]) -> Page:
    page, first = grid.page, panels[0]
    rows, columns = _in_order(p.rows for p in panels), _in_order(p.columns for p in panels)
    left, depth = (max(len(labels) for labels, _ in keys) for keys in (rows, columns))
    start = max((r + 1 for r in range(first.top) if grid.has_figures(r, range(page.width), 2)), default=0)
    titles = [[cell for cell in row if cell is not None] for row in page.rows[start : first.top]]
    corner = [text for row in page.rows[first.top : min(first.rows.values())] for text in row[:left] if text]
    titles = [[cell] for row in (*titles, [] if first.on_the_right else corner) for cell in row]
    top, width = len(titles) + depth, left + len(columns)
    cells: list[list[Cell]] = [[*row, *[None] * (width - 1)] for row in titles]
    cells += [[None] * width for _ in range(depth + len(rows))]
    for (labels, _), i in rows.items():
        cells[top + i][: len(labels)] = [text or None for text in labels]
    for (labels, _), j in columns.items():
        for up, text in enumerate(reversed(labels), 1):
            cells[top - up][left + j] = text or None
    # A cell that no panel has is placed by the first panels with its row and with its column.
    sources = np.zeros((2, len(cells), width), dtype=int)
    for panel in reversed(panels):
        sources[0, [top + rows[key] for key in panel.rows]] = np.c_[list(panel.rows.values())]
        sources[1][:, [left + columns[key] for key in panel.columns]] = list(panel.columns.values())
    unknown = {}
    for panel in panels:
        across = [(left + columns[key], c) for key, c in panel.columns.items()]
        for key, r in panel.rows.items():
            i = top + rows[key]
            for j, c in across:
                cells[i][j], sources[:, i, j] = page.rows[r][c], (r, c)
                if (r, c) in page.unknown:
                    unknown[i, j] = page.unknown[r, c]
    note = f"The table is put together from {len(panels)} panels, by their labels."
    return replace(
        page,
        rows=cells,
        locate=lambda row, column: page.place(*sources[:, row, column].tolist()),
        unknown=unknown,
        notes=(*page.notes, note) if len(panels) > 1 else page.notes,
    )


def _in_order(panels: Iterable[dict[_Key, int]]) -> dict[_Key, int]:
    return {key: at for at, key in enumerate(dict.fromkeys(key for keys in panels for key in keys))}
