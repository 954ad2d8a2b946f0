"""What the fast reader cannot tell: files that it must not open, and cells that only seem to be blank."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Container
from dataclasses import dataclass
from xml.etree import ElementTree

from multisector.workbook.addresses import address, position

LARGEST_UNPACKED = 1_000_000_000
"""Bytes."""
MOST_CELLS = 20_000_000
"""In the rectangle from A1 to the last filled row and column of a sheet."""

DAMAGED = "the file is damaged or cut off. Open it in Excel and save it again, or use an earlier copy."
_FOREIGN = "this is not an Excel workbook. Open it in Excel and save it as .xlsx."
_ENCRYPTED = "the workbook is protected by a password. Save a copy without one."

_FAR_CELL = re.compile(rb' r="([A-Z]{3}\d+|[A-Z]{1,2}\d{5,})"[^>]*(?<!/)><(?!/)')
_SUSPECT = re.compile(rb"""t=["']e["']|[<:]f[ >/]""")

_BARE = re.compile(rb"<(?:/f>|f/>|f [^>]*/>)(?!<v>[^<])")


@dataclass(frozen=True)
class Unusable:
    """A cell whose content can be neither a number nor a label. `text` gives the reason and the remedy."""

    text: str

    @classmethod
    def error(cls, shown: str) -> Unusable:
        return cls(f"the cell shows the error {shown}. Mend its formula, or type the value.")


UNSAVED = Unusable("the cell's formula has no saved value. Open the workbook in Excel and save it.")

Findings = dict[tuple[int, int], Unusable]


def prescan(content: bytes, sheets: Container[str] | None = None) -> dict[str, Findings]:
    """The error cells and uncalculated formulas, by sheet. Raises ValueError for a file to be refused.

    An .xlsx file is searched only in `sheets`, if they are given.
    """
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _scan_xls(content)
    if not content.startswith(b"PK"):
        raise ValueError(_FOREIGN if content else "the file is empty. Use an earlier copy.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
                limit = f"{LARGEST_UNPACKED // 10**6} MB"
                raise ValueError(f"unpacked, the file is above the limit of {limit}. Remove sheets.")
            if "xl/workbook.xml" in archive.namelist():
                return _scan_xlsx(archive, sheets)
            if "content.xml" in archive.namelist():
                return _scan_ods(archive)
    except (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, EOFError, RuntimeError):
        raise ValueError(DAMAGED) from None
    raise ValueError(_FOREIGN)


def _check_extent(sheet: str, cells: list[tuple[int, int]]) -> None:
    rows, columns = (max((cell[n] for cell in cells), default=0) + 1 for n in (0, 1))
    if max(rows, 100) * max(columns, 10) > MOST_CELLS:
        raise ValueError(
            f"sheet {sheet} is filled as far as {address(rows - 1, columns - 1)}, above the limit of "
            f"{MOST_CELLS // 10**6} million cells. Delete what lies far from its tables."
        )


def _scan_xlsx(archive: zipfile.ZipFile, sheets: Container[str] | None) -> dict[str, Findings]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    # Programs that cannot calculate save 0 for every formula, and ask Excel to calculate on opening.
    stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind("{*}calcPr"))
    found = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        name = sheet.get("name", "")
        target = targets[next((v for k, v in sheet.attrib.items() if k.endswith("}id")), None)]
        if target and (sheets is None or name in sheets):
            xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
            _check_extent(name, [position(match.decode()) for match in _FAR_CELL.findall(xml)])
            if _SUSPECT.search(xml) and (stale or _may_lack_values(xml)):
                found[name] = _unusable_in_xlsx(xml, stale)
    return found


def _may_lack_values(xml: bytes) -> bool:
    """False only if no cell is an error and every formula is followed by its value."""
    return (
        b't="e"' in xml
        or b"t='e'" in xml
        or b":f" in xml.partition(b"sheetData")[2]
        or bool(_BARE.search(xml))
    )


def _emptied_if_plain(piece: bytes) -> bytes:
    """The text up to the end of a row, without that row's cells unless one of them is suspect."""
    start = piece.find(b"<c ", piece.rfind(b"<row "))
    plain = start > 0 and b"</sheetData>" not in piece and not _SUSPECT.search(piece)
    return piece[:start] if plain and b"</c>" not in piece[:start] else piece


def _unusable_in_xlsx(xml: bytes, stale: bool) -> Findings:
    found: Findings = {}
    row = -1
    # Rows with no formula and no error are emptied, since parsing them would be most of the work.
    xml = b"</row>".join(map(_emptied_if_plain, xml.split(b"</row>")))
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element.iterfind("{*}c"):
            column = position(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            kind, value = cell.get("t"), cell.findtext("{*}v")
            if kind == "e":
                found[row, column] = Unusable.error(value or "#N/A")
            elif cell.find("{*}f") is not None and kind != "inlineStr":
                empty_text = kind == "str" and value == ""
                if (not value and not empty_text) or (stale and value == "0"):
                    found[row, column] = UNSAVED
        element.clear()
    return found


def _scan_ods(archive: zipfile.ZipFile) -> dict[str, Findings]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise ValueError(_ENCRYPTED)
    found: dict[str, Findings] = {}
    for table in ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}spreadsheet/{*}table"):
        prefix = table.tag.removesuffix("table")
        name, row = table.get(f"{prefix}name", ""), 0
        found[name] = {}
        for line in table.iterfind(".//{*}table-row"):
            height, column = int(line.get(f"{prefix}number-rows-repeated", 1)), 0
            for cell in line:
                width = int(cell.get(f"{prefix}number-columns-repeated", 1))
                kinds = [value for key, value in cell.attrib.items() if key.endswith("}value-type")]
                if kinds and (row + height) * (column + width) > 10_000:
                    _check_extent(name, [(row + height - 1, column + width - 1)])
                if "error" in kinds or (f"{prefix}formula" in cell.attrib and not kinds and not len(cell)):
                    fault = Unusable.error("".join(cell.itertext()).strip()) if kinds else UNSAVED
                    found[name] |= {(row + r, column + c): fault for r in range(height) for c in range(width)}
                column += width
            row += height
    return found


def _scan_xls(content: bytes) -> dict[str, Findings]:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise ValueError(_ENCRYPTED)
    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())
    except Exception as error:  # xlrd raises many kinds for a damaged file
        raise ValueError(_ENCRYPTED if "encrypted" in str(error) else DAMAGED) from None
    return {
        sheet.name: {
            (row, column): Unusable.error(xlrd.error_text_from_code.get(cell.value, "#N/A"))
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.ctype == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }
