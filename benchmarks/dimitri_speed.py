"""DIMITRI on the Dutch workbook, and at 100 sectors over 50 years."""

from __future__ import annotations

import time
from collections.abc import Iterator
from pathlib import Path

import dimitri
from benchmarks.economies import dimitri_economy
from benchmarks.measure import Measurement, beside_imports, megabytes_of


def measure(folder: Path) -> Iterator[Measurement]:
    output = folder / "dimitri.xlsx"
    run = ["-m", "dimitri", "run"]
    yield beside_imports(
        "`dimitri run`, Dutch workbook", [*run, dimitri.example(), "-o", output], 2.5, repeats=5
    )

    book = dimitri_economy(100, 50).to_excel(folder / "dimitri_large.xlsx")
    start = time.perf_counter()
    megabytes = megabytes_of([*run, book, "-o", output])
    what = "`dimitri run`, 100 sectors over 50 years"
    yield Measurement(what, time.perf_counter() - start, megabytes, most_megabytes=2000)
