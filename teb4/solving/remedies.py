"""The smallest changes to limits that give an infeasible plan a solution, ready to be pasted."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import pandas as pd

from multisector.solvers.expressions.matrix import Side
from multisector.solvers.lp.conflict import ConflictSearch
from multisector.solvers.lp.relaxation import Lever, Relaxation
from multisector.support.errors import InputError
from teb4.results.limits import GOAL_LIMITS, YEARLY_LIMITS, Limit, Limits, cells

DIGITS = 3
"""A move is rounded up in this significant digit, or in the next of the value that it leads to."""
GOAL_DIGITS = 6
"""The significant digits, at least, of a new limit on a goal."""
MOST_OPTIONS = 5


@dataclass(frozen=True)
class Move:
    """Limits of one equation whose values all move one way by the same amount."""

    limits: tuple[Limit, ...]
    direction: int
    amount: float = 0.0

    @property
    def recency(self) -> int:
        """Above 0 if it only takes back changes of the user's; the later these were made, the higher."""
        recencies = [limit.recency for limit in self.limits]
        return max(recencies) if all(recencies) else 0

    @property
    def new_value(self) -> float:
        """The value that all the limits then have; NaN if they differ."""
        values = {limit.value for limit in self.limits}
        return values.pop() + self.direction * self.amount if len(values) == 1 else math.nan

    @property
    def change(self) -> str:
        """The move as `--set` reads it; empty if no parameter stands behind the limits."""
        first = self.limits[0]
        labels = {limit.label for limit in self.limits}
        where = [first.label if len(labels) == 1 else "*"] if first.label else []
        if years := sorted({limit.year for limit in self.limits if limit.year}):
            where.append(str(years[0]) if len(years) == 1 else f"{years[0]}:{years[-1]}")
        name = first.symbol + (f"[{','.join(where)}]" if where else "")
        common = not math.isnan(self.new_value) and (
            first.symbol not in YEARLY_LIMITS or len(self._spans) == 1
        )
        text = f"={self.new_value:.12g}" if common else f"+={self.direction * self.amount:.12g}"
        return name + text if first.symbol else ""

    @property
    def _spans(self) -> list[list[Limit]]:
        """Yearly limits in runs of years, between which there is none."""
        runs = groupby(enumerate(self.limits), lambda pair: (pair[1].year or 0) - pair[0])
        return [[limit for _, limit in run] for _, run in runs]

    def _limit_in(self, span: Sequence[Limit]) -> str:
        values = {k.year: f"{k.value + self.direction * self.amount:.12g}" for k in span}
        first, last = span[0].year, span[-1].year
        points = ",".join(f"{year}:{value}" for year, value in values.items())
        value = values[first] if len(set(values.values())) == 1 else f"path({points})"
        years = first if first == last else f"{first}:{last}"
        return f'--limit "{span[0].label}[{years}]{"<=" if self.direction > 0 else ">="}{value}"'

    def __str__(self) -> str:
        first = self.limits[0]
        if first.symbol in YEARLY_LIMITS:
            return " ".join(map(self._limit_in, self._spans))
        if first.symbol in GOAL_LIMITS:
            return f'--limit "{first.label}{"<=" if self.direction > 0 else ">="}{self.new_value:.12g}"'
        if first.symbol:
            return f'--set "{self.change}"'
        name = (first.component if len(self.limits) == 1 else first.component.parent_component()).name
        verb = "ease" if first.direction else "raise" if self.direction > 0 else "lower"
        return f"{verb} {name} by {self.amount:.12g}"


