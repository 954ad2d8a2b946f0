"""Row labels that are broken over two rows, as in a table that was set for print."""

from __future__ import annotations

import re
from dataclasses import replace

from multisector.importer.page import Page, Rows
from multisector.importer.wording.words import plain
from multisector.support.labels import listing

_LABEL_COLUMNS = 4
_OPEN_END = re.compile(r"(,|&|\b(and|of|on|for|at|less|und|et|de|y))$")
_Halves = tuple[int, int, str, str]
"""The upper row, the column, the upper text and the lower text."""


def rejoined(page: Page) -> Page:
    """The page with each such label whole, beside its figures.

    Half a label looks like a heading over several rows. So halves are joined only if a column has the whole
    as its label, or if the first cannot end there. Where that is so, a half in lower case is joined too.
    """
    rows = page.rows
    has_figures = [float in map(type, row[_LABEL_COLUMNS:] or row[1:]) for row in rows]
    halves = _halves(rows, has_figures)
    if not halves:
        return page
    rows, taken, joined = list(rows), set[int](), []
    for r, c, upper, lower in _to_join(page.rows, has_figures, halves):
        if taken.isdisjoint((r, r + 1)):
            taken |= {r, r + 1}
            joined.append(upper[:-1] + lower if re.search(r"\w-$", upper) else f"{upper} {lower}")
            for at in (r, r + 1):
                rows[at] = [*rows[at][:c], joined[-1] if has_figures[at] else None, *rows[at][c + 1 :]]
    if not joined:
        return page
    note = f"Labels that run over two rows are joined: {listing(joined, 3)}."
    return replace(page, rows=rows, notes=(*page.notes, note))


def _halves(rows: Rows, has_figures: list[bool]) -> list[_Halves]:
    """The labels that stand one above the other, where only one of the two rows has figures."""
    return [
        (r, c, upper, lower)
        for r in range(len(rows) - 1)
        if has_figures[r] != has_figures[r + 1] and not any(rows[r + has_figures[r]][_LABEL_COLUMNS:])
        for c, upper, lower in zip(range(_LABEL_COLUMNS), rows[r], rows[r + 1], strict=False)
        if isinstance(upper, str) and isinstance(lower, str) and not upper.endswith(":")
    ]


def _to_join(rows: Rows, has_figures: list[bool], halves: list[_Halves]) -> list[_Halves]:
    """First the halves whose whole is a column's label, then those that read as one label."""
    texts = (v for row, full in zip(rows, has_figures, strict=True) if not full for v in row[1:])
    headings = {plain(v).replace(" ", "") for v in texts if isinstance(v, str)}
    sure = {half for half in halves if plain(half[2] + half[3]).replace(" ", "") in headings}
    sure = {half for half in sure if plain(half[2]) and plain(half[3])}
    likely = [h for h in halves if h[3][:1].islower() and (len(sure) > 1 or _OPEN_END.search(h[2]))]
    return [*sorted(sure), *likely]
