"""A laid-out table on a sheet of the results workbook."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from multisector.reporting.grids import Grid
from multisector.workbook.writing.styles import Book

NARROWEST, WIDEST, PAGE = 10, 70, 156
"""In characters: a column, and the summary."""
LINE, TALLEST = 15, 409
"""In points."""


def column_widths(grid: Grid) -> list[int]:
    widths = []
    for n, body in enumerate(grid.widths(",")):
        head = max(len(row[n].text()) for row in grid.head)
        widths.append(min(WIDEST, max(NARROWEST, body + 3, min(head + 3, 24))))
    return widths


def set_widths(sheet: Any, widths: Sequence[int]) -> None:
    for n, width in enumerate(widths):
        sheet.set_column(n, n, width)


def write_grid(book: Book, sheet: Any, row: int, grid: Grid, widths: Sequence[int]) -> int:
    """Write from `row` down, and return the first free row."""

    @cache
    def look(style: str, n: int, **more: str | bool) -> Any:
        after_figures = int(n > 0 and grid.numeric[n - 1] and not grid.numeric[n])
        align = "right" if grid.numeric[n] else "left"
        return book.style(style, **more, align=align, indent=after_figures)

    for k, cells in enumerate([*grid.head, *grid.body]):
        lines = 1
        for n, (value, decimals) in enumerate(cells):
            style = "header" if k < len(grid.head) else "label" if n < grid.labels else "plain"
            if isinstance(value, float):
                sheet.write_number(row, n, value, look(style, n, num_format=number_format(decimals)))
            elif isinstance(value, int):
                sheet.write_number(row, n, value, look(style, n))
            elif value:
                sheet.write_string(row, n, value, look(style, n, text_wrap=True))
                lines = max(lines, line_count(value, widths[n]))
            else:
                sheet.write_blank(row, n, None, book.style(style))
        if lines > 1:
            sheet.set_row(row, min(TALLEST, LINE * lines))
        row += 1
    return row


@lru_cache(maxsize=1024)
def line_count(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width)) if len(line) > width else 1 for line in text.splitlines())


@cache
def number_format(decimals: int | None) -> str:
    return "0.00E+00" if decimals is None else f"#,##0.{'0' * decimals}".rstrip(".")
