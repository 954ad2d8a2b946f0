"""Bergman-Por on the Swedish workbooks, on a large seeded economy, and with large submodels."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import bergman_por
from benchmarks.measure import Measurement, beside_imports
from tests.bergman_por.economies import economy
from tests.bergman_por.merit_order import with_plants

DEARER_OIL = ("--set", "Pbar*=2", "--set", "PM[S0]*=2")
MOST_MEGABYTES = 2000
LARGEST = """
from bergman_por import build, solve
from tests.bergman_por.merit_order import with_plants
solve(build(with_plants(50, 100).changed("Pbar*=2").changed("PM[S0]*=2")))
"""


def measure(folder: Path) -> Iterator[Measurement]:
    book, run = folder / "economy.xlsx", ["-m", "bergman_por", "run", "-o", folder / "bergman_por.xlsx"]
    sweden = [*run, bergman_por.example()]
    yield beside_imports("`bergman_por run`, Sweden, 8 sectors", sweden, 2, MOST_MEGABYTES)
    yield beside_imports("The same, ten years on", [*sweden, "--scenario", "Ten years on"], 2, MOST_MEGABYTES)

    def shocked(what: str, *more: str) -> Measurement:
        arguments = [*run, book, *DEARER_OIL, *more]
        return beside_imports(f"Dearer oil, {what}", arguments, None, MOST_MEGABYTES, repeats=1)

    economy(200).to_excel(book)
    yield shocked("200 sectors")
    yield shocked("200 sectors, equation form", "--form", "equations")
    book.unlink()
    for plants, periods in ((5, 10), (20, 25), (50, 100)):
        with_plants(plants, periods, yearly=True).to_excel(book)
        yield shocked(f"8 sectors, {plants * periods:,} activities, {plants} capacities")
        book.unlink()
    what = "Dearer oil, 8 sectors, 5,000 activities and 5,000 capacities, from Python with no workbook"
    yield beside_imports(what, ["-c", LARGEST], None, MOST_MEGABYTES, repeats=1)
