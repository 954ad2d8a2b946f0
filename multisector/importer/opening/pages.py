"""The way in: a file, a DataFrame or a pymrio system as pages."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from multisector.importer.opening.archives import File, opened
from multisector.importer.opening.frames import frame_page, is_system, system_page
from multisector.importer.opening.jsonstat import is_json, json_page
from multisector.importer.opening.oecd import annotated
from multisector.importer.opening.pivot import pivoted
from multisector.importer.opening.records import find_records
from multisector.importer.opening.sheets import Workbook, headed
from multisector.importer.opening.text import text_page
from multisector.importer.opening.wrapped import rejoined
from multisector.importer.opening.years import choose_year, unstacked
from multisector.importer.page import Cell, Page, year_in
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, unknown

__all__ = ["Cell", "Page", "pages"]

_WORKBOOK = (b"PK", b"\xd0\xcf\x11\xe0")
_NO_SECTORS = (
    "this dataset is not an input-output table: no two of its dimensions list the same sectors. "
    "Download the whole table, with all its rows and columns, and delete any line that was added to it."
)
_NOTES = re.compile(r"\b(note|nota|info|read ?me|meta|about|cover|hinweis|erl\u00e4ut|toelicht|lisez)")


def pages(source: Any, sheet: str | None = None, year: int | None = None) -> Iterator[Page]:
    """The pages of a source, each read when it is asked for. Raises InputError.

    Args:
        source: A path, an open Workbook, a DataFrame, DataFrames by name, or a pymrio system.
        sheet: A sheet's name, with or without its year; the region of a pymrio system; or values
            of the further dimensions of a long form, as `NL; MIO_EUR`, after the sheet if there is one.
            Within a zip, a word of the file's name comes first.
        year: Needed where the source holds several. Sheets named for another year are left out.
    """
    source, sheet = opened(source, sheet, year)
    if isinstance(source, pd.DataFrame):
        yield from _one_year(frame_page(source, "DataFrame"), _choices(sheet), year)
    elif isinstance(source, Mapping) and all(isinstance(frame, pd.DataFrame) for frame in source.values()):
        frames = {str(name): frame for name, frame in source.items()}
        yield from _sheets("DataFrames", list(frames), lambda n: frame_page(frames[n], n), sheet, year)
    elif isinstance(source, Workbook):
        yield from _sheets(source.name, source.names, source.page, sheet, year)
    elif is_system(source):
        yield system_page(source, sheet)
    elif isinstance(source, File):
        name, content = source
        if content.startswith(_WORKBOOK):
            yield from pages(Workbook(content, name), sheet, year)
        else:
            page = json_page(content, name) if is_json(content) else text_page(content, name)
            is_long = is_json(content) or "OBS_VALUE" in page.rows[0]
            yield from _one_year(page, [] if sheet == name else _choices(sheet), year, is_long=is_long)
    else:
        raise InputError(
            f"A table cannot be read from a {type(source).__name__}. "
            "Pass the path of a file, a DataFrame or a pymrio system."
        )


def _choices(sheet: str | None) -> list[str]:
    return [choice.strip() for choice in str(sheet or "").split(";") if choice.strip()]


def _one_year(page: Page, choices: Sequence[str], year: int | None, *, is_long: bool = False) -> list[Page]:
    if records := find_records(page):
        return pivoted(records, choices, year)
    if is_long:
        raise InputError(Problem(page.name, _NO_SECTORS))
    if choices:
        fault = (
            f'it has no part called "{choices[0]}". Leave that out of --sheet. If this is a long form, with '
            "a figure to a line, it needs one header, and all its labels on every line."
        )
        raise InputError(Problem(page.name, fault))
    return [annotated(rejoined(unstacked(page, year)))]


def _sheets(
    place: str, names: list[str], read: Callable[[str], Page], sheet: str | None, year: int | None
) -> Iterator[Page]:
    wanted, choices = _named(place, names, read, sheet)
    years = {name: found for name in wanted if (found := year_in(name))}
    series = [_without_year(name) for name in years]
    if year and len({year_in(name) for name in names} - {None}) == 1 and year not in years.values():
        years = {}  # The only year in the sheets' names may be that of an edition.
    if years and (len(set(series)) < len(series) or len(years) == len(wanted)):
        year = choose_year(place, set(years.values()), year)
    context = _context(names, read)
    for name in wanted:
        if year is None or years.get(name, year) == year:
            for page in _one_year(replace(read(name), context=context), choices, year):
                yield replace(page, year=page.year or years.get(name))


def _context(names: list[str], read: Callable[[str], Page]) -> tuple[str, ...]:
    """The texts at the top of the sheets of notes."""
    notes = (read(name) for name in names if _NOTES.search(key(name)))
    return tuple(v for page in notes for row in page.rows[:60] for v in row if isinstance(v, str))


def _named(
    place: str, names: list[str], read: Callable[[str], Page], sheet: str | None
) -> tuple[list[str], list[str]]:
    """The sheets that the user means, and what is left of the choice for a long form."""
    if sheet is None:
        return names, []
    parts = _choices(sheet) or [""]
    for text, rest in ((sheet, []), (parts[0], parts[1:])):
        for spelling in (key, _without_year):
            if found := [name for name in names if spelling(name) == key(text)]:
                return found, rest
    if parts[0] and (found := headed(map(read, names), parts)):
        return found, []
    raise InputError(Problem(place, unknown("sheet", sheet, names)))


def _without_year(name: str) -> str:
    return key(name.replace(str(year_in(name)), "").strip(" _-"))
