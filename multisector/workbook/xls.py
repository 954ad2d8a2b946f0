"""The formulas of an .xls file for which LibreOffice may have saved 0 in place of a text such as "none"."""

from __future__ import annotations

import io
import re
import struct
from collections.abc import Iterator

_FORMULA, _END, _SHEET, _SHARED_FORMULA = 0x06, 0x0A, 0x85, 0x4BC
"""Kinds of record."""
_TEXT = re.compile(rb"\x17(?=(.)([\x00\x01]))", re.DOTALL)
"""A text in a formula: its length, and whether a character takes two bytes."""
_END_OF_BRANCH = b"\x19\x08"


def zeros_for_text(content: bytes) -> Iterator[list[tuple[int, int]]]:
    """For each worksheet, the cells that hold 0 although their formula, or a branch of it, is a text."""
    from xlrd.compdoc import CompDoc

    stream = CompDoc(content, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    for kind, body in _records(stream, 0):
        if kind == _SHEET and body[5:6] == b"\x00":
            yield _in_sheet(stream, int.from_bytes(body[:4], "little"))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _in_sheet(stream: bytes, start: int) -> list[tuple[int, int]]:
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
