"""Print the measurements as a Markdown table. The exit status is 1 if a target is missed."""

from __future__ import annotations

import argparse
import importlib
import tempfile
from pathlib import Path

from benchmarks.measure import Measurement

SUITES = sorted(path.stem.removesuffix("_speed") for path in Path(__file__).parent.glob("*_speed.py"))


def line(m: Measurement) -> str:
    limits = [
        f"{m.most_ratio:g} times" if m.most_ratio else "",
        f"{m.most_megabytes:g} MB" if m.most_megabytes else "",
    ]
    target = ", ".join(filter(None, limits)) + (": MISSED" if m.missed else "")
    memory = "" if m.megabytes is None else f"{m.megabytes:.0f}"
    ratio = "" if m.ratio is None else f"{m.ratio:.2f}"
    return f"| {m.what} | {m.seconds:.2f} | {memory} | {m.beside} | {ratio} | {target} |"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SUITES)} (default: all)")
    chosen = parser.parse_args().suites or SUITES
    if unknown := set(chosen) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()}")
    print("| What | Seconds | Peak MB | Beside | Ratio | At most |\n|---|--:|--:|---|--:|---|")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for suite in chosen:
            for measurement in importlib.import_module(f"benchmarks.{suite}_speed").measure(Path(folder)):
                print(line(measurement), flush=True)
                missed |= measurement.missed
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
