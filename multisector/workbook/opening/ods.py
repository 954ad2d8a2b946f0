"""The scan of an OpenDocument file: its errors, unsaved formulas and percentages."""

from __future__ import annotations

import zipfile
from xml.etree import ElementTree

from multisector.workbook.opening.cells import (
    ENCRYPTED,
    FOREIGN,
    UNSAVED,
    Marks,
    Refusal,
    Unusable,
    check_extent,
)


def scan_ods(archive: zipfile.ZipFile) -> dict[str, Marks]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise Refusal(ENCRYPTED)
    found: dict[str, Marks] = {}
    for table in ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}spreadsheet/{*}table"):
        prefix = table.tag.removesuffix("table")
        name, row = table.get(f"{prefix}name", ""), 0
        marks = found[name] = Marks()
        for line in table.iterfind(".//{*}table-row"):
            height, column = int(line.get(f"{prefix}number-rows-repeated", 1)), 0
            for cell in line:
                width = int(cell.get(f"{prefix}number-columns-repeated", 1))
                kinds = [value for key, value in cell.attrib.items() if key.endswith("}value-type")]
                unsaved = f"{prefix}formula" in cell.attrib and not kinds and not len(cell)
                if (kinds or unsaved) and (row + height) * (column + width) > 10_000:
                    check_extent(name, [(row + height - 1, column + width - 1)])
                if unsaved or "error" in kinds or "percentage" in kinds:
                    cells = [(row + r, column + c) for r in range(height) for c in range(width)]
                    if "error" in kinds:
                        marks.unusable |= dict.fromkeys(
                            cells, Unusable.error(cell.findtext("{*}p") or "#N/A")
                        )
                    elif unsaved:
                        marks.unusable |= dict.fromkeys(cells, UNSAVED)
                    else:
                        marks.percentages.update(cells)
                column += width
            row += height
    if not found:
        raise Refusal(FOREIGN)
    return found
