"""Sweeps of the Dutch TEB-4 workbook: two workers against one, and memory over many runs."""

from __future__ import annotations

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

import teb4
from benchmarks.measure import CHECKOUT, Measurement, seconds_of

RUNS, EARLY, LATE = 400, 200, 2000
LEAST_SPEED_UP = 1.6
MOST_GROWTH = 1.1
DRAWS = ("--draw", "gamma_U*=uniform(1,1.2)", "--draw", "w0*=uniform(1,1.02)", "--seed", 1)


def command(output: Path, runs: int, workers: int) -> list[object]:
    return ["-m", "teb4", "sweep", teb4.example(), *DRAWS, "--runs", runs, "--workers", workers, "-o", output]


def two_against_one(folder: Path, runs: int = RUNS, repeats: int = 3) -> Measurement:
    """Whole processes, from start to written workbook: the medians of alternating runs."""
    pairs = [[seconds_of(command(folder / "sweep.xlsx", runs, n)) for n in (1, 2)] for _ in range(repeats)]
    one, two = (statistics.median(times) for times in zip(*pairs, strict=True))
    beside = f"one worker (a speed-up of {one / two:.2f})"
    return Measurement(
        f"`teb4 sweep`, {runs} runs, two workers", two, None, beside, two / one, 1 / LEAST_SPEED_UP
    )


def memory(folder: Path, workers: int) -> Measurement:
    """The resident size of the command and its workers, as its journal reaches EARLY and LATE runs."""
    place, quiet = folder / f"memory{workers}", subprocess.DEVNULL
    place.mkdir()
    # With runs to spare, the last reading is taken while the workers are still there.
    arguments = [sys.executable, *map(str, command(place / "sweep.xlsx", LATE + 100, workers))]
    sizes: list[float] = []
    start = time.perf_counter()
    process = psutil.Popen(arguments, stdout=quiet, stderr=quiet, cwd=CHECKOUT)
    try:
        for done in _finished_runs(place, process):
            if done >= (LATE if sizes else EARLY):
                sizes.append(sum(p.memory_info().rss for p in (process, *process.children())) / 1e6)
            if len(sizes) == 2:
                break
    finally:
        process.kill()
        process.wait()
    early, late = sizes
    what = f"`teb4 sweep --workers {workers}`, memory after {LATE} runs"
    beside = f"after {EARLY} runs ({early:.0f} MB)"
    return Measurement(what, time.perf_counter() - start, late, beside, late / early, MOST_GROWTH)


def _finished_runs(place: Path, process: psutil.Popen) -> Iterator[int]:
    read = lines = 0
    while process.poll() is None:
        time.sleep(0.05)
        for journal in place.glob("*journal*"):
            with journal.open("rb") as file:
                file.seek(read)
                lines += file.read().count(b"\n")
                read = file.tell()
        yield lines - 1
    raise RuntimeError(f"the sweep ended, with status {process.returncode}, before its memory was read")


def measure(folder: Path) -> Iterator[Measurement]:
    yield two_against_one(folder)
    yield memory(folder, 1)
    yield memory(folder, 2)
