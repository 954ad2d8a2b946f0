"""TEB-4: a run beside the bare imports and pymrio, and its solves beside the same ones in raw highspy."""

from __future__ import annotations

import contextlib
import csv
import io
import os
import pickle
import statistics
import subprocess
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest import mock

import teb4
from benchmarks.measure import Measurement, beside_imports, megabytes_of, seconds_of
from benchmarks.tables_speed import _table as made_up_table
from benchmarks.teb4_raw import METHODS, recorded, replay
from teb4.cli import main
from workbooks.recipes.sources import default_data_folder

PYMRIO = "PYMRIO_PYTHON"
"""Names a Python with pymrio. It needs its own environment: pymrio's pyarrow slows every import of pandas."""
ONS_TABLE = "official/nasu1719in.xlsx"
INDUSTRIES, YEARS = 105, 20
REPEATS = 21
"""A run is close to both its targets, and one timing varies by more than that margin."""
MOST_AT_SIZE = 1.5
PATIENCE = 4
"""The interior-point method may take so many times as long as the whole command."""


def measure(folder: Path) -> Iterator[Measurement]:
    files = [teb4.example(), "-o", folder / "teb4.xlsx"]
    what, run = "`teb4 run`, Dutch workbook", ["-m", "teb4", "run", *files]
    yield beside_imports(what, run, 1.5, repeats=REPEATS)
    yield beside_pymrio(what, run)
    yield payoff(megabytes_of(["-m", "teb4", "payoff", *files]))
    yield from at_size(folder)


def beside_pymrio(what: str, run: list[object], repeats: int = REPEATS) -> Measurement:
    """Whole processes in turn, after one that warms the disk."""
    beside = "pymrio's `load_test().calc_all()`"
    if not (python := os.environ.get(PYMRIO)):
        return Measurement(what, None, None, f"{beside}: NOT MEASURED, since {PYMRIO} is not set", None, 1)

    def pymrio() -> float:
        start = time.perf_counter()
        subprocess.run([python, "-c", "import pymrio; pymrio.load_test().calc_all()"], check=True)
        return time.perf_counter() - start

    pymrio()
    pairs = [(seconds_of(run), pymrio()) for _ in range(repeats)]
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    return Measurement(what, ours, None, beside, ours / theirs, 1)


def payoff(megabytes: float, repeats: int = 5) -> Measurement:
    """CPU time from the built model to the finished table, against the best way to go from goal to goal."""
    model = teb4.build(teb4.load(teb4.example()))
    with recorded() as stages:
        teb4.payoff(model)
    method = min(METHODS, key=lambda later: replay(stages, "interior point", later)[-1])
    pairs = []
    for _ in range(repeats):
        start = time.process_time()
        teb4.payoff(model)
        pairs.append((time.process_time() - start, replay(stages, "interior point", method)[-1]))
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    beside = f"its {len(stages)} LPs in raw highspy, by {method}"
    return Measurement("TEB-4 pay-off table, Dutch workbook", ours, megabytes, beside, ours / theirs, 1.25)


def at_size(folder: Path, years: int = YEARS) -> Iterator[Measurement]:
    """CPU time of the whole command, against the solves alone by the quickest of HiGHS's methods.

    A simplex method can take very much longer than the interior-point method. It is stopped once it can no
    longer decide whether the target is met.
    """
    (book, source), record = _workbook(folder, years), folder / "stages.pickle"
    start = time.perf_counter()
    megabytes = megabytes_of(["-m", "benchmarks.teb4_raw", record, "run", book])
    clock = time.perf_counter() - start
    stages, ours = pickle.loads(record.read_bytes())
    limits = dict.fromkeys(METHODS, clock / MOST_AT_SIZE) | {"interior point": clock * PATIENCE}
    times = {method: replay(stages, method, most_seconds=limit) for method, limit in limits.items()}

    what = f"`teb4 run`, {source}, {INDUSTRIES} industries, {years} years"
    done = {method: seconds[-1] for method, seconds in times.items() if len(seconds) == len(stages)}
    ends = (f"{m} {done[m]:.0f} s" if m in done else f"{m} stopped at {limits[m]:.0f} s" for m in METHODS)
    beside = f"its {len(stages)} LPs in raw highspy ({', '.join(ends)})"
    ratio = ours / min(done.values()) if done else None
    yield Measurement(what, ours, megabytes, beside, ratio, MOST_AT_SIZE, 2000)
    beside = "its own time in HiGHS, which gets each shared sum once"
    yield Measurement("The same", ours, None, beside, ours / sum(stage.seconds for stage in stages))


def _workbook(folder: Path, years: int) -> tuple[Path, str]:
    """What `new` makes of the table, but over more years."""
    book, table = folder / "teb4_large.xlsx", default_data_folder() / ONS_TABLE
    options, source = ["--sheet", "IOT"], "ONS table"
    if not table.exists():
        table, options, source = folder / "table.csv", ["--year", "2010"], "made-up table"
        with table.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([["Domestic output, million EUR"], *made_up_table(INDUSTRIES, 0)])
    with (
        mock.patch.object(teb4, "calibrate", partial(teb4.calibrate, horizon=years)),
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(said := io.StringIO()),
    ):
        if main(["new", str(table), *options, "-o", str(book)]):
            raise RuntimeError(said.getvalue())
    return book, source
