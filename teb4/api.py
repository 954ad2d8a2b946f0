"""From a workbook to results."""

from __future__ import annotations

from typing import TYPE_CHECKING

from multisector.api import Book, Texts, Workbooks, several

if TYPE_CHECKING:
    from multisector import Results
    from multisector.changes import Change

EXAMPLES = {
    "teb4_netherlands": "The Netherlands, 2011-2020: 18 sectors and 5 abatement sectors",
    "teb4_tiny": "Small enough to check with a pencil",
}

_WORKBOOKS = Workbooks("teb4", EXAMPLES)
example, load = _WORKBOOKS.example, _WORKBOOKS.load


def run(
    path: Book,
    scenario: str | None = None,
    *,
    changes: Texts = (),
    goal: str | None = None,
    limits: Texts = (),
) -> Results:
    """Load, build and solve, for a `goal` other than the workbook's and under `limits` such as "Z<=15000"."""
    from teb4 import build, solve

    return solve(build(load(path, scenario, changes=[*several(changes), *option_changes(goal, limits)])))


def option_changes(goal: str | None = None, limits: Texts = ()) -> list[Change]:
    """The changes to the inputs that these options of `run` stand for."""
    from teb4.options import goal_change, limit_changes

    aim = [] if goal is None else [goal_change(goal)]
    return [*aim, *(change for text in several(limits) for change in limit_changes(text))]
