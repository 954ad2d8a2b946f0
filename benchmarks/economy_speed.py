"""A shipped country's economy workbook, from the command to the file."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Measurement, beside_imports


def measure(folder: Path) -> Iterator[Measurement]:
    command = ["-m", "multisector", "economy", "--country", "Poland", "--overwrite", "-o"]
    yield beside_imports("`economy --country Poland`", [*command, folder / "poland.xlsx"], 2, repeats=5)
