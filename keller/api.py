"""From a workbook to results."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from multisector.examples import find_example

if TYPE_CHECKING:
    from multisector import Inputs, Results

EXAMPLES = {
    "keller_netherlands": "The Netherlands, 2010: an economy of the paper's size",
    "keller_households": "The paper's Table 1, 1979-1984: one household, for the command calibrate",
    "keller_tiny": "Two sectors and two factors, small enough to check with a pencil",
}


def example(name: str | None = None) -> Path:
    """The path of a shipped workbook: the Dutch economy, or the one named."""
    return find_example("keller", EXAMPLES, name)


def load(path: str | PathLike[str], scenario: str | None = None, changes: Iterable[str] = ()) -> Inputs:
    """Read and check a workbook, under a scenario and changes such as `"dt[Standard VAT]=2"`.

    Raises `multisector.InputError` with every problem.
    """
    from keller.inputs import SCHEMA
    from multisector.workbook import reader

    return reader.load(SCHEMA, path, scenario, changes)


def run(
    path: str | PathLike[str],
    scenario: str | None = None,
    changes: Iterable[str] = (),
    *,
    exact: bool = False,
    solver: str | None = None,
) -> Results:
    """Load, build and solve. With `exact`, the policy is solved in levels too, by `solver`."""
    from keller import build, solve

    return solve(build(load(path, scenario, changes), exact=exact), solver)
