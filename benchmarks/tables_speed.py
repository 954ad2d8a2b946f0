"""Reading a table against `pandas.read_excel(sheet_name=None)`, on made-up files of the usual shapes."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

import multisector
from benchmarks.measure import Measurement
from benchmarks.workbooks_speed import add_stray, against
from teb4.cli import main

Grid = list[list[object]]


def measure(folder: Path) -> Iterator[Measurement]:
    years = range(2000, 2015)
    stacked = [["Year", *_table(56, 0)[0]], *([y, *row] for y in years for row in _table(56, y)[1:])]
    books: dict[str, Mapping[str, Grid]] = {
        "one sheet, 105 sectors": {"2010": _table(105, 0)},
        "a sheet a year, 15 years of 56 sectors": {str(year): _table(56, year) for year in years},
        "stacked years, 15 years of 56 sectors": {"Tables": stacked},
    }
    for shape, sheets in books.items():
        path = folder / "table.xlsx"
        _write(path, sheets)
        ours = partial(multisector.read_table, path, year=2010)
        theirs = partial(pd.read_excel, path, sheet_name=None)
        pairs = [(_seconds(ours), _seconds(theirs)) for _ in range(5)]
        seconds, yardstick = (statistics.median(times) for times in zip(*pairs, strict=True))
        yield Measurement(f"`read_table`, {shape}", seconds, None, "`read_excel`", seconds / yardstick, 1)
    yield from _awkward(folder)


def _awkward(folder: Path) -> Iterator[Measurement]:
    clean, stray = folder / "clean.xlsx", folder / "stray.xlsx"
    _write(clean, {"2010": _table(105, 0)})
    add_stray(clean, stray, "xl/worksheets/sheet1.xml", "S1000000")
    pair = partial(multisector.read_table, stray), partial(multisector.read_table, clean)
    yield against("`read_table`, a stray cell at S1000000", *pair, "the clean file", 2)

    large, book = folder / "large.xlsx", folder / "book.xlsx"
    _write(large, {"2010": _table(1001, 0)})
    refuse = partial(main, ["new", str(large), "-o", str(book)])
    cells = partial(pd.read_excel, large, engine="calamine")
    yield against("`new`, refusing 1,001 sectors", refuse, cells, "`read_excel` with calamine", None)


def _write(path: Path, sheets: Mapping[str, Grid]) -> None:
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate([["Domestic output at basic prices, million EUR"], *rows]):
                sheet.write_row(r, 0, row)


def _seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def _table(size: int, seed: int) -> Grid:
    random = np.random.default_rng(seed)
    flows, final = random.uniform(0, 10, (size, size)), random.uniform(2 * size, 4 * size, (size, 3))
    output = flows.sum(axis=1) + final.sum(axis=1)
    imports = 0.1 * output
    codes = [f"S{n:03}" for n in range(1, size + 1)]
    return [
        ["Code", *codes, "Households", "Gross fixed capital formation", "Exports", "Output"],
        *([code, *flows[n], *final[n], output[n]] for n, code in enumerate(codes)),
        ["Imports", *imports],
        ["Value added", *(output - imports - flows.sum(axis=0))],
        ["Output", *output],
    ]
