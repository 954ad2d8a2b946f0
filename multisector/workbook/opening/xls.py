"""The scan of an .xls file: its errors, percentages, and texts such as "none" that LibreOffice saved as 0."""

from __future__ import annotations

import io
import re
import struct
from collections.abc import Iterator

from multisector.workbook.opening.cells import (
    DAMAGED,
    ENCRYPTED,
    FAR_ROW,
    FOREIGN,
    Marks,
    Refusal,
    Unusable,
    find_strays,
    shows_per_cent,
)

_LOST_TEXT = Unusable(
    "the cell's formula can give a text, for which LibreOffice may save 0 in an .xls file. "
    "Save the workbook as .xlsx or .ods."
)

_FORMULA, _END, _CALCULATION, _SHEET, _SHARED_FORMULA = 0x06, 0x0A, 0x0D, 0x85, 0x4BC
"""Kinds of record."""
_TEXT = re.compile(rb"\x17(?=(.)([\x00\x01]))", re.DOTALL)
"""A text in a formula: its length, and whether a character takes two bytes."""
_END_OF_BRANCH = b"\x19\x08"


def scan_xls(content: bytes, percentages: bool) -> dict[str, Marks]:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise Refusal(ENCRYPTED)
    try:
        book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), formatting_info=percentages, ragged_rows=True
        )
    except MemoryError:
        raise
    except Exception as error:  # xlrd raises many kinds for a damaged file
        if "Can't find workbook" in str(error):
            raise Refusal(FOREIGN) from None
        raise Refusal(ENCRYPTED if "encrypted" in str(error) else DAMAGED) from None
    formats = {key for key, code in book.format_map.items() if shows_per_cent(code.format_str or "")}
    styles = {style.xf_index for style in book.xf_list if style.format_key in formats}
    found = {}
    for sheet in book.sheets():
        marks = found[sheet.name] = Marks()
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    shown = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                    marks.unusable[row, column] = Unusable.error(shown)
                elif (
                    percentages and kind == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in styles
                ):
                    marks.percentages.add((row, column))
    for sheet, (stream, start) in zip(book.sheets(), _worksheets(content), strict=False):
        marks = found[sheet.name]
        marks.manual = _is_manual(stream, start)
        if book.user_name.strip() == "Calc":
            marks.unusable |= dict.fromkeys(_zeros_for_text(stream, start), _LOST_TEXT)
        if sheet.nrows > FAR_ROW:
            blank = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
            kinds = enumerate(map(sheet.row_types, range(sheet.nrows)))
            filled = [(r, c) for r, row in kinds for c, kind in enumerate(row) if kind not in blank]
            marks.set_aside(find_strays(filled))
            if marks.strays:
                marks.height = 1 + max((at[0] for at in filled if at not in marks.strays), default=0)
    return found


def _is_manual(stream: bytes, start: int) -> bool:
    """Whether a sheet is set to manual calculation, which it says before its cells, and has a formula."""
    records = _records(stream, start)
    mode = next((body for kind, body in records if kind == _CALCULATION), None)
    return mode == bytes(2) and any(kind == _FORMULA for kind, _ in records)


def _worksheets(content: bytes) -> Iterator[tuple[bytes, int]]:
    """For each worksheet, the records of the file and where its own start."""
    from xlrd.compdoc import CompDoc

    stream = CompDoc(content, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    for kind, body in _records(stream, 0):
        if kind == _SHEET and body[5:6] == b"\x00":
            yield stream, int.from_bytes(body[:4], "little")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _zeros_for_text(stream: bytes, start: int) -> list[tuple[int, int]]:
    """The cells that hold 0 although their formula, or a branch of it, is a text."""
    zeros, shared, tokens = {}, {}, b""
    for kind, body in _records(stream, start):
        if kind == _FORMULA:
            tokens = body[22:]
            if body[6:14] == bytes(8):
                zeros[struct.unpack_from("<HH", body)] = tokens
        elif kind == _SHARED_FORMULA:  # it follows the first of the cells that point to it
            shared[tokens] = body[10:]
    return [cell for cell, tokens in zeros.items() if _can_give_text(shared.get(tokens, tokens))]


def _can_give_text(tokens: bytes) -> bool:
    ends = (text.end() + 2 + text[1][0] * (1 + text[2][0]) for text in _TEXT.finditer(tokens))
    return any(end == len(tokens) or tokens.startswith(_END_OF_BRANCH, end) for end in ends)
