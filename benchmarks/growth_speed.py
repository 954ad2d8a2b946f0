"""Every model at ten times its usual size: time and memory outside the solver, for each coefficient.

The size is sectors times years, or for Keller agents times goods. The usual one is that of the main example.
Both economies of a model are seeded, dense, and made by the same routine.
"""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.economies import dimitri_economy, keller_economy, nessy_economy
from benchmarks.measure import CHECKOUT, Measurement
from multisector import Inputs
from tests.bergman_por.economies import economy as bergman_por_economy
from tests.teb4.economies import economy as teb4_economy


class Case(NamedTuple):
    economy: Callable[..., Inputs]
    size: str
    usual: Sequence[int]
    large: Sequence[int]
    options: Sequence[str] = ()


def _teb4(industries: int, years: int) -> Inputs:
    inputs: Inputs = teb4_economy(industries=industries, abatement=5, years=years)
    return inputs


CASES = {
    "teb4": Case(_teb4, "{} industries, {} years", (18, 10), (105, 20)),
    "dimitri": Case(dimitri_economy, "{} sectors, {} years", (28, 12), (84, 40)),
    "bergman_por": Case(
        bergman_por_economy, "{} sectors", (8,), (80,), ("--set", "Pbar*=2", "--set", "PM[S0]*=2")
    ),
    "keller": Case(keller_economy, "{} agents, {} goods", (112, 63), (354, 200), ("--set", "dt[VAT]=1")),
    "nessy": Case(nessy_economy, "{} sectors, {} years", (16, 20), (80, 40)),
}


def measure(folder: Path) -> Iterator[Measurement]:
    for name, case in CASES.items():
        modules, costs = _whole_run([name]), []
        for size, runs in ((case.usual, 3), (case.large, 1)):
            book = case.economy(*size).to_excel(folder / f"{name}_{size[0]}.xlsx")
            costs.append(_cost([name, book, *case.options], modules, runs))
        usual, large = costs
        growth = {key: large[key] / usual[key] for key in usual}
        what = f"`{name} run`, {case.size.format(*case.large)}, {large['coefficients']:,.0f} coefficients"
        beside = f"{case.size.format(*case.usual)}, {usual['coefficients']:,.0f} coefficients"
        most = growth["coefficients"]
        yield Measurement(f"{what}: time", large["seconds"], None, beside, growth["seconds"], most)
        yield Measurement("The same: memory", None, large["megabytes"], "the same", growth["megabytes"], most)


def _cost(arguments: Sequence[object], modules: bytes, runs: int) -> dict[str, float]:
    """The medians over fresh processes."""
    found = [json.loads(_whole_run(arguments, modules)) for _ in range(runs)]
    return {key: statistics.median(run[key] for run in found) for key in found[0]}


def _whole_run(arguments: Sequence[object], given: bytes = b"") -> bytes:
    command = [sys.executable, "-m", "benchmarks.whole_run", *map(str, arguments)]
    return subprocess.run(command, input=given, check=True, capture_output=True, cwd=CHECKOUT).stdout
