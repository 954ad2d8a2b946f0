"""A statistical dataset by industry, in any of the forms that it is delivered in, as a record per figure."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from multisector.accounts.satellite import LABELS
from multisector.importer.opening.archives import opened
from multisector.importer.opening.jsonstat import is_json, json_page
from multisector.importer.opening.sheets import Workbook
from multisector.importer.opening.text import text_page
from multisector.importer.page import Cell, Page, as_year
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, tidy

INDUSTRY, COUNTRY, PERIOD, VALUE, MULTIPLE, TITLE = "industry", "country", "period", "value", "10^", "title"
_PARTS = {
    INDUSTRY: r"nace(_r\d\w*)?|(economic )?activity|isic\w*|statistical classification of economic act.*",
    COUNTRY: r"geo|geopolitical entity.*|ref_area|reference area|location|country",
    PERIOD: r"time([_ ]period)?|year",
    VALUE: r"(obs_|observation )?value",
    MULTIPLE: r"unit_mult|unit multiplier|powercode code",
    TITLE: r"dataflow|dataset|structure_id",
}
_REMARK = re.compile(r"flag|status|decimals|last update|^structure|^action$|extracted")
_STUB = re.compile(r"(.*) \((codes|labels)\)", re.IGNORECASE)
_HEAD = 30  # rows in which a header is looked for

Record = dict[str, Cell]


def read_records(path: Path) -> pd.DataFrame | None:
    """A column per dimension, whose cells are `CODE`, `CODE: label` or a label. None for another file."""
    (name, content), _ = opened(path, None, None)
    if content.startswith((b"PK", b"\xd0\xcf\x11\xe0")):
        book = Workbook(content, name)
        pages = [book.page(sheet) for sheet in book.names]
    else:
        pages = [json_page(content, name) if is_json(content) else text_page(content, name)]
    found = [list(_crossed(page)) or list(_long(page)) for page in pages]
    if any(_is_our_sheet(page) for page, records in zip(pages, found, strict=True) if not records):
        return None  # The user may keep a download beside it.
    frame = pd.DataFrame([record for records in found for record in records])
    if {INDUSTRY, PERIOD, VALUE} <= set(frame):
        frame = frame[frame[VALUE].notna()]
        return frame.fillna("").astype({VALUE: float})
    if is_json(content) or any("OBS_VALUE" in row for page in pages for row in page.rows[:1]):
        fault = "this dataset has no figures by industry. Download one with the dimension NACE or ACTIVITY."
        raise InputError(Problem(path.name, fault))
    return None


def _is_our_sheet(page: Page) -> bool:
    heads = (set(map(key, row)) for row in page.rows[:_HEAD])
    return any(head & set(LABELS) and not head & {"dimension", "obs_value", "value"} for head in heads)


def code_of(cell: str) -> str:
    return cell.partition(": ")[0].upper()


def _part(header: Cell) -> str:
    """Our name for a dimension, or its own in lower case."""
    name = key(_coded(header)).partition(":")[0].strip()
    return next((part for part, pattern in _PARTS.items() if re.fullmatch(pattern, name)), name)


def _coded(cell: Cell) -> str:
    """`Tonne [T]` as `T: Tonne`."""
    return re.sub(r"^(.*\S) \[(\w[\w-]*)\]$", r"\2: \1", tidy(cell))


def _figure(page: Page, row: int, column: int) -> float | None:
    """None for a figure that is withheld, which is then found from an aggregate or reported as missing."""
    cell = page.rows[row][column]
    if isinstance(cell, str) and re.search(r"\d", cell):
        raise InputError(Problem(page.place(row, column), f'"{cell}" is no number. Correct it.'))
    if (
        isinstance(cell, float)
        and math.isnan(cell)
        and re.match(r'"[^"]*\d', page.unknown.get((row, column), ""))
    ):
        raise InputError(Problem(page.place(row, column), page.unknown[row, column]))
    return cell if isinstance(cell, float) and not math.isnan(cell) else None


def _labelled(names: Sequence[str], columns: Sequence[Sequence[int]], cells: Sequence[Cell]) -> Record:
    texts = (dict.fromkeys(_coded(cells[c]) for c in own if cells[c] is not None) for own in columns)
    return {name: ": ".join(text) for name, text in zip(names, texts, strict=True)}


def _long(page: Page) -> Iterator[Record]:
    """A line per figure, or per series with the years or the measures across."""
    top = next((r for r, row in enumerate(page.rows[:_HEAD]) if INDUSTRY in map(_part, row)), None)
    if top is None:
        return
    head = page.rows[top]
    if "nace_r1" in map(key, head):
        raise InputError(Problem(page.name, "these industries follow NACE Rev. 1. Download those of Rev. 2."))
    paired = head.index("ACTION") if "STRUCTURE_NAME" in head and "ACTION" in head else len(head)
    dimensions: dict[str, list[int]] = {}
    figures: dict[int, Record] = {}
    for c, cell in enumerate(head):
        is_label = (c > paired and (c - paired) % 2 == 0) or tidy(cell).endswith(" label")
        name = _part(head[c - is_label])
        if as_year(cell):
            figures[c] = {PERIOD: str(as_year(cell))}
        elif name == VALUE or "__" in name:
            figures |= (
                {}
                if is_label
                else {
                    c: dict(zip(("item", "unit"), tidy(cell).split("__")[:2] * ("__" in name), strict=False))
                }
            )
        elif name and not _REMARK.search(name):
            dimensions.setdefault(name, []).append(c)
    title: Record = {TITLE: tidy(page.rows[0][0])} if top else {}
    for r, cells in enumerate(page.rows[top + 1 :], top + 1):
        labels = title | _labelled(list(dimensions), list(dimensions.values()), cells)
        for c, further in figures.items():
            yield labels | further | {VALUE: _figure(page, r, c)}


def _crossed(page: Page) -> Iterator[Record]:
    """A sheet of Eurostat's Data Browser: what holds for it all, then a table with headings on two sides."""
    rows = page.rows
    stubs = [
        r for r, row in enumerate(rows[:_HEAD]) if row and (_STUB.match(tidy(row[0])) or row[0] == "TIME")
    ]
    if not stubs or any(rows[stubs[-1]][c] is not None for c in range(page.width) if c > 5):
        return
    *across, last = stubs

    def name(cell: Cell) -> str:
        return _part(_STUB.sub(r"\1", tidy(cell)))

    fixed: Record = {}
    for row in rows[: stubs[0]]:
        if len(texts := [cell for cell in row if cell is not None]) == 2 and not _REMARK.search(
            name(texts[0])
        ):
            fixed[name(texts[0])] = _coded(texts[1])
    down: dict[str, list[int]] = {}
    for c, cell in enumerate(rows[last]):
        if cell is not None:
            down.setdefault(name(cell), []).append(c)
    heads: dict[str, list[int]] = {}
    for r in across:
        heads.setdefault(name(rows[r][0]), []).append(r)
    width = sum(map(len, down.values()))
    columns = {
        c: _labelled(list(heads), list(heads.values()), [row[c] for row in rows[:last]])
        for c in range(width, page.width)
        if across and rows[across[-1]][c] is not None
    }
    for r in range(last + 1, len(rows)):
        if rows[r][0] is None:
            break
        labels = fixed | _labelled(list(down), list(down.values()), rows[r])
        for c, further in columns.items():
            yield labels | further | {VALUE: _figure(page, r, c)}
