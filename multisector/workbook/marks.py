"""What a scan of a file can say of a cell, beyond its value."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from multisector.workbook.addresses import address

MOST_CELLS = 20_000_000
"""In the rectangle from A1 to the last filled row and column of a sheet."""


_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')


class Refusal(ValueError):
    """A file that is not to be read, with the reason and the remedy."""


@dataclass(frozen=True)
class Unusable:
    """A cell whose content can be neither a number nor a label. `text` gives the reason and the remedy."""

    text: str

    @classmethod
    def error(cls, shown: str) -> Unusable:
        return cls(f"the cell shows the error {shown}. Mend its formula, or type the value.")


UNSAVED = Unusable("the cell's formula has no saved value. Open the workbook in Excel and save it.")

Findings = dict[tuple[int, int], Unusable]


@dataclass
class Marks:
    """The cells of one sheet that the fast reader would take for blanks or for plain numbers."""

    unusable: Findings = field(default_factory=dict)
    percentages: set[tuple[int, int]] = field(default_factory=set)


def make_room(rows: list[list[Any]], unusable: Findings) -> int:
    """Pad the rows with blanks to a rectangle that holds the unusable cells too. Returns its width."""
    width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in unusable)])
    rows += [[] for _ in range(len(rows), max((row + 1 for row, _ in unusable), default=0))]
    for cells in rows:
        cells += [None] * (width - len(cells))
    return width


def shows_per_cent(number_format: str) -> bool:
    """Whether a format multiplies by 100, which a sign in quotes does not."""
    return "%" in _LITERAL.sub("", number_format)


def check_extent(sheet: str, cells: list[tuple[int, int]]) -> None:
    rows, columns = (max((cell[n] for cell in cells), default=0) + 1 for n in (0, 1))
    if max(rows, 100) * max(columns, 10) > MOST_CELLS:
        raise Refusal(
            f"sheet {sheet} is filled as far as {address(rows - 1, columns - 1)}, above the limit of "
            f"{MOST_CELLS // 10**6} million cells. Delete what lies far from its tables."
        )
