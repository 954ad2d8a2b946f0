"""TEB-4 on the Dutch workbook."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import teb4
from benchmarks.measure import Measurement, beside_imports


def measure(folder: Path) -> Iterator[Measurement]:
    book, output = teb4.example(), folder / "teb4.xlsx"
    yield beside_imports("`teb4 run`, Dutch workbook", ["-m", "teb4", "run", book, "-o", output], 2, 400)
    yield beside_imports("`teb4 payoff`", ["-m", "teb4", "payoff", book, "-o", output], repeats=3)
    yield beside_imports("`teb4 --help`", ["-m", "teb4", "--help"], 0.25, repeats=3)
