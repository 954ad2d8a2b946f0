"""The pages of one source or of several files, on one sheet or on several."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from multisector.importer.opening.archives import File, opened
from multisector.importer.opening.pages import pages
from multisector.importer.page import Page
from multisector.support.errors import InputError


class Opened(NamedTuple):
    """The source, with any file read into memory, and the `pages` that `sheet` shows of it."""

    source: Any
    sheet: str | None
    pages: list[Page]


def open_source(source: Any, sheet: str | None, year: int | None) -> Opened:
    """`source` may be a list of files, and `sheet` may name several, as `Supply; Use`. Raises InputError."""
    if isinstance(source, list | tuple) and not isinstance(source, File):
        if not source:
            raise InputError("The list of files is empty. Name at least one.")
        if len(source) > 1:
            return _several(source, sheet, year)
        source = source[0]
    try:
        return _one(source, sheet, year)
    except InputError as error:
        try:
            if len(_parts(sheet)) > 1:
                return _several([source], sheet, year)
        except InputError:
            raise error from None
        raise


def _parts(sheet: str | None) -> list[str]:
    return [part.strip() for part in (sheet or "").split(";") if part.strip()]


def _several(sources: Any, sheet: str | None, year: int | None) -> Opened:
    """Of each file, what `sheet` or its parts choose there; or all, if they choose nothing there."""
    shown: list[Page] = []
    names, faults = [], dict[str, InputError | None]()
    for source in sources:
        found = []
        for choice in dict.fromkeys([sheet, *_parts(sheet)]) if sheet else ():
            try:
                found.append(_one(source, choice, year))
            except InputError as error:
                faults.setdefault(choice, error)
                continue
            faults |= dict.fromkeys(_parts(choice))
            if choice == sheet:
                break
        for one in found or [_one(source, None, year)]:
            name = one.source.name if isinstance(one.source, File) else one.pages[0].name
            names.append(name)
            tagged = len(sources) > 1 or (isinstance(one.source, File) and name != names[0])
            shown += [
                replace(p, name=f"[{name}]{p.name}") if tagged and p.name != name else p for p in one.pages
            ]
    if fault := next((faults[part] for part in _parts(sheet) if faults.get(part)), None):
        raise fault
    return Opened(File(" and ".join(dict.fromkeys(names)), b""), None, shown)


def _one(source: Any, sheet: str | None, year: int | None) -> Opened:
    file, rest = opened(source, sheet, year)
    return Opened(file, rest, list(pages(file, rest, year)))
