"""From a workbook to results."""

from __future__ import annotations

from typing import TYPE_CHECKING

from multisector.api import Book, Texts, Workbooks

if TYPE_CHECKING:
    from multisector import Results


EXAMPLES = {
    "dimitri_netherlands": "The Netherlands, 2000-2012: 28 sectors, with the observed series",
    "dimitri_tiny": "Small enough to check with a pencil",
}

_WORKBOOKS = Workbooks("dimitri", EXAMPLES)
example, load = _WORKBOOKS.example, _WORKBOOKS.load


def run(path: Book, scenario: str | None = None, *, changes: Texts = ()) -> Results:
    """Load, build and solve."""
    from dimitri import build, solve

    return solve(build(load(path, scenario, changes=changes)))
