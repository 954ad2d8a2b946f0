"""Print the measurements as a Markdown table. The exit status is 1 if a target is missed."""

from __future__ import annotations

import argparse
import importlib
import os
import tempfile
from pathlib import Path

from benchmarks.measure import BARE_IMPORTS, Measurement, seconds_of

SUITES = sorted(path.stem.removesuffix("_speed") for path in Path(__file__).parent.glob("*_speed.py"))
MAIN = ("teb4", "help", "growth")


def line(m: Measurement) -> str:
    limits = [
        f"{m.most_ratio:.3g} times" if m.most_ratio else "",
        f"{m.most_megabytes:g} MB" if m.most_megabytes else "",
    ]
    target = ", ".join(filter(None, limits)) + (": MISSED" if m.missed else "")
    memory = "" if m.megabytes is None else f"{m.megabytes:.0f}"
    ratio = "" if m.ratio is None else f"{m.ratio:.2f}"
    seconds = "" if m.seconds is None else f"{m.seconds:.2f}"
    return f"| {m.what} | {seconds} | {memory} | {m.beside} | {ratio} | {target} |"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    text = f"of {', '.join(SUITES)}, or all (default: {', '.join(MAIN)})"
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=text)
    chosen = parser.parse_args().suites or MAIN
    chosen = SUITES if "all" in chosen else chosen
    if unknown := set(chosen) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()}")
    print("| What | Seconds | Peak MB | Beside | Ratio | At most |\n|---|--:|--:|---|--:|---|")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode. Compiling anew in each process would flatter every ratio.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.setdefault("PYTHONPYCACHEPREFIX", str(Path(folder, "bytecode")))
        seconds_of(BARE_IMPORTS)
        for suite in chosen:
            for measurement in importlib.import_module(f"benchmarks.{suite}_speed").measure(Path(folder)):
                print(line(measurement), flush=True)
                missed |= measurement.missed
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
