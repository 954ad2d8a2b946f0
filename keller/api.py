"""From a workbook to results."""

from __future__ import annotations

from typing import TYPE_CHECKING

from multisector.api import Book, Texts, Workbooks

if TYPE_CHECKING:
    from multisector import Results


EXAMPLES = {
    "keller_netherlands": "The Netherlands, 2010: an economy of the paper's size",
    "keller_households": "The paper's Table 1, 1979-1984: one household, for the command calibrate",
    "keller_tiny": "Two sectors and two factors, small enough to check with a pencil",
}

_WORKBOOKS = Workbooks("keller", EXAMPLES)
example, load = _WORKBOOKS.example, _WORKBOOKS.load


def run(
    path: Book,
    scenario: str | None = None,
    *,
    changes: Texts = (),
    exact: bool = False,
    solver: str | None = None,
) -> Results:
    """Load, build and solve. With `exact`, the policy is solved in levels too, by `solver`."""
    from keller import build, solve

    return solve(build(load(path, scenario, changes=changes), exact=exact), solver=solver)