class Remedies:
    """Searches among the limits that can give way: those with a parameter, and the user's own."""

    def __init__(self, catalogue: Limits, limits: Sequence[Limit], search: ConflictSearch) -> None:
        self._programme, self._inputs = catalogue.programme, catalogue.model.inputs
        self._relaxation = Relaxation(self._programme, [limit.side for limit in limits], search)
        # The two sides of an equality move as one.
        movable = {(k.side[0], k.direction): k for k in limits if k.symbol or k.is_own}
        self._limits = list(movable.values())
        self._slopes = dict(zip(self._limits, catalogue.slopes(self._limits), strict=True))

    def options(self, conflict: Sequence[Limit], tick: Callable[[], object]) -> list[list[Move]]:
        """Ways to a solution: single moves on the limits in a conflict, or else one set of several.

        Those that take back the user's own changes come first. `tick` is called for each that is tried.
        """
        options = []
        for choices in sorted(self._single_moves(conflict), key=lambda c: -c[0].recency if c else 0):
            tick()
            if found := next(filter(None, (self._least([move]) for move in choices)), None):
                options.append(found)
            if len(options) == MOST_OPTIONS:
                break
        if options:
            return sorted(options, key=self._order)
        on_goals = [limit for limit in self._limits if limit.symbol in GOAL_LIMITS]
        several = self._least(_by_label(on_goals)) or self._least(_by_label(self._limits))
        return [several] if several else []

    def _order(self, option: list[Move]) -> tuple[int, bool, float]:
        [move] = option
        return -move.recency, move.limits[0].symbol not in GOAL_LIMITS, move.amount / self._lever(move).step

    def _single_moves(self, conflict: Sequence[Limit]) -> Iterator[list[Move]]:
        """For each equation in the conflict, moves to try in turn: what was changed, one label, all."""
        for (family, _), group in groupby(conflict, lambda limit: (limit.family, limit.direction)):
            named = list(group)
            first, labels = named[0], {limit.label for limit in named}
            kin = [k for k in self._limits if (k.family, k.direction) == (family, first.direction)]
            moves = [move for move in _by_label(kin) if move.limits[0].label in labels]
            if first.symbol in GOAL_LIMITS:
                yield from ([move] for move in moves)
            elif kin:
                direction = first.direction or first.side[1]
                moves = [move for move in moves if len(labels) == 1 and move.direction == direction]
                everywhere = Move(tuple(kin), direction)
                if everywhere not in moves and self._is_whole(kin):
                    moves.append(everywhere)
                yield list(dict.fromkeys([*self._taking_back(named, kin, direction), *moves]))

    def _taking_back(self, named: Sequence[Limit], kin: Sequence[Limit], direction: int) -> list[Move]:
        """The move of just what the user last changed among some limits, if `--set` can say that."""
        latest = max(limit.recency for limit in named)
        changed = [limit for limit in kin if limit.recency == latest]
        labels, years = {k.label for k in changed}, [k.year or 0 for k in changed]
        block = [k for k in kin if k.label in labels and min(years) <= (k.year or 0) <= max(years)]
        can_be_said = latest and block == changed and (len(labels) == 1 or self._is_whole(changed))
        return [Move(tuple(changed), direction)] if can_be_said else []

    def _is_whole(self, limits: Sequence[Limit]) -> bool:
        """True if `*` for the label would change these limits and no others."""
        if not (symbol := limits[0].symbol) or not limits[0].label:
            return True
        labels = self._inputs.sets[self._inputs.schema.parameters[symbol].index[0]]
        return {limit.label for limit in limits} == set(labels)

    def _lever(self, move: Move) -> Lever:
        units, most = self._programme.units, math.inf
        if parameter := self._inputs.schema.parameters.get(move.limits[0].symbol):
            end = parameter.range.high if move.direction > 0 else parameter.range.low
            most = max(0, min(move.direction * (end - limit.value) for limit in move.limits))
        step = max(limit.step(0 if limit.value else float(units[limit.side[0]])) for limit in move.limits)
        return Lever([slope for k in move.limits for slope in self._slopes[k]], move.direction, step, most)

    def _least(self, moves: Sequence[Move]) -> list[Move] | None:
        """The moves that are needed, rounded safely and, where that is enough, in fewer years."""
        found = self._relaxation.least([self._lever(move) for move in moves]) if moves else None
        if found is None or not found[0].any():
            return None
        amounts, priced = found
        needed = [replace(move, amount=a) for move, a in zip(moves, amounts.tolist(), strict=True) if a]
        narrow = [_in_priced_years(move, priced) for move in needed]
        # A move that is a round number may be just enough, or just short.
        for margin in (-1e-8, 1e-4):
            for option in (narrow, needed) if narrow != needed else (needed,):
                rounded = [_rounded(move, margin) for move in option]
                if self._works(rounded):
                    return rounded
        return None

    def _works(self, moves: Sequence[Move]) -> bool:
        try:
            self._inputs.changed(*(m.change for m in moves if m.limits[0].symbol not in ("", *GOAL_LIMITS)))
        except InputError:
            return False
        return self._relaxation.has_solution([self._lever(m) for m in moves], [m.amount for m in moves])


def _by_label(limits: Sequence[Limit]) -> list[Move]:
    groups: dict[tuple[str, str, int], list[Limit]] = {}
    for limit in limits:
        groups.setdefault((limit.family, limit.label, limit.direction), []).append(limit)
    return [Move(tuple(g), d) for (*_, way), g in groups.items() for d in ((way,) if way else (1, -1))]


def _in_priced_years(move: Move, priced: set[Side]) -> Move:
    """The move from the first to the last year in which its limits hold back the solution."""
    positions = {position for position, _ in priced}
    years = [limit.year for limit in move.limits if limit.year and limit.side[0] in positions]
    if not years:
        return move
    return replace(move, limits=tuple(k for k in move.limits if min(years) <= (k.year or 0) <= max(years)))


def _rounded(move: Move, margin: float) -> Move:
    """The move made a little larger, so that it, or else the value that it leads to, is a round number."""
    shown = move.new_value if move.limits[0].symbol else math.nan
    size, target = move.amount, abs(shown) / 10
    if move.limits[0].symbol in GOAL_LIMITS:
        target = abs(shown) / 10 ** (GOAL_DIGITS - DIGITS)
    if 1e-9 * size < target < size:  # a limit that is far out must not come back as a coarse figure
        size = target
    grid = 10.0 ** (math.floor(math.log10(size)) + 1 - DIGITS)
    start = 0 if math.isnan(shown) else move.direction * move.limits[0].value
    return replace(move, amount=math.ceil((start + move.amount + size * margin) / grid) * grid - start)


def remedy_table(options: Sequence[Sequence[Move]]) -> pd.DataFrame:
    """A row per move. The rows of one option are needed together."""
    rows = [
        (n, m.limits[0].family, cells(m.limits), m.direction * m.amount, m.new_value, m.change, str(m))
        for n, option in enumerate(options, 1)
        for m in option
    ]
    columns = ["option", "limit", "cell", "by", "to", "change", "command"]
    return pd.DataFrame(rows, columns=columns).set_index("option")
