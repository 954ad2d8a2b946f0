"""What a table is about, beside its figures: its unit, its year and its prices."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from multisector.accounts.units import Unit, find_unit
from multisector.importer.page import Page, year_in
from multisector.importer.wording import words
from multisector.importer.wording.prices import price_notes

_STAND_IN_UNIT, _STAND_IN_YEAR = "money units", 2000


class Heading(NamedTuple):
    """The `unit` and the `year`, or what stands in for them, with `findings` and `notes` for the user."""

    unit: str
    year: int
    findings: dict[str, str]
    notes: list[str]


def heading(
    titles: Sequence[str],
    page: Page,
    file: str,
    footnotes: Sequence[str],
    context: Sequence[str],
    unit: str | None,
    year: int | None,
) -> Heading:
    """From the texts about a table, nearest first. The user's `unit` and `year` come before them all."""
    titles = titles or _top(page)
    found = Unit(unit) if unit else find_unit(titles, footnotes, context)
    notes = [found.note] if found.note else []
    years = {page.year} if page.year else words.years(titles) or {year_in(page.name) or year_in(file) or 0}
    guess = min(years) if len(years) == 1 else year_in(file)
    if year and guess and year != guess:
        notes.append(f"The file suggests the year {guess}. It is taken as {year}, as you asked.")
    year = year or guess
    if not year:
        notes.append(f"The year was not found, and {_STAND_IN_YEAR} stands in for it. Give it with --year.")
    notes += price_notes([*titles, page.name], file)
    findings = {"unit": found.name or "not found", "year": str(year or "not found")}
    return Heading(found.name or _STAND_IN_UNIT, year or _STAND_IN_YEAR, findings, notes)


def _top(page: Page) -> list[str]:
    """The page's titles, which a row of totals may part from the flows."""
    rows = takewhile(lambda row: len(row) - row.count(None) < 4, page.rows)
    return [cell for row in rows for cell in row if isinstance(cell, str)]
