"""The rows below a block of flows and the columns beside it: what each holds, with nothing counted twice."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from multisector.importer import words
from multisector.importer.blocks import Block, Side
from multisector.importer.grid import Array, Grid, best_subset, close, distance, summed
from multisector.importer.mapping import COLUMN_ROLES, ROW_ROLES
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, listing, unknown

_NOT_ADDED = {None, "total", "memo", "ignore", "output"}
_BUYERS = (None, "households", "government")


@dataclass(eq=False)
class Line:
    """A row or column outside the sectors. `values` are its figures by sector."""

    side: Side
    at: int
    values: Array
    role: str | None
    address: str
    mapped: bool = False
    less: Sequence[Line] = ()  # parts of the line that `values` leave out

    @property
    def label(self) -> str:
        labels = self.side.labels(self.at)
        return max((t for t in labels if words.code_and_name(t)[1]), key=len, default=" ".join(labels))

    @property
    def handle(self) -> str:
        """What to type after `--map NAME=` for this line."""
        return self.address or self.label

    def __str__(self) -> str:
        noun = "column" if self.side.grid.by_column else "row"
        return " ".join(filter(None, [noun, self.address, self.label and f'"{self.label}"']))


class Margin:
    """The other rows of a block's table, or its other columns."""

    def __init__(self, side: Side, across: Side) -> None:
        self.side, self.across = side, across
        grid = side.grid
        self.lines = [
            Line(
                side,
                at,
                grid.values[at, across.lines],
                words.role(side.labels(at), column=grid.by_column),
                grid.address(at, across.lines[0]),
            )
            for at in side.around
        ]
        if grid.by_column:
            self._spread_headings()

    def _spread_headings(self) -> None:
        """Under a merged heading, `Government` may be its investment, and `Other` a part of exports."""
        texts, heads = self.side.grid.turned.labels, self.side.heads
        for n, head in enumerate(heads):
            heading = None
            for line in self.lines:
                below = [texts[h][line.at] for h in heads[n + 1 :] if line.at in texts[h]]
                open_ended = (
                    any(words.code_and_name(t)[1] for t in below)
                    and words.role(below, column=True) in _BUYERS
                )
                if line.at in texts[head] or not open_ended:
                    heading = words.role([texts[head].get(line.at, "")], column=True) if open_ended else None
                if (
                    heading in ("investment", "capital", "exports", "stocks", "imports")
                    and line.role in _BUYERS
                ):
                    line.role = heading

    def find(self, word: str) -> list[Line]:
        """The lines that have this address, or else this label or code."""
        return [line for line in self.lines if key(line.address) == key(word)] or [
            line
            for line in self.lines
            for label in self.side.labels(line.at)
            if key(word) in map(key, (label, *words.code_and_name(label))) and not label.isdigit()
        ]

    def having(self, *roles: str | None) -> list[Line]:
        return [line for line in self.lines if line.role in roles]

    def sum(self, *roles: str) -> Array:
        return total(self.having(*roles), len(self.across.lines))

    def drop_repeats(self) -> None:
        """Set aside the parts of a line that is there as a whole, and the sums among nameless lines."""
        grid, wide = self.side.grid, sorted([*self.across.lines, *self.across.around])
        figures = {line: np.nan_to_num(grid.values[line.at, wide]) for line in self.lines}
        wholes: set[Line] = set()
        for role in {line.role for line in self.lines} - _NOT_ADDED:
            lines = sorted(self.having(role), key=lambda line: -distance(figures[line], 0))
            for whole in () if any(line.mapped for line in lines) else lines:
                parts = [
                    x for x in self.having(role) if x is not whole and x not in wholes and figures[x].any()
                ]
                chosen = (
                    [parts[i] for i in best_subset([figures[x] for x in parts], figures[whole])]
                    if parts
                    else []
                )
                if (
                    chosen
                    and close(np.nan_to_num(whole.values), total(chosen, len(whole.values)))
                    and close(figures[whole], np.sum([figures[x] for x in chosen], axis=0))
                ):
                    wholes.add(whole)
                    for part in (*chosen, *(x for x in lines if not figures[x].any())):
                        part.role = "memo"
        order = sorted([*self.side.lines, *(line.at for line in self.lines)])
        for line in self.having(None):
            skipped = {other.at for other in self.having("total", "memo")}
            kept = [at for at in order if at not in skipped]
            run = summed(grid.values[np.ix_(kept, self.across.lines)], kept.index(line.at))
            if run and len(run) > 1:
                line.role = "total"

    def settle(self, roles: Sequence[str], target: Array) -> None:
        """Set aside up to three lines that share a role, if only then do the lines add up to `target`."""
        spare = [x for x in self.having(*roles) if len(self.having(x.role)) > 1 and not x.mapped]
        gap = self.sum(*roles) - target
        choices = [c for size in range(4) for c in combinations(spare[:20], size)]
        best = min(choices, key=lambda lines: distance(gap, total(lines, len(gap))))
        if distance(gap, total(best, len(gap))) < 0.05 * distance(gap, 0):
            for line in best:
                line.role = "memo"

    def unexplained(self, gap: Array, output: Array) -> list[Line]:
        """The nameless lines that would close most of a gap, or those set aside that would close it all."""
        if distance(gap, 0) <= 1e-6 * distance(output, 0):
            return []
        for roles, left in (((None, "consumption", "capital"), 0.5), (("memo", "total", "final"), 0.02)):
            if lines := [line for line in self.having(*roles) if np.nan_to_num(line.values).any()]:
                chosen = [lines[i] for i in best_subset([np.nan_to_num(x.values) for x in lines], gap)]
                if distance(gap, total(chosen, len(gap))) < left * distance(gap, 0):
                    return chosen
        return []

    def ask(self, lines: Sequence[Line]) -> InputError:
        roles = COLUMN_ROLES if self.side.grid.by_column else ROW_ROLES
        example = "households" if self.side.grid.by_column else "value_added"
        return InputError(
            Problem(
                self.side.grid.page.name,
                f"the accounts need lines whose labels do not tell what they hold: {listing(lines, 20)}. "
                f"Say what each is, as in --map {example}={lines[0].handle}. "
                f"The names are {', '.join(roles)}. "
                "If one is a sector, give all the flows, as in flows=C7:DC111.",
            )
        )


