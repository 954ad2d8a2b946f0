"""NESSY on the German and the Russian workbook."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import nessy
from benchmarks.measure import Measurement, beside_imports


def measure(folder: Path) -> Iterator[Measurement]:
    output = folder / "nessy.xlsx"
    for name, place in (("nessy_germany", "German"), ("nessy_russia", "Russian")):
        book = nessy.example(name)
        what = f"{place} workbook, {len(nessy.load(book).years)} years"
        yield beside_imports(f"`nessy run`, {what}", ["-m", "nessy", "run", book, "-o", output], 2.5, 1000, 5)
        command = ["-m", "nessy", "optimise", book, "-o", output]
        yield beside_imports(f"`nessy optimise`, {what}", command, 15, 1000, 3)
