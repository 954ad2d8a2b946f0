"""The scan of an OpenDocument file: its errors, unsaved formulas, percentages, merges and stray cells."""

from __future__ import annotations

import itertools
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from multisector.workbook.opening.cells import (
    DAMAGED,
    ENCRYPTED,
    FAR_COLUMN,
    FAR_ROW,
    FOREIGN,
    UNSAVED,
    Marks,
    Position,
    Refusal,
    Unusable,
    check_extent,
    find_strays,
)
from multisector.workbook.opening.xlsx import repack

_MANUAL = re.compile(rb'name="AutoCalculate"[^>]*>\s*false')
_CELL = re.compile(rb"""(<(?:\w+:)?(?:covered-)?table-cell)(?=[\s/>])(?:[^>"'/]|"[^"]*"|'[^']*')*""")
"""A cell's opening tag, up to its end."""


def scan_ods(archive: zipfile.ZipFile) -> tuple[bytes | None, dict[str, Marks]]:
    """The file without its stray cells, or None if the original will do, and each sheet's marks."""
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise Refusal(ENCRYPTED)
    manual = "settings.xml" in archive.namelist() and bool(_MANUAL.search(archive.read("settings.xml")))
    xml = archive.read("content.xml")
    root = ElementTree.fromstring(xml)
    found: dict[str, Marks] = {}
    strays: set[Element] = set()
    for table in root.iterfind(".//{*}spreadsheet/{*}table"):
        name = table.get(f"{table.tag.removesuffix('table')}name", "")
        found[name], own = _scan_sheet(name, table, manual)
        strays |= own
    if not found:
        raise Refusal(FOREIGN)
    if not strays:
        return None, found
    every = [
        element for element in root.iter() if element.tag.endswith(("}table-cell", "}covered-table-cell"))
    ]
    if len(every) != len(_CELL.findall(xml)):  # such as a tag in a comment: another cell would be blanked
        raise Refusal(DAMAGED)
    cells = iter(every)
    # Without its attributes, a cell is read as a blank.
    xml = _CELL.sub(lambda tag: tag[1] if next(cells) in strays else tag[0], xml)
    return repack(archive, {"content.xml": xml}), found


def _cells(table: Element, prefix: str) -> Iterator[tuple[Element, range, range]]:
    """Each cell, with the rows and columns over which it is repeated."""
    rows = range(0)
    for line in table.iterfind(".//{*}table-row"):
        rows = range(rows.stop, rows.stop + int(line.get(f"{prefix}number-rows-repeated", 1)))
        columns = range(0)
        for cell in line:
            columns = range(columns.stop, columns.stop + int(cell.get(f"{prefix}number-columns-repeated", 1)))
            if cell.attrib:
                yield cell, rows, columns


def _scan_sheet(name: str, table: Element, manual: bool) -> tuple[Marks, set[Element]]:
    """A sheet's marks, and its stray cells."""
    prefix, marks = table.tag.removesuffix("table"), Marks()
    far: list[Position] = []
    single: dict[Position, Element] = {}
    for cell, rows, columns in _cells(table, prefix):
        down, across = (int(cell.get(f"{prefix}number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down * across > 1:
            left = columns.start
            marks.merged += [((top, left), (top + down - 1, left + across - 1)) for top in rows[:FAR_ROW]]
        kinds = [value for key, value in cell.attrib.items() if key.endswith("}value-type")]
        formula = f"{prefix}formula" in cell.attrib
        marks.manual |= manual and formula
        unsaved = formula and not kinds and not len(cell)
        if (kinds or unsaved) and (rows.stop > FAR_ROW or columns.stop > FAR_COLUMN):
            last = rows[-1], columns[-1]
            if len(rows) * len(columns) == 1:
                single[last] = cell
            else:  # a repeated cell is not alone
                check_extent(name, [last])
                far.append(last)
            far.append(last)
        if "error" in kinds or unsaved:
            fault = UNSAVED if unsaved else Unusable.error(cell.findtext("{*}p") or "#N/A")
            marks.unusable |= dict.fromkeys(itertools.product(rows, columns), fault)
        elif "percentage" in kinds:
            marks.percentages.update(itertools.product(rows, columns))
    marks.set_aside(find_strays(far))
    check_extent(name, [at for at in far if at not in marks.strays])
    return marks, {single[at] for at in marks.strays}
