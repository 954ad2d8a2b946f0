"""One year's grid of cells, whatever it was read from."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from multisector.workbook.opening.cells import address

Cell: TypeAlias = str | float | None
Rows: TypeAlias = list[list[Cell]]

_YEAR = re.compile(r"(?<![\d.,])(?:19[4-9]\d|20[0-4]\d)(?!\d|[.,]\d)")

_STANDARD = re.compile(
    r"\b(ESA|SNA|SEC|ESVG|ENS|NACE|CPA|SIC|SBI|WZ|NAICS|bas[ei]s?)[ _-]?\d{4}", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Page:
    """A rectangle of tidy text, numbers and None (blank), as a person would lay a table out.

    A dash among the figures is 0. A figure that is withheld, or an error cell, is NaN, and must
    be refused wherever it is needed: `unknown` has the reason and the remedy.

    Attributes:
        name: The sheet's name, or the file's if it has no sheets.
        year: Known from the sheet's name or from a column of years. Titles are not searched.
        locate: Where a cell came from, if that is not its own address on a sheet called `name`.
        context: Text from elsewhere in the source, such as a sheet of notes, which may give the unit.
        notes: What was done to the cells, to be told to the user.
    """

    name: str
    rows: Rows
    year: int | None = None
    locate: Callable[[int, int], str] | None = None
    unknown: Mapping[tuple[int, int], str] = field(default_factory=dict)
    context: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def place(self, row: int, column: int) -> str:
        """Where the user finds a cell, counted from 0, in the source."""
        if self.locate:
            return self.locate(row, column)
        name = self.name if re.fullmatch(r"[\w.]+", self.name) else f"'{self.name}'"
        return f"{name}!{address(row, column)}"


def year_in(text: str) -> int | None:
    """The year in a name such as `DOM 2015`, if there is just one."""
    years = set(_YEAR.findall(_STANDARD.sub("", text)))
    return int(years.pop()) if len(years) == 1 else None


def as_year(cell: Cell) -> int | None:
    """The year that a cell holds and nothing else, as `2015`, `2015*` or CBS's `2015JJ00`."""
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and 1940 <= cell < 2050 else None
    match = re.fullmatch(r"[_XY]?(\d{4})(\*+|JJ00|-01-01( 00:00:00)?)?", cell or "")
    return as_year(float(match[1])) if match else None