def margins(block: Block, hints: Mapping[str, str], *, strict: bool = True) -> tuple[Margin, Margin]:
    """The rows and the columns around a block. Where `strict`, every hint must find its line."""
    rows, columns = Margin(block.rows, block.columns), Margin(block.columns, block.rows)
    for name, value in hints.items():
        sides = [m for m, roles in ((rows, ROW_ROLES), (columns, COLUMN_ROLES)) if name in roles]
        for word in [value] if any(m.find(value) for m in sides) else value.split(",") if sides else ():
            lines = [line for margin in sides for line in margin.find(word)]
            if strict and not lines:
                known = [text for m in sides for x in m.lines for text in (x.address, x.label) if text]
                raise InputError(
                    Problem(f"--map {name}", unknown("row or column around the flows", word, known))
                )
            for line in lines:
                line.role, line.mapped = name, True
    for margin in (rows, columns):
        told = {line.role for line in margin.lines if line.mapped} - {"ignore"}
        for line in margin.having(*told):
            line.role = line.role if line.mapped else None
        margin.drop_repeats()
    return rows, columns


def total(lines: Iterable[Line], size: int) -> Array:
    return sum((np.nan_to_num(line.values) for line in lines), np.zeros(size))


def require(grid: Grid, rows: Sequence[int], columns: Sequence[int]) -> None:
    """Refuse the cells among these that hold no figure."""
    problems = []
    for i, j in np.argwhere(~np.isfinite(grid.values[np.ix_(rows, columns)])).tolist():
        row, column = (columns[j], rows[i]) if grid.by_column else (rows[i], columns[j])
        fault = f'"{grid.page.rows[row][column]}" is not a number. Type the figure, or 0 if there is none.'
        problems.append(Problem(grid.page.place(row, column), grid.page.unknown.get((row, column), fault)))
    if len(problems) > 10:
        problems[10:] = [Problem(grid.page.name, f"{len(problems) - 10} more cells hold no figure.")]
    if problems:
        raise InputError(problems)
