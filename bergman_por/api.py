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
    "bergman_por_sweden": "Sweden, 2010: 8 sectors",
    "bergman_por_sweden_3": "Sweden, 2010: 3 sectors",
    "bergman_por_sweden_power": "Sweden, 2010: 8 sectors, with a submodel of electricity",
    "bergman_por_tiny": "The paper's one-sector case, small enough to check with a pencil",
}
FALLBACK_OPTIONS = {"form": "equations"}
"""What a comparison turns to for a scenario that the default form cannot hold."""


def example(name: str | None = None) -> Path:
    """The path of a shipped workbook: Sweden in 8 sectors, or the one named."""
    return find_example("bergman_por", EXAMPLES, name)


def load(path: str | PathLike[str], scenario: str | None = None, changes: Iterable[str] = ()) -> Inputs:
    """Read and check a workbook, under a scenario and changes such as `"Pbar*=1.5"`.

    Raises `multisector.InputError` with every problem.
    """
    from bergman_por.inputs import SCHEMA
    from multisector.workbook import reader

    return reader.load(SCHEMA, path, scenario, changes)


def run(
    path: str | PathLike[str],
    scenario: str | None = None,
    changes: Iterable[str] = (),
    *,
    form: str = "optimisation",
    solver: str | None = None,
) -> Results:
    """Load, build in the form `"optimisation"` or `"equations"`, and solve."""
    from bergman_por import build, solve

    return solve(build(load(path, scenario, changes), form), solver)
