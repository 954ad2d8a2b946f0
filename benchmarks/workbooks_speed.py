"""A workbook that is formatted down to row 1,048,576 or has a stray cell, against the clean one."""

from __future__ import annotations

import re
import statistics
import time
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import teb4
from benchmarks.measure import Measurement

LAST_ROW = 1_048_576
SHEET = "xl/worksheets/sheet3.xml"
ROWS = {
    "row styles": '<row r="{0}" s="1" customFormat="1"/>',
    "styled empty cells": '<row r="{0}"><c r="A{0}" s="1"/><c r="B{0}" s="1"/><c r="C{0}" s="1"/></row>',
}


def measure(folder: Path) -> Iterator[Measurement]:
    clean, path = teb4.example(), folder / "formatted.xlsx"
    for kind, row in ROWS.items():
        _format_to_the_end(clean, path, row)
        actions = partial(teb4.load, path), partial(teb4.load, clean), partial(_unzip, path)
        runs = [[_seconds(action) for action in actions] for _ in range(5)]
        seconds, *yardstick = (statistics.median(times) for times in zip(*runs, strict=True))
        what = f"`load`, {kind} down to row {LAST_ROW:,}"
        yield Measurement(
            what, seconds, None, "the clean file, plus unzipping", seconds / sum(yardstick), 1.5
        )
    for address in ("S1000000", "XFD500"):
        add_stray(clean, path, SHEET, address)
        pair = partial(teb4.load, path), partial(teb4.load, clean)
        yield against(f"`load`, a stray cell at {address}", *pair, "the clean file", 2)


def against(
    what: str, ours: Callable[[], object], other: Callable[[], object], name: str, most: float | None
) -> Measurement:
    """The median time of an action, as a multiple of that of another."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        runs = [(_seconds(ours), _seconds(other)) for _ in range(3)]
    seconds, yardstick = (statistics.median(times) for times in zip(*runs, strict=True))
    return Measurement(what, seconds, None, name, seconds / yardstick, most)


def add_stray(source: Path, target: Path, sheet: str, address: str) -> None:
    row = f'<row r="{re.sub("[A-Z]", "", address)}"><c r="{address}"><v>1</v></c></row></sheetData>'.encode()
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, content.replace(b"</sheetData>", row) if name == sheet else content)


def _format_to_the_end(source: Path, target: Path, row: str) -> None:
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            content = old.read(name)
            if name == SHEET:
                first = int(re.findall(rb'<row r="(\d+)"', content)[-1]) + 1
                rows = "".join(map(row.format, range(first, LAST_ROW + 1)))
                content = content.replace(b"</sheetData>", f"{rows}</sheetData>".encode())
            new.writestr(name, content)


def _unzip(path: Path) -> None:
    with zipfile.ZipFile(path) as archive, archive.open(SHEET) as stream:
        while stream.read(2**16):
            pass


def _seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start
