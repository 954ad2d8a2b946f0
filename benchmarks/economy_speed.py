"""A shipped country: its economy workbook, and each model's baseline to 2050."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Measurement, beside_imports


def measure(folder: Path) -> Iterator[Measurement]:
    command = ["-m", "multisector", "economy", "--country", "Poland", "--overwrite", "-o"]
    yield beside_imports("`economy --country Poland`", [*command, folder / "poland.xlsx"], 2, repeats=5)
    for model in ("teb4", "dimitri", "nessy", "bergman_por"):
        book = folder / f"{model}.xlsx"
        new = ["-m", model, "new", folder / "poland.xlsx", "--until", "2050", "--overwrite", "-o", book]
        run = ["-m", model, "run", book, *(["--scenario", "2050"] if model == "bergman_por" else [])]
        made, solved = (beside_imports("", command, repeats=3) for command in (new, run))
        seconds, megabytes = (
            (made.seconds or 0) + (solved.seconds or 0),
            max(made.megabytes or 0, solved.megabytes or 0),
        )
        ratio = (made.ratio or 0) + (solved.ratio or 0)
        yield Measurement(
            f"`{model} new --until 2050` and `run`, Poland", seconds, megabytes, "bare imports", ratio, 4
        )
