"""From a workbook to results."""

from __future__ import annotations

from typing import TYPE_CHECKING

from multisector.api import Book, Texts, Workbooks

if TYPE_CHECKING:
    from multisector import Results


EXAMPLES = {
    "bergman_por_sweden": "Sweden, 2010: 8 sectors",
    "bergman_por_sweden_3": "Sweden, 2010: 3 sectors",
    "bergman_por_sweden_power": "Sweden, 2010: 8 sectors, with a submodel of electricity",
    "bergman_por_tiny": "The paper's one-sector case, small enough to check with a pencil",
}
FALLBACK_OPTIONS = {"form": "equations"}
"""What a comparison turns to for a scenario that the default form cannot hold."""

_WORKBOOKS = Workbooks("bergman_por", EXAMPLES)
example, load = _WORKBOOKS.example, _WORKBOOKS.load


def run(
    path: Book,
    scenario: str | None = None,
    *,
    changes: Texts = (),
    form: str = "optimisation",
    solver: str | None = None,
) -> Results:
    """Load, build in the form `"optimisation"` or `"equations"`, and solve."""
    from bergman_por import build, solve

    return solve(build(load(path, scenario, changes=changes), form=form), solver=solver)
