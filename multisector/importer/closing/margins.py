"""The rows below a block of flows and the columns beside it, and the sums among them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from multisector.accounts.iotable import VALUE_ADDED_PARTS
from multisector.importer.closing.sums import Rounding, closest, summands, tree
from multisector.importer.finding.blocks import Block, Side
from multisector.importer.finding.grid import Array, Grid, close, distance, last_digit
from multisector.importer.mapping import BESIDE_IMPORTS, COLUMN_ROLES, ROW_ROLES
from multisector.importer.wording import words
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, listing, unknown

_NOT_ADDED = {None, "total", "memo", "ignore", "output"}
_VAGUE = (None, "consumption", "capital", "final")
_BUYERS = (None, "households", "government")


@dataclass(eq=False)
class Line:
    """A row or column outside the sectors.

    Attributes:
        values: Its figures by sector.
        known: What its role rests on: `label`, `map`, `identity` or `guess`.
        could_be: The roles among which a guess chose.
        sign: With which it enters an account, once that is closed.
        parts: The lines whose sum it is.
        less: The parts that `values` leave out.
    """

    side: Side
    at: int
    values: Array
    role: str | None
    address: str
    known: str = "label"
    could_be: Sequence[str] = ()
    sign: int = 0
    parts: Sequence[Line] = ()
    less: Sequence[Line] = ()

    @property
    def mapped(self) -> bool:
        return self.known == "map"

    @property
    def figures(self) -> Array:
        return np.nan_to_num(self.values)

    @property
    def is_open(self) -> bool:
        """Whether only the accounts can tell if the line counts."""
        return self.role in _VAGUE and bool(self.figures.any())

    @property
    def leaves(self) -> list[Line]:
        return [leaf for part in self.parts for leaf in part.leaves] or [self]

    @property
    def label(self) -> str:
        labels = self.side.labels(self.at)
        return max((t for t in labels if words.code_and_name(t)[1]), key=len, default=" ".join(labels))

    @property
    def handle(self) -> str:
        """What to type after `--map NAME=` for this line."""
        return self.address or self.label

    def set_aside(self, role: str = "memo") -> None:
        self.role, self.known, self.sign = role, "identity", 0

    def __str__(self) -> str:
        noun = "column" if self.side.grid.by_column else "row"
        return " ".join(filter(None, [noun, self.address, self.label and f'"{self.label}"']))


class Margin:
    """The other rows of a block's table, or its other columns. `inner` is the sum of the sectors' own."""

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
            for at in sorted([*side.around, *self._in_the_corner()])
        ]
        flows = np.nan_to_num(grid.values[np.ix_(side.lines, across.lines)])
        self.inner = Line(side, side.span[-1], flows.sum(axis=0), "total", "")
        self.rounding = Rounding(last_digit(flows), len(flows))
        if grid.by_column:
            self._spread_headings()
        else:
            self._look_past_headings()
            self._place_taxes()

    def _look_past_headings(self) -> None:
        """A merged heading `Value added` is held by the first of its rows, which is only a part of it."""
        for line in self.having("value_added"):
            names = [text for text in self.side.labels(line.at) if words.code_and_name(text)[1]]
            if (own := words.role(names[1:], column=False)) in (*VALUE_ADDED_PARTS, "wages"):
                line.role = own

    def _place_taxes(self) -> None:
        """Taxes and subsidies that do not say what they are on belong with the rows that they stand among."""
        counted = [line for line in self.lines if line.role != "memo"]
        for n, line in enumerate(counted):
            if line.role == "product_taxes" and not words.is_on_products(line.label):
                near = counted[max(0, n - 1) : n + 2]
                apart = any(x not in near and words.is_on_products(x.label) for x in self.having(line.role))
                among = any(x.role in (*VALUE_ADDED_PARTS, "wages") for x in near)
                below = any(x.at < line.at for x in self.having("production_taxes", "compensation", "wages"))
                if among and (apart or (below and words.is_subsidy(line.label))):
                    line.role = "production_taxes"

    def _in_the_corner(self) -> list[int]:
        """Lines with figures only where the margins meet, such as purchases abroad or re-exports."""
        side = self.side
        blank = [
            at
            for at in range(side.span.stop, max(side.around, default=0))
            if side.grid.has_figures(at, self.across.around)
            and not side.grid.has_figures(at, self.across.lines)
        ]
        sectors = frozenset().union(*map(side.keys, side.lines if blank else ()))
        return [at for at in blank if at not in side.around and not side.keys(at) & sectors]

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

    def filled_under(self, others: Sequence[Line]) -> list[Line]:
        """The lines that have a figure where they meet one of these lines of the other margin."""
        corner = np.nan_to_num(self.side.grid.values[:, [x.at for x in others]])
        return [line for line in self.lines if corner[line.at].any()]

    def above(self, line: Line) -> list[Line]:
        """The sums that a line is in."""
        return [y for x in self.lines if line in x.parts for y in (x, *self.above(x))]

    @cached_property
    def slack(self) -> float:
        """How far an account may be off by rounding."""
        return self.rounding.slack(len(self.side.lines) + len(self.lines))

    def find_sums(self) -> None:
        """Give each sum its parts, and set aside the parts of a line that is there as a whole."""
        lines = sorted([self.inner, *(x for x in self.lines if x.role != "ignore")], key=lambda x: x.at)
        terms = [len(self.side.lines) if x is self.inner else 1 for x in lines]
        for at, parts in tree(np.array([x.figures for x in lines]), terms, self.rounding).items():
            lines[at].parts = [lines[i] for i in parts]
        for line in self.having("total"):  # such as "Other uses", which sums nothing
            if not line.parts and 0 < distance(line.values, 0) < 0.95 * self.inner.values.sum():
                line.role = None
        for role in {line.role for line in self.lines} - _NOT_ADDED:
            self._drop_repeats(role)

    def _drop_repeats(self, role: str | None) -> None:
        grid, wide = self.side.grid, sorted([*self.across.lines, *self.across.around])
        figures = {line: np.nan_to_num(grid.values[line.at, wide]) for line in self.having(role)}
        wholes: set[Line] = set()
        for whole in sorted(figures, key=lambda line: -distance(figures[line], 0)):
            parts = [x for x in self.having(role) if x is not whole and x not in wholes and figures[x].any()]
            if not parts or (whole.mapped and all(x.mapped for x in parts)):
                continue
            chosen = [parts[i] for i in summands(np.array([figures[x] for x in parts]), figures[whole])]
            if chosen and close(whole.figures, total(chosen, len(whole.values))):
                wholes.add(whole)
                mine = any(x.mapped for x in chosen)
                for part in [whole] if mine else (*chosen, *(x for x in figures if not figures[x].any())):
                    part.set_aside()

    def unnamed(self, counted: Iterable[Line]) -> list[Line]:
        """The open lines that would count nothing twice beside those `counted`."""
        inside = {leaf for line in counted for leaf in line.leaves}
        lines = [x for x in self.lines if x.is_open and not x.parts and x not in inside]
        return [x for x in lines if np.isfinite(x.values).all()]

    def ask(self, lines: Sequence[Line]) -> InputError:
        roles = COLUMN_ROLES if self.side.grid.by_column else ROW_ROLES
        example = "households" if self.side.grid.by_column else "value_added"
        return InputError(
            Problem(
                self.side.grid.page.name,
                f"neither their labels nor the accounts tell what these lines hold: {listing(lines, 20)}. "
                f"Say what each is, as in --map {example}={lines[0].handle}. "
                f"The names are {', '.join(roles)}. "
                "If one is a sector, give all the flows, as in flows=C7:DC111.",
            )
        )


def close_account(
    target: Array, ways: Sequence[Mapping[Line, int]], signs: Mapping[Line, Sequence[int]], slack: float
) -> dict[Line, int]:
    """The lines, with their signs, that add up to `target`: one of `ways`, or a few changes from one.

    The first way is what the labels say, and it stands unless another closes the account.
    `signs` has those that a line may change to.
    """
    ways = _with_replacements(ways)
    lines = list(dict.fromkeys([*(x for way in ways for x in way), *signs]))
    if not lines:
        return {}
    figures = np.array([x.figures for x in lines])
    starts = [np.array([way.get(x, 0) for x in lines], dtype=float) for way in ways]
    free = [[s for s in signs.get(x, ()) if s or not x.mapped] if x.figures.any() else [] for x in lines]
    best = closest(figures, target, starts, free, slack)
    only_adds = all(x.is_open for x, old, new in zip(lines, starts[0], best, strict=True) if old != new)
    if _gains_little(target, starts[0] @ figures, best @ figures, slack, only_adds=only_adds):
        best = starts[0]
    return {x: int(sign) for x, sign in zip(lines, best, strict=True) if sign}


def _with_replacements(ways: Sequence[Mapping[Line, int]]) -> Sequence[Mapping[Line, int]]:
    """A line that --map names may be meant to replace those that were found for its role."""
    if not (told := {x.role for way in ways for x in way if x.mapped}):
        return ways
    return [*ways, *({x: s for x, s in way.items() if x.mapped or x.role not in told} for way in ways)]


def _gains_little(target: Array, labelled: Array, changed: Array, slack: float, *, only_adds: bool) -> bool:
    """Whether a changed sum is too little nearer to the target to overrule the labels."""
    before, after, size = distance(target, labelled), distance(target, changed), distance(target, 0)
    closed = after <= slack + 1e-3 * size
    return after >= before * (0.05 if not closed else 0.5 if only_adds else 0.25) or before < 1e-9 * size


def margins(block: Block, hints: Mapping[str, str], *, strict: bool = True) -> tuple[Margin, Margin]:
    """The rows and the columns around a block. Where `strict`, every hint must find its line."""
    rows, columns = Margin(block.rows, block.columns), Margin(block.columns, block.rows)
    for name, value in hints.items():
        sides = [m for m, roles in ((rows, ROW_ROLES), (columns, COLUMN_ROLES)) if name in roles]
        for word in [value] if any(m.find(value) for m in sides) else value.split(",") if sides else ():
            if strict and word.startswith(BESIDE_IMPORTS):
                continue
            lines = [line for margin in sides for line in margin.find(word.removeprefix(BESIDE_IMPORTS))]
            if strict and not lines:
                known = [text for m in sides for x in m.lines for text in (x.address, x.label) if text]
                raise InputError(
                    Problem(f"--map {name}", unknown("row or column around the flows", word, known))
                )
            for line in lines:
                line.role, line.known = name, "map"
    rows.find_sums()
    columns.find_sums()
    return rows, columns


def total(lines: Iterable[Line], size: int) -> Array:
    """The sum of lines, with the signs that their account gives them."""
    return sum((line.figures * (line.sign or 1) for line in lines), np.zeros(size))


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
