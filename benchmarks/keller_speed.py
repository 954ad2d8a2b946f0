"""Keller on the Dutch workbook: every instrument, with flexible and with rigid prices."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import keller
from benchmarks.measure import Measurement, beside_imports

MOST_MEGABYTES = 1000


def measure(folder: Path) -> Iterator[Measurement]:
    book = keller.example()
    subsidy = next(iter(keller.load(book).scenarios))  # with no policy there is nothing to solve
    run = ["-m", "keller", "run", book, "--scenario", subsidy, "-o", folder / "keller.xlsx"]
    yield beside_imports("`keller run`, Dutch workbook", run, 4, MOST_MEGABYTES, repeats=5)
    yield beside_imports("`keller run --exact`", [*run, "--exact"], 15, MOST_MEGABYTES, repeats=3)
