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
    "nessy_germany": "Germany: the air-pollution model (11), with series to fit",
    "nessy_russia": "Russia: the nature-economy model (4)-(10), with 13 sectors and 8 indicators",
    "nessy_tiny": "Two districts, small enough to check with a pencil",
}


def example(name: str | None = None) -> Path:
    """The path of a shipped workbook: the German one, or the one named."""
    return find_example("nessy", EXAMPLES, name)


def load(path: str | PathLike[str], scenario: str | None = None, changes: Iterable[str] = ()) -> Inputs:
    """Read and check a workbook, under a scenario and changes such as `"mu*=1.1"`.

    Raises `multisector.InputError` with every problem.
    """
    from multisector.workbook import reader
    from nessy.inputs import SCHEMA

    return reader.load(SCHEMA, path, scenario, changes)


def run(path: str | PathLike[str], scenario: str | None = None, changes: Iterable[str] = ()) -> Results:
    """Load, build and solve."""
    from nessy import build, solve

    return solve(build(load(path, scenario, changes)))
