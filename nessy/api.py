"""From a workbook to results."""

from __future__ import annotations

from typing import TYPE_CHECKING

from multisector.api import Book, Texts, Workbooks, several

if TYPE_CHECKING:
    from multisector import Results
    from multisector.changes import Change

EXAMPLES = {
    "nessy_germany": "Germany: the air-pollution model (11), with series to fit",
    "nessy_russia": "Russia: the nature-economy model (4)-(10), with 13 sectors and 8 indicators",
    "nessy_tiny": "Two districts, small enough to check with a pencil",
}

_WORKBOOKS = Workbooks("nessy", EXAMPLES)
example, load = _WORKBOOKS.example, _WORKBOOKS.load


def run(path: Book, scenario: str | None = None, *, changes: Texts = (), mode: str | None = None) -> Results:
    """Load, build and solve, in the workbook's `mode` unless it is given as `"supply"` or `"demand"`."""
    from nessy import build, solve

    return solve(build(load(path, scenario, changes=[*several(changes), *option_changes(mode)])))


def option_changes(mode: str | None = None) -> list[Change]:
    """The changes to the inputs that this option of `run` stands for."""
    from multisector.changes import Change

    return [] if mode is None else [Change("mode", "set", mode)]
