"""`--help` of every model."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Measurement, beside_imports

MODELS = ("teb4", "dimitri", "bergman_por", "keller", "nessy")


def measure(folder: Path) -> Iterator[Measurement]:
    for name in MODELS:
        yield beside_imports(f"`{name} --help`", ["-m", name, "--help"], 0.25, repeats=3)
