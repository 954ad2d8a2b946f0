"""One year out of several: from a column of years, or from the names of sheets."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from multisector.importer.page import Page, as_year
from multisector.support.errors import InputError, Problem
from multisector.support.labels import year_runs

_LABEL_COLUMNS = 6


def choose_year(place: str, years: Collection[int], year: int | None) -> int:
    """The year asked for, or the only one. Raises InputError."""
    held = year_runs(list(years))
    if year is None and len(set(years)) > 1:
        raise InputError(Problem(place, f"it holds the years {held}. Choose one, as in --year {max(years)}."))
    if year is not None and year not in years:
        raise InputError(Problem(place, f"it has no table for {year}, only for {held}. Change --year."))
    return max(years) if year is None else year


def unstacked(page: Page, year: int | None) -> Page:
    """The headers and one year's rows, if a column of years runs down the page; else the page as it is."""
    for column in range(min(page.width, _LABEL_COLUMNS)):
        if years := _years_of_rows(page, column):
            break
    else:
        return page
    chosen = choose_year(page.name, set(years.values()), year)
    own = [r for r, found in years.items() if found == chosen]
    first, last = min(years), max(years)
    body = [r for r in range(own[0], own[-1] + 1) if years.get(r, chosen) == chosen]
    kept = [*range(first), *body, *range(last + 1, len(page.rows))]
    position = {r: n for n, r in enumerate(kept)}
    rows = [list(page.rows[r]) for r in kept]
    for r in own:
        rows[position[r]][column] = None
    return replace(
        page,
        rows=rows,
        year=chosen,
        locate=lambda row, column: page.place(kept[min(row, len(kept) - 1)], column),
        unknown={(position[r], c): text for (r, c), text in page.unknown.items() if r in position},
    )


def _years_of_rows(page: Page, column: int) -> dict[int, int]:
    """Each row's year, if this column has years: in every row of figures, or in the first of each block."""
    marked = {r: year for r, row in enumerate(page.rows) if (year := as_year(row[column]))}
    if not marked:
        return {}
    filled = [r for r in range(min(marked), len(page.rows)) if _has_figures(page, r, column)]
    if len(filled) < 3 or any(page.rows[r][column] is not None and r not in marked for r in filled):
        return {}
    dated = [r for r in filled if r in marked]
    if len(dated) == len(filled):
        return {r: marked[r] for r in filled} if len(filled) >= 3 * len(set(marked.values())) else {}
    return _years_of_blocks(marked, dated, filled)


def _years_of_blocks(marked: dict[int, int], dated: list[int], filled: list[int]) -> dict[int, int]:
    """Each filled row's year, if the `dated` ones begin blocks of three rows or more."""
    if len(dated) < max(len(marked), 2) or any(b - a < 3 for a, b in pairwise(dated)):
        return {}
    return {r: marked[max(start for start in dated if start <= r)] for r in filled}


def _has_figures(page: Page, row: int, column: int) -> bool:
    figures = (v for c, v in enumerate(page.rows[row]) if c != column and isinstance(v, float))
    return next(figures, None) is not None and next(figures, None) is not None
