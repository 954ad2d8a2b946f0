"""Time whole processes against a yardstick, turn and turn about."""

from __future__ import annotations

import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

BARE_IMPORTS = ("-c", "import pyomo.environ, pandas, openpyxl, highspy")
CHECKOUT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Measurement:
    """One line of the report. Targets are upper limits."""

    what: str
    seconds: float | None
    megabytes: float | None = None
    beside: str = ""
    ratio: float | None = None
    most_ratio: float | None = None
    most_megabytes: float | None = None

    @property
    def missed(self) -> bool:
        pairs = ((self.ratio, self.most_ratio), (self.megabytes, self.most_megabytes))
        return any(value is not None and most is not None and value > most for value, most in pairs)


def seconds_of(arguments: Sequence[object]) -> float:
    """The wall time of Python with these arguments."""
    start = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True, cwd=CHECKOUT)
    return time.perf_counter() - start


def megabytes_of(arguments: Sequence[object]) -> float:
    """The peak resident memory of Python with these arguments and of its solver, sampled every 5 ms."""
    command, quiet = [sys.executable, *map(str, arguments)], subprocess.DEVNULL
    process, peak = psutil.Popen(command, stdout=quiet, stderr=quiet, cwd=CHECKOUT), 0
    while process.poll() is None:
        try:
            peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children(recursive=True))))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.005)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return peak / 1e6


def beside_imports(
    what: str,
    arguments: Sequence[object],
    most_ratio: float | None = None,
    most_megabytes: float | None = None,
    repeats: int = 7,
) -> Measurement:
    """A command against the bare imports: the medians of alternating runs, after one that warms the disk."""
    megabytes = megabytes_of(arguments)
    pairs = [(seconds_of(arguments), seconds_of(BARE_IMPORTS)) for _ in range(repeats)]
    seconds, bare = (statistics.median(times) for times in zip(*pairs, strict=True))
    return Measurement(what, seconds, megabytes, "bare imports", seconds / bare, most_ratio, most_megabytes)
