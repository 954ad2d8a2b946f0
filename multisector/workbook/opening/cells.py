"""A sheet as a rectangle of cells, their addresses, and what a scan can say of them beyond their values."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

from multisector.support.errors import Problem

MOST_CELLS = 20_000_000
"""In the rectangle from A1 to the last filled row and column of a sheet."""
FAR_ROW, FAR_COLUMN = 9_999, 702
"""Row 10,000 and column AAA, from where on a cell may be a stray one."""
MOST_STRAYS = 10

_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')

DAMAGED = "the file is damaged or cut off. Open it in Excel and save it again, or use an earlier copy."
FOREIGN = "this is not an Excel workbook. Open it in Excel and save it as .xlsx."
ENCRYPTED = "the workbook is protected by a password. Save a copy without one."
STRAY = "this cell lies far from all others, and is not read. Delete it, or move it to where it belongs."
MANUAL = (
    "it was saved with calculation set to manual, so the values of its formulas may be out of date. "
    "In Excel, choose Formulas > Calculation Options > Automatic, and save it."
)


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

Cell: TypeAlias = str | float | Unusable | None

Position: TypeAlias = tuple[int, int]
Merge: TypeAlias = tuple[Position, Position]
"""The first and the last cell of a merged range."""

UnusableCells = dict[Position, Unusable]


@dataclass(frozen=True, eq=False)
class Sheet:
    """A rectangle of cells from A1 on. Text is never blank, and merged cells repeat their value."""

    name: str
    rows: list[list[Cell]]
    notes: tuple[Problem, ...] = ()
    """What the user must be warned of."""

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def place(self, row: int, column: int) -> str:
        return f"{self._quoted}!{address(row, column)}"

    def places(self, row: int, columns: Sequence[int]) -> list[str]:
        name, number = self._quoted, str(row + 1)
        return [f"{name}!{letters}{number}" for letters in map(column_letters, columns)]

    @cached_property
    def _quoted(self) -> str:
        return self.name if re.fullmatch(r"\w+", self.name) else f"'{self.name}'"


@dataclass
class Marks:
    """What the fast reader cannot tell of one sheet, such as cells that it takes for blanks."""

    unusable: UnusableCells = field(default_factory=dict)
    percentages: set[Position] = field(default_factory=set)
    merged: list[Merge] = field(default_factory=list)
    strays: set[Position] = field(default_factory=set)
    height: int | None = None
    """The rows to read, if the stray cells could not be taken out of the file."""
    manual: bool = False
    """Has it formulas, and was it saved with manual calculation?"""

    def notes(self, file: str, sheet: str) -> tuple[Problem, ...]:
        strays = (Problem(Sheet(sheet, []).place(*cell), STRAY) for cell in sorted(self.strays))
        return (*strays, *[Problem(file, MANUAL)] * self.manual)

    def set_aside(self, strays: set[Position]) -> None:
        self.strays = strays
        self.unusable = {at: cell for at, cell in self.unusable.items() if at not in strays}


@lru_cache(maxsize=2048)
def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def position(text: str) -> tuple[int, int]:
    letters = text.rstrip("0123456789")
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(text[len(letters) :]) - 1, column - 1


def make_room(rows: list[list[Any]], unusable: UnusableCells) -> int:
    """Pad the rows with blanks to a rectangle that holds the unusable cells too. Returns its width."""
    width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in unusable)])
    rows += [[] for _ in range(len(rows), max((row + 1 for row, _ in unusable), default=0))]
    for cells in rows:
        cells += [None] * (width - len(cells))
    return width


def uncover(rows: list[list[Any]], merged: Iterable[Merge]) -> None:
    """Blank the cells under a merged one. They can hold old values, which the user does not see."""
    for (top, left), (bottom, right) in merged:
        for row, cells in enumerate(rows[top : bottom + 1], top):
            covered = slice(left + (row == top), right + 1)
            cells[covered] = [None] * len(cells[covered])


def find_strays(cells: Sequence[Position]) -> set[Position]:
    """The few filled cells beyond a wide gap that are each alone in their row, or in their column.

    Such a cell is no part of a table, but would make the sheet a rectangle of millions.
    """
    strays: set[Position] = set()
    for axis, far, gap in ((0, FAR_ROW, 1000), (1, FAR_COLUMN, 100)):
        counts = Counter(cell[axis] for cell in cells if cell[axis] >= far and cell not in strays)
        lines, cut = [*sorted(counts, reverse=True), far], None
        for line, before in pairwise(lines[: MOST_STRAYS + 1]):
            if counts[line] > 1:
                break
            cut = line if line - before >= gap else cut
        if cut:
            strays.update(cell for cell in cells if cell[axis] >= cut)
    return strays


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
