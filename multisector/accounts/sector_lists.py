"""A user's list with a line per sector, by code or name: a concordance, or price indices."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from multisector.support.errors import InputError, Problem
from multisector.support.files import check_output, write_file
from multisector.support.labels import key, listing, tidy, unknown
from multisector.workbook.opening.cells import Unusable
from multisector.workbook.opening.sheets import read_bytes, read_sheets, warn_of

if TYPE_CHECKING:
    from multisector.accounts.iotable import IOTable

Rows = list[tuple[str, Sequence[object]]]
"""Each row's place and cells."""


class Line(NamedTuple):
    place: str
    labels: tuple[str, ...]
    """The sector's code, its name, or both."""
    value: object


def read_groups(path: Path, table: IOTable) -> dict[str, list[str]]:
    """Each group's sectors, with the groups in the order of the file."""
    groups: dict[str, list[str]] = {}
    spelling: dict[str, str] = {}
    for sector, line in by_sector(read_lines(path, table, "group"), table, path.name, "group").items():
        groups.setdefault(spelling.setdefault(key(line.value), tidy(line.value)), []).append(sector)
    return groups


def write_groups(path: Path, table: IOTable) -> Path:
    """A concordance to edit, in which every sector is still its own group."""
    suffix = ".csv" if path.suffix.lower() == ".csv" else ".xlsx"
    check_output(path, suffix)
    if path.exists():
        raise InputError(
            Problem(str(path), "this file exists, and may hold your groups. Choose another name.")
        )
    rows = [("code", "sector", "group"), *((table.codes.get(s, ""), s, s) for s in table.sectors)]
    if suffix == ".csv":
        if risky := [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]:
            fault = f'in a .csv file, Excel would take "{risky[0]}" for a formula. Name an .xlsx file.'
            raise InputError(Problem(str(path), fault))
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        return write_file(path, text.getvalue().encode("utf-8-sig"), suffix)
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Groups")
        plain, bold = book.add_format({"num_format": "@"}), book.add_format({"bold": True})
        sheet.set_column(0, 0, 16, plain)
        sheet.set_column(1, 2, 60, plain)
        sheet.freeze_panes(1, 0)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write_string(i, j, cell, plain if i else bold)
    return write_file(path, content.getvalue(), suffix)


def read_lines(path: Path, table: IOTable, noun: str) -> list[Line]:
    """The lines of a file. The values are in the column headed `noun`, or else in the last one."""
    rows = [(place, cells) for place, cells in _rows(path) if any(map(tidy, cells))]
    width = max((j + 1 for _, cells in rows for j, cell in enumerate(cells) if tidy(cell)), default=0)
    if width < 2:
        text = f"it needs two columns: the code or name of each sector, and its {noun}."
        raise InputError(Problem(path.name, text))
    head = [key(cell) for cell in rows[0][1]]
    column = head.index(noun) if noun in head else width - 1
    lines = []
    for place, cells in rows:
        padded = [*cells, *[None] * width][:width]
        if isinstance(value := padded.pop(column), Unusable):
            raise InputError(
                Problem(place, f"the {noun} is an error, a date or an unsaved formula. Retype it.")
            )
        lines.append(Line(place, tuple(filter(None, map(tidy, padded))), value))
    # A first line that names no sector is a heading. Were it a typo, its sector would be missed below.
    return lines[1:] if noun in head or not _meant(lines[0], _lookup(table)) else lines


def by_sector(lines: Iterable[Line], table: IOTable, place: str, noun: str) -> dict[str, Line]:
    """Each sector's line. Raises InputError unless every sector has just one, with a value."""
    lookup, problems = _lookup(table), []
    found: dict[str, Line] = {}
    for line in lines:
        sectors = _meant(line, lookup)
        if not sectors:
            text = unknown(
                "sector", max(line.labels, key=len, default=""), [*table.sectors, *table.codes.values()]
            )
        elif len(sectors) > 1:
            text = f"this could be {' or '.join(map(_quoted, sectors))}. Give the name of one alone."
        elif (first := found.setdefault(sectors[0], line)) is not line:
            text = f"{_named(sectors[0], table)} is there twice, also at {first.place}. Keep one."
        elif not tidy(line.value):
            text = f"{_named(sectors[0], table)} has no {noun}. Give it one."
        else:
            continue
        problems.append(Problem(line.place, text))
    if missing := [_named(sector, table) for sector in table.sectors if sector not in found]:
        problems.append(Problem(place, f"it misses {listing(missing, 20)}. Give every sector a {noun}."))
    if problems:
        raise InputError(problems)
    return found


def _quoted(sector: str) -> str:
    return f'"{sector}"'


def _named(sector: str, table: IOTable) -> str:
    code = table.codes.get(sector)
    return _quoted(sector) + (f" ({code})" if code and code != sector else "")


def _key(label: str) -> str:
    """Excel turns the code 01 into 1."""
    return key(label).lstrip("0") if label.isdigit() else key(label)


def _lookup(table: IOTable) -> dict[str, list[str]]:
    lookup: dict[str, list[str]] = {}
    for sector, code in table.codes.items():
        if code:
            lookup.setdefault(_key(code), []).append(sector)
    for sector in table.sectors:
        lookup.setdefault(_key(sector), []).append(sector)
    return lookup


def _meant(line: Line, lookup: dict[str, list[str]]) -> list[str]:
    """The sectors that fit all the known labels of a line; if those disagree, all that fit any."""
    fits = [lookup[_key(label)] for label in line.labels if _key(label) in lookup]
    every = list(dict.fromkeys(sector for sectors in fits for sector in sectors))
    return [sector for sector in every if all(sector in sectors for sectors in fits)] or every


def _rows(path: Path) -> Rows:
    content = read_bytes(path)
    if path.suffix.lower() not in (".csv", ".tsv", ".txt"):
        sheets = [sheet for sheet in read_sheets(content, path.name) if sheet.rows]
        warn_of(sheets[:1])
        return [(f"{path.name}, row {i}", row) for sheet in sheets[:1] for i, row in enumerate(sheet.rows, 1)]
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    try:
        readings = [list(csv.reader(io.StringIO(text, newline=""), delimiter=mark)) for mark in "\t;,"]
    except csv.Error as error:
        raise InputError(Problem(path.name, f"it cannot be read as CSV ({error}). Save it again.")) from None
    rows = max(readings, key=lambda rows: sum(len(row) > 1 for row in rows))
    return [(f"{path.name}, row {i}", row) for i, row in enumerate(rows, 1)]
