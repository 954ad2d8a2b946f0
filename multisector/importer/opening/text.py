"""Delimited text, in whatever encoding and with whatever delimiter, as a page."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from multisector.importer.opening.figures import with_figures
from multisector.importer.page import Page, Rows
from multisector.support.errors import InputError, Problem
from multisector.workbook.opening.cells import MOST_CELLS, address

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = "this is neither a workbook nor a CSV file. Open it in Excel and save it as .xlsx."


def text_page(content: bytes, name: str) -> Page:
    """The cells of a .csv, .tsv or .txt file. Raises InputError."""
    try:
        text, notes = _decode(content)
        if "\0" in text or re.match(r"\s*(<[!?a-zA-Z]|%PDF)", text):
            raise InputError(Problem(name, _NOT_TEXT))
        declared = re.match(r'"?sep=(.)"?[\r\n]', text)
        delimiter = declared[1] if declared else _delimiter(text)
        lines = list(_reader(text, delimiter))
    except (UnicodeError, csv.Error):
        raise InputError(Problem(name, _NOT_TEXT)) from None
    if declared:
        lines[0] = []
    if not any(map(any, lines)):
        raise InputError(Problem(name, "the file is empty. Download it again."))
    packed = _unpack_keys(lines)
    if lines[0] and re.match(r"DATAFLOW$|STRUCTURE\b", lines[0][0]):
        _part_codes_from_labels(lines)
    width = max(map(len, lines))
    if width * len(lines) > MOST_CELLS:
        limit = f"the file is above the limit of {MOST_CELLS // 10**6} million cells"
        raise InputError(Problem(name, f"{limit}. Download one country or one year."))
    rows: Rows = [[*line, *[None] * (width - len(line))] for line in lines]

    def locate(row: int, column: int) -> str:
        return f"{name}!{address(row, max(column - packed, 0))}"

    page = Page(name, rows, locate=locate, notes=notes)
    return with_figures(page, decimal="." if delimiter == "," or (packed and delimiter == "\t") else None)


def _decode(content: bytes) -> tuple[str, tuple[str, ...]]:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return content.decode(encoding), ()
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > len(content[:2000]) / 8:
        return content.decode("utf-16-be" if even > odd else "utf-16-le"), ()
    try:
        return content.decode(), ()
    except UnicodeDecodeError:
        encoding, script = _code_page(content)
    note = (
        f"The file does not say how its letters are encoded, and is read as {script} ({encoding}). "
        'If names look wrong, save it as "CSV UTF-8".'
    )
    return content.decode(encoding, errors="replace"), (note,)


def _code_page(content: bytes) -> tuple[str, str]:
    """The likeliest Windows code page. The choice changes letters in labels, never a figure."""
    runs = re.findall(rb"[\xc0-\xff]+", content)
    if len(re.findall(rb"\x82[\x9f-\xf1]|\x83[\x40-\x96]", content)) > 3:  # kana
        return "cp932", "Japanese"
    if sum(map(len, runs)) > 3 * len(runs):
        return "cp1251", "Cyrillic"
    if re.search(rb"[a-z][\x9c\x9d\x9f\xa5\xb3\xb9\xbe\xbf][a-z]{2}|[a-z][\x9a\x9e]|\xf8[\xed\xec]", content):
        return ("cp1252", "Western") if b"\x9cu" in content else ("cp1250", "Central European")
    return "cp1252", "Western"


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _delimiter(text: str) -> str:
    """The sign that cuts most lines into equally many cells. Commas come last: they may be decimal marks."""
    sample = text[:200_000]

    def regular_lines(delimiter: str) -> int:
        try:
            widths = Counter(len(line) for line in islice(_reader(sample, delimiter), 300) if len(line) > 1)
        except csv.Error:
            return 0
        return max(widths.values(), default=0)

    counts = {delimiter: regular_lines(delimiter) for delimiter in "\t;|,"}
    return next(delimiter for delimiter, count in counts.items() if count >= 0.6 * max(counts.values()))


def _unpack_keys(lines: list[list[str]]) -> int:
    """Spread a first column such as Eurostat's `unit,geo\\time` over several. Returns how many are new."""
    packed = (r for r, line in enumerate(lines[:20]) if line and re.fullmatch(r"\w+(,\w+)+\\\w+ *", line[0]))
    if (top := next(packed, None)) is None:
        return 0
    lines[top][0] = lines[top][0].partition("\\")[0]
    added = lines[top][0].count(",")
    for line in filter(None, lines[top:]):
        line[:1] = line[0].split(",")
    return added


def _part_codes_from_labels(lines: list[list[str]]) -> None:
    """Eurostat's SDMX-CSV with both codes and labels has `P6:Exports`, without the usual space."""
    spaced = {
        cell: re.sub(r"^(?!\d\d:)([\w-]+):(?=\S)(?!\w+\(\d)", r"\1: ", cell)
        for cell in set().union(*lines)
        if ":" in cell
    }
    lines[:] = [[spaced.get(cell, cell) for cell in line] for line in lines]
