"""One year's grid of cells, whatever it was read from."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from multisector.workbook.opening.cells import address

Cell: TypeAlias = str | float | None
Rows: TypeAlias = list[list[Cell]]

_YEAR = re.compile(r"(?<!\d)(?<!\d[.,])(?:19[4-9]\d|20[0-4]\d)(?!\d|[.,]\d)")

_MONTH = (
    r"(?:jan(?:uar[yi]?|vier|eiro)?|enero|gennaio|f[e\u00e9][bv](?:ruar[yi]?|rier|rero|ereiro|braio)?"
    r"|m(?:ar|\u00e4r|aar)(?:ch|[szt]|[z\u00e7]o)?|a[pbv]r(?:ile?)?|ma[iyj]o?|mei|maggio|giugno|luglio"
    r"|ju[nl](?:[eiy]|[ih]o)?|juin|juillet|aug(?:ust(?:i|us)?)?|agosto|ao[u\u00fb]t|sept?|o[ck]t|nov|de[cz]"
    r"|(?:sept?|set+|nov|d[e\u00e9i][cz])i?emb(?:er|re|ro)|o[ckut]t[ou]b(?:er|re|ro))"
)
_RELEASED = (
    r"(?:publi(?:shed|cation|cado|cerad|ceret|sert|[e\u00e9]e?)|pubblicat\w|gepubliceerd|releas\w+|extracted"
    r"|exported|export date|downloaded|retrieved|accessed|generated|created|printed|updated?|revised"
    r"|revisi[o\u00f3]ne?(?: estad\w+)?|edi[tcz]i[o\u00f3]ne?|version|copyright|stand|erschienen|erstellt"
    r"|ver[o\u00f6]ffentlich\w+|aktualis\w+|mise? [a\u00e0] jour|ac?tualiza\w+|aggiorna\w+|gewijzigd"
    r"|abgerufen|bijgewerkt|[ou]p?pdater\w+)"
)
_STANDARD = (
    r"(?:ESA|SNA|SEC|SCN|ESVG|ENS|NACE|CPA|\w{0,3}SIC|S[BN]I|WZ|NAICS|SCIAN|CNAE|ATECO|NOGA|bas[ei]s?)"
)
_OTHER_YEARS = re.compile(
    r"(?P<own>\b(?:end(?:ed|ing)|year to) (?:\d\d? )?\w+ \d{4})"
    rf"|(?<![^\W_])(?:{_STANDARD}[ _:=-]*(?:(?:rev\.? ?\d|year|ann[e\u00e9]e) )?\d{{4}}"
    rf"|{_RELEASED}(?:\W+(?:on|in|at|date|am|vom|le|el|em|en|op))*\W+\d{{4}}(?![-./]\d\d[-./])"
    rf"|{_MONTH}\.?(?: \d\d?(?:st|nd|rd|th)?,| de)?[ _-]\d{{4}}"
    r"|\d\d?[./-] ?\d\d?[./-] ?\d{4}|\d{4}[./_-]\d\d[./_-]\d\d(?!\d)"
    r"|\d{4}(?: ?= ?100|[ _](?:ed|edition|release|revision|prices))\b(?! \d{4}))"
    r"|\u00a9\D{0,60}\d{4}",
    re.IGNORECASE,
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


def years_in(text: str) -> set[int]:
    """The years in a text, bar those of dates, editions, classifications and base years."""
    return set(map(int, _YEAR.findall(_OTHER_YEARS.sub(lambda found: found["own"] or " ", text))))


def year_in(text: str) -> int | None:
    """The year in a name such as `DOM 2015`, if there is just one."""
    years = years_in(text)
    return years.pop() if len(years) == 1 else None


def as_year(cell: Cell) -> int | None:
    """The year that a cell holds and nothing else, as `2015`, `2015*` or CBS's `2015JJ00`."""
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and 1940 <= cell < 2050 else None
    match = re.fullmatch(r"[_XY]?(\d{4})(\*+|JJ00|: ?\1|-01-01( 00:00:00)?)?", cell or "")
    return as_year(float(match[1])) if match else None
