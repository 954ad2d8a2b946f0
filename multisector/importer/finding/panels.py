"""A table that is printed in panels, or with its labels on the right, put together as one rectangle."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from multisector.importer.finding.blocks import DEPTH
from multisector.importer.finding.grid import Grid
from multisector.importer.page import Cell, Page
from multisector.importer.wording.words import code_and_name
from multisector.support.labels import tidy

_Lines = dict[tuple[tuple[str, ...], int], tuple[int, list[str]]]
"""A panel's rows, each with its number and labels, by its names and the count of such rows before it."""


@dataclass
class _Panel:
    rows: _Lines
    columns: _Lines
    top: int
    """The first row of its headings."""
    on_the_right: bool


def _goes_on(table: list[_Panel], panel: _Panel) -> bool:
    """Whether a panel goes on with the rows or the columns of another, and repeats none."""
    shared = [(_same(p.rows, panel.rows), _same(p.columns, panel.columns)) for p in table]
    return any(map(any, shared)) and not any(map(all, shared))


def _same(a: _Lines, b: _Lines) -> bool:
    return 2 * len(a.keys() & b.keys()) > min(len(a), len(b))


def joined(grid: Grid) -> list[Page]:
    """A page for each table on this one; none if there is nothing to put together."""
    tables: list[list[_Panel]] = []
    above: dict[int, list[_Panel]] = {}  # by its first column, the table of the latest panel
    for rows, columns in grid.tiles:
        if panel := _panel(grid, rows, columns):
            near = [
                *(table for table in tables[-1:] if table[-1].top == panel.top),
                above.get(columns.start, []),
            ]
            table = next((table for table in (*near, *tables[-1:]) if _goes_on(table, panel)), [])
            if not table:
                tables.append(table)
            table.append(panel)
            above[columns.start] = table
    if not any(len(table) > 1 or table[0].on_the_right for table in tables):
        return []
    return [_page(grid, table) for table in tables]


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
        texts = {text for j, text in grid.labels[line].items() if j in across}
        if len(texts) < 2 and grid.has_figures(line, across, 2):
            break
        is_title = len(texts) == 1 < len(across) and min(grid.labels[line]) == 0
        if texts and not is_title:
            found.append(line)
        elif found:
            break
    return found


def _keys(grid: Grid, lines: range, heads: list[int]) -> _Lines:
    keys: _Lines = {}
    seen: Counter[tuple[str, ...]] = Counter()
    for line in lines:
        cells = (grid.page.rows[h][line] if grid.by_column else grid.page.rows[line][h] for h in heads)
        labels = ["" if cell is None else tidy(cell) for cell in cells]
        names = tuple(t for t in labels if code_and_name(t)[1]) or tuple(filter(None, labels))
        keys[names, seen[names]] = line, labels
        seen[names] += 1
    return keys


def _in_order(panels: list[_Lines]) -> tuple[list[list[str]], list[list[tuple[int, int]]]]:
    """The labels of all rows; and for each panel's rows, where each comes among them and where it was."""
    labels: list[list[str]] = []
    places: list[dict[tuple[tuple[str, ...], int], int]] = []
    for lines in panels:
        known = next((known for known, other in zip(places, panels, strict=False) if _same(lines, other)), {})
        for key in lines:
            if key not in known:
                known[key] = len(labels)
                labels.append(lines[key][1])
        places.append(known)
    moves = zip(places, panels, strict=True)
    return labels, [[(known[key], line) for key, (line, _) in lines.items()] for known, lines in moves]


def _page(grid: Grid, panels: list[_Panel]) -> Page:
    page, first = grid.page, panels[0]
    (labels, downs), (headings, alongs) = (
        _in_order([p.rows for p in panels]),
        _in_order([p.columns for p in panels]),
    )
    titles = _titles(grid, first.top, downs[0][0][1], alongs[0][0][1])
    cells = _labelled(titles, labels, headings)
    width = len(cells[0])
    top, left = len(cells) - len(labels), width - len(headings)
    # A cell that no panel has is placed by panels with its row and with its column.
    sources = np.zeros((2, len(cells), width), dtype=int)
    for i, r in chain(*downs):
        sources[0, top + i] = r
    for j, c in chain(*alongs):
        sources[1, :, left + j] = c
    unknown = {}
    for down, along in zip(downs, alongs, strict=True):
        for i, r in down:
            sources[0, top + i, [left + j for j, _ in along]] = r
            for j, c in along:
                cells[top + i][left + j] = page.rows[r][c]
                if (r, c) in page.unknown:
                    unknown[top + i, left + j] = page.unknown[r, c]
    note = f"The table is put together from {len(panels)} panels, by their labels."
    return replace(
        page,
        rows=cells,
        locate=lambda row, column: page.place(*sources[:, row, column].tolist()),
        unknown=unknown,
        notes=(*page.notes, note) if len(panels) > 1 else page.notes,
    )


def _titles(grid: Grid, top: int, row: int, column: int) -> list[Cell]:
    """What stands above a panel that begins at `top`, and in the corner before its first figure."""
    page = grid.page
    start = max((r + 1 for r in range(top) if grid.has_figures(r, range(page.width), 2)), default=0)
    above = [cell for cells in page.rows[start:top] for cell in cells]
    corner = [cell for cells in page.rows[top:row] for cell in cells[:column]]
    return [cell for cell in (*above, *corner) if cell is not None]


def _labelled(
    titles: list[Cell], labels: Sequence[Sequence[str]], headings: Sequence[Sequence[str]]
) -> list[list[Cell]]:
    """The cells of a page with its titles, row labels and headings, and as yet no figures."""
    left, depth = max(map(len, labels)), max(map(len, headings))
    top, width = len(titles) + depth, left + len(headings)
    cells: list[list[Cell]] = [[None] * width for _ in range(top + len(labels))]
    for i, texts in (*enumerate([[tidy(title)] for title in titles]), *enumerate(labels, top)):
        cells[i][: len(texts)] = [text or None for text in texts]
    for j, texts in enumerate(headings, left):
        for up, text in enumerate(reversed(texts), 1):
            cells[top - up][j] = text or None
    return cells
