"""The scan of an .xlsx or .xlsm file: errors, unsaved formulas, percentages, stray cells and empty rows."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Container, Mapping
from typing import IO
from xml.etree import ElementTree

from multisector.workbook.opening.cells import (
    UNSAVED,
    Marks,
    Unusable,
    UnusableCells,
    address,
    check_extent,
    find_strays,
    position,
    shows_per_cent,
)

_PIECE = 2**16
"""Bytes that are unpacked at a time."""

_FAR_CELL = re.compile(rb' r="([A-Z]{3}\d+|[A-Z]{1,2}\d{5,})"[^>]*(?<!/)><(?!/)')
_STRAY = rb'( r="%b")[^>]*(?<!/)>.*?</(?:\w+:)?c>'
_SUSPECT = re.compile(rb"""t=["']e["']|[<:]f[ >/]""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_BARE = re.compile(rb"<(?:/f>|f/>|f [^>]*/>)(?!<v>[^<])")
_CONTENT = re.compile(rb"</(?:v|is|f)>|<f[ /]")
_ERROR = re.compile(rb'( t="e"[^>]*>(?:<f[^>]*>(?:[^<]*</f>)?)?<v>)[^<]*')


class Package:
    """The sheets of a file, without the long stretches of empty rows that formatting leaves."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts: dict[str, bytes] = {}

    def scan(self, sheets: Container[str] | None, percentages: bool) -> dict[str, Marks]:
        archive = self._archive
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        # Programs that cannot calculate save 0 for every formula, and ask Excel to calculate on opening.
        stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind("{*}calcPr"))
        manual = any(c.get("calcMode") == "manual" for c in book.iterfind("{*}calcPr"))
        per_cent = self._per_cent_cells() if percentages else None
        found = {}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            name = sheet.get("name", "")
            target = targets[next((v for k, v in sheet.attrib.items() if k.endswith("}id")), None)]
            if not target or (sheets is not None and name not in sheets):
                continue
            part = target[1:] if target.startswith("/") else f"xl/{target}"
            with archive.open(part) as stream:
                xml = _without_empty_rows(stream)
            far = [position(match.decode()) for match in _FAR_CELL.findall(xml)]
            marks = found[name] = Marks(strays=find_strays(far))
            check_extent(name, [cell for cell in far if cell not in marks.strays])
            for cell in marks.strays:
                xml = re.sub(_STRAY % address(*cell).encode(), rb"\1/>", xml, flags=re.DOTALL)
            marks.manual = manual and bool(_FORMULA.search(xml.rpartition(b"sheetData>")[0]))
            if _SUSPECT.search(xml) and (stale or _may_lack_values(xml)):
                marks.unusable = _unusable(xml, stale)
                # The fast reader gives up on errors that are newer than it, such as #SPILL!
                xml = _ERROR.sub(rb"\1#N/A", xml)
            if per_cent:
                marks.percentages = {position(match.decode()) for match in per_cent.findall(xml)}
            if len(xml) != archive.getinfo(part).file_size or marks.unusable:
                self._parts[part] = xml
        return found

    def repacked(self) -> bytes | None:
        """The file with the sheets as they were scanned; None if the original will do."""
        return repack(self._archive, self._parts) if self._parts else None

    def _per_cent_cells(self) -> re.Pattern[bytes] | None:
        """What finds the addresses of the filled cells with a per cent format, if there is such a format."""
        if "xl/styles.xml" not in self._archive.namelist():
            return None
        styles = ElementTree.fromstring(self._archive.read("xl/styles.xml"))
        formats: dict[str | None, str] = {"9": "0%", "10": "0.00%"}
        formats |= {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
        used = (formats.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
        numbers = "|".join(str(n) for n, code in enumerate(used) if shows_per_cent(code))
        pattern = rf' r="([A-Z]+\d+)"[^>]* s="(?:{numbers})"[^>]*(?<!/)>'
        return re.compile(pattern.encode()) if numbers else None


def repack(archive: zipfile.ZipFile, parts: Mapping[str, bytes]) -> bytes:
    """A copy of an archive, with other content for some parts."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, parts.get(name) or archive.read(name))
    return packed.getvalue()


def _without_empty_rows(stream: IO[bytes]) -> bytes:
    """A sheet's XML. Only rows that state their number are dropped, so that no other row moves."""
    kept, rest = [], b""
    while piece := stream.read(_PIECE):
        piece = rest + piece
        end = piece.rfind(b'<row r="')
        rows, rest = (piece[:end], piece[end:]) if end >= 0 else (piece, b"")
        whole = end >= 0 and rows.startswith(b'<row r="')
        if not whole or _has_content(rows):
            kept.append(rows)
    return b"".join([*kept, rest])


def _has_content(rows: bytes) -> bool:
    """Whether there is a value, an inline text or a formula. The quickest searches come first."""
    return any(letter in rows for letter in b"vif") and b"</c>" in rows and bool(_CONTENT.search(rows))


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


def _unusable(xml: bytes, stale: bool) -> UnusableCells:
    found: UnusableCells = {}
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
