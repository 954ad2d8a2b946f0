"""The way in: a file, a DataFrame or a pymrio system as pages."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from multisector.importer.page import Cell, Page, year_in
from multisector.labels import key, tidy
from multisector.workbook.cells import read_bytes, read_sheets

__all__ = ["Cell", "Page", "pages"]


def pages(source: Any, sheet: str | None = None, year: int | None = None) -> Iterator[Page]:
    """The pages of a source, each read when it is asked for. Raises InputError.

    Sheets that are named for another year are left out. Several years need `year` or `sheet`.
    """
    path = Path(source)
    if path.suffix == ".csv":
        lines = csv.reader(path.read_text().splitlines())
        yield Page(
            path.name,
            [[float(v) if v[-1:].isdigit() and not v[0].isalpha() else v or None for v in r] for r in lines],
        )
        return
    for s in read_sheets(read_bytes(path), path.name):
        if (sheet is None or key(sheet) == key(s.name)) and (year is None or year_in(s.name) in (None, year)):
            rows: list[list[Cell]] = [
                [v if isinstance(v, float) else tidy(v) or None for v in r] for r in s.rows
            ]
            if s.rows and s.rows[0][0] == "Year":
                rows = rows[:2] + [r for r in rows if r[0] == year]
                yield Page(s.name, [r[1:] for r in rows], year)
            else:
                yield Page(s.name, rows, year_in(s.name))
