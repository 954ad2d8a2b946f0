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
    "dimitri_netherlands": "The Netherlands, 2000-2012: 28 sectors, with the observed series",
    "dimitri_tiny": "Small enough to check with a pencil",
}


def example(name: str | None = None) -> Path:
    """The path of a shipped workbook: the Dutch one, or the one named."""
    return find_example("dimitri", EXAMPLES, name)


def load(path: str | PathLike[str], scenario: str | None = None, changes: Iterable[str] = ()) -> Inputs:
    """Read and check a workbook, under a scenario and changes such as `"alpha*=1.1"`.

    Raises `multisector.InputError` with every problem.
    """
    from dimitri.inputs import SCHEMA
    from multisector.workbook import reader

    return reader.load(SCHEMA, path, scenario, changes)


def run(path: str | PathLike[str], scenario: str | None = None, changes: Iterable[str] = ()) -> Results:
    """Load, build and solve."""
    from dimitri import build, solve

    return solve(build(load(path, scenario, changes)))
