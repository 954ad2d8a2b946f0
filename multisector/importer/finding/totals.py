"""The mark of a symmetric table: each sector's row adds up to the same total as its column."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from multisector.importer.finding.grid import Array, Grid, Mask, all_summed, last_digit, without_sums

Pairs = list[tuple[int, int]]
"""Each sector's row and column."""

MOST = 0.9  # of the sectors must agree. The others are then reported as out of balance.
_EDGE = 30  # the last lines of a table, among which its totals are sought
_LEAD = 3  # lines before the first sector
_FEWEST = 3  # sectors, since two totals may agree by chance


def agree(a: Array, b: Array, rounding: float) -> Mask:
    """Where two totals are the same but for rounding."""
    return np.abs(a - b) <= np.maximum(1e-3 * np.abs(a), rounding)


def _rounding(values: Array) -> float:
    return last_digit(values) * float(np.sqrt(max(values.shape)))


def agreement(grid: Grid, pairs: Pairs, rows: Sequence[int], columns: Sequence[int]) -> float:
    """The share of sectors to which the other `rows` and `columns` give one total, printed or added up."""
    own_rows, own_columns = [r for r, _ in pairs], [c for _, c in pairs]
    flows = np.nan_to_num(grid.values[np.ix_(own_rows, own_columns)])
    sales = _totals_beside(grid.turned, own_columns, columns, own_rows)
    costs = _totals_beside(grid, own_rows, rows, own_columns)
    rounding, bought = _rounding(flows), flows.sum(axis=0)
    costs = costs[
        (costs.sum(axis=1) > 1.01 * bought.sum()) & ((costs >= bought - rounding).mean(axis=1) > 0.7)
    ]
    near = np.abs(sales.sum(axis=1)[:, None] - costs.sum(axis=1)) <= 0.02 * costs.sum(axis=1)
    return max((float(agree(sales[i], costs[j], rounding).mean()) for i, j in np.argwhere(near)), default=0)


def _totals_beside(grid: Grid, own: list[int], others: Sequence[int], across: list[int]) -> Array:
    """What may be the totals of the columns: each other row, and the sum down to each."""
    lines = sorted([*own, *others])
    values = np.nan_to_num(grid.values[np.ix_(lines, across)])
    outside = np.flatnonzero(~np.isin(lines, own)).tolist()
    kept = without_sums(values, np.ones_like(values, dtype=bool), outside)
    parts = sorted(set(kept) & set(outside), key=lambda i: (lines[i] < max(own), i))
    return _totals(values[outside], np.vstack([values[np.isin(lines, own)].sum(axis=0), values[parts]]))


def _totals(printed: Array, parts: Array) -> Array:
    """Each printed line; the sum down to each part; and the whole with one part left out or subtracted.

    A part may be a memo item, or be printed without its sign, as in `Less: imports`.
    """
    supply = (printed[:-1] + printed[1:])[-4:]  # output, and imports in the next line
    whole, last = parts.sum(axis=0), parts[1:][-_EDGE // 2 :]
    return np.vstack([printed, parts.cumsum(axis=0)[-_EDGE:], whole - last, whole - 2 * last, supply])


@dataclass
class _Lines:
    """The rows of a rectangle of figures, or its columns, without subtotals."""

    at: list[int]
    sums: set[int]
    values: Array
    """These lines, with all their figures."""

    @classmethod
    def of(cls, grid: Grid, lines: range, across: range) -> _Lines:
        values, filled = (
            np.nan_to_num(grid.values[np.ix_(lines, across)]),
            grid.numeric[np.ix_(lines, across)],
        )
        parts = without_sums(values, filled)
        kept = [i for i in parts if filled[i].any() or grid.labels[lines[i]]]
        return cls([lines[i] for i in kept], set(lines) - {lines[i] for i in parts}, values[kept])

    def totals(self, across: Sequence[int]) -> Array:
        """What may be each line's total: a figure at either end, or the sum of the parts `across`."""
        printed = self.values[:, sorted({0, *range(self.values.shape[1])[-_EDGE:]})]
        return _totals(printed.T, self.values[:, across].T).T


def paired_by_totals(grid: Grid, rows: range, columns: range) -> Pairs:
    """The rows and columns of a rectangle that have the same totals, in the same order. May be empty."""
    if min(len(rows), len(columns)) < _FEWEST:
        return []
    down, along = _Lines.of(grid, rows, columns), _Lines.of(grid.turned, columns, rows)
    if not down.at or not along.at:
        return []
    sales = down.totals([c - columns.start for c in along.at])
    costs = along.totals([r - rows.start for r in down.at])
    rounding = _rounding(down.values)
    walks = {
        tuple(_walk(down, along, sales[:, u], costs[:, v], start, rounding)): (sales[:, u], costs[:, v])
        for start, u, v in reversed(_starts(down, along, sales, costs, rounding))
    }
    for walk in sorted(walks, key=lambda walk: (-len(walk), walk))[:3]:
        pairs = _sectors(grid, [(down.at[i], along.at[j]) for i, j in walk], down, along)
        if len(pairs) < _FEWEST:
            continue
        own_rows, own_columns = zip(*pairs, strict=True)
        others = [r for r in rows if r not in own_rows], [c for c in columns if c not in own_columns]
        if (
            is_closed_circuit(grid.values[np.ix_(own_rows, own_columns)])
            or agreement(grid, pairs, *others) >= MOST
        ):
            alone = _is_alone(walk, *walks[walk], rounding)
            return pairs if alone and _is_whole(grid, pairs, down, along) else []
    return []


def _is_alone(walk: Sequence[tuple[int, int]], sales: Array, costs: Array, rounding: float) -> bool:
    """A sector that stands a little apart from the others would pass for a cost and a final use."""
    u, v = (totals[last + 1 : last + 4] for totals, last in zip((sales, costs), walk[-1], strict=True))
    total = sales[[i for i, _ in walk]].sum()
    apart = agree(u[:, None], v, rounding) & ((u > 10 * rounding) & (u < 0.9 * total))[:, None]
    return len(u) < 2 or len(v) < 2 or not apart.any()


def is_closed_circuit(flows: Array) -> bool:
    """Whether each account receives what it pays with no line outside, as in a social accounting matrix."""
    flows = np.nan_to_num(flows)
    paid, received = flows.sum(axis=0), flows.sum(axis=1)
    own = np.trace(flows) > 0.5 * flows.sum() or np.allclose(flows, flows.T)
    return not own and bool(np.abs(paid - received).sum() < 2e-3 * paid.sum())


def _starts(
    down: _Lines, along: _Lines, sales: Array, costs: Array, rounding: float
) -> list[tuple[tuple[int, int], int, int]]:
    """The likeliest first sectors, each with the two totals that agree from there on."""
    rows, columns = (np.flatnonzero(side.values.any(axis=1)) for side in (down, along))
    leads = product(range(min(_LEAD, len(rows))), range(min(_LEAD, len(columns))))
    # Empty lines are headings on one side only, or else belong to products that are wholly imported.
    tries = [(a + b, rows[a:], columns[b:]) for a, b in leads]
    found = []
    for lead, ours, theirs in (*tries, (0, np.arange(len(sales)), np.arange(len(costs)))):
        count = min(8, len(ours), len(theirs))
        u, v = sales[ours[:count], :, None], costs[theirs[:count], None, :]
        same = agree(u, v, rounding)
        hits = (same & (u > 3 * rounding)).sum(axis=0) * same[0]
        for i, j in np.argwhere(hits >= _FEWEST).tolist():
            found.append((-hits[i, j], lead, (int(ours[0]), int(theirs[0])), i, j))
    return [start[2:] for start in sorted(found)[:24]]


def _walk(
    down: _Lines, along: _Lines, sales: Array, costs: Array, start: tuple[int, int], rounding: float
) -> Pairs:
    """Pair rows with columns from `start`, as far as their totals agree. Blank headings are stepped over."""
    (i, j), u, v = start, sales.tolist(), costs.tolist()
    row_size, column_size = (np.abs(side.values).max(axis=1).tolist() for side in (down, along))
    pairs: Pairs = []
    end = misses = 0
    while i < len(u) and j < len(v) and misses <= 2 + len(pairs) // 10:
        same = abs(u[i] - v[j]) <= max(1e-3 * abs(u[i]), rounding)
        if not same and not (row_size[i] and column_size[j]):
            i, j = i + (not row_size[i]), j + (not column_size[j])
            continue
        pairs.append((i, j))
        misses += not same
        empty = max(row_size[i], column_size[j]) <= rounding and end == len(pairs) - 1
        if same and (u[i] > rounding or empty) and misses <= len(pairs) // 10:
            end = len(pairs)
        i, j = i + 1, j + 1
    return pairs[:end]


def _sectors(grid: Grid, pairs: Pairs, down: _Lines, along: _Lines) -> Pairs:
    """Without the last pairs that agree in any table: two totals, or value added and final demand."""
    while len(pairs) > 1:
        flows = np.nan_to_num(grid.values[np.ix_(*zip(*pairs, strict=True))])
        bought = flows[:-1, :-1].sum(axis=0)
        last = pairs[-1] == (down.at[-1], along.at[-1]) and (flows[-1, :-1] > 0)[bought > 0].mean() > 0.9
        total = (flows[-1, :-1] >= 0.98 * bought).all() and (
            flows[:-1, -1] >= 0.98 * flows[:-1, :-1].sum(axis=1)
        ).all()
        if not last and not (total and bought.any()):
            break
        pairs = pairs[:-1]
    return pairs


def _is_whole(grid: Grid, pairs: Pairs, down: _Lines, along: _Lines) -> bool:
    """Whether no sector lies just outside the pairs, as one would that is out of balance."""
    rows, columns = [r for r, _ in pairs], [c for _, c in pairs]
    values = np.nan_to_num(grid.values)
    for side, figures, own, across in ((down, values, rows, columns), (along, values.T, columns, rows)):
        for line in (figures[at, across] for at in side.at if at < own[0]):
            is_code = (line > 0).all() and (np.diff(line) > 0).mean() > 0.8
            if line.any() and not is_code and line.sum() < figures[np.ix_(own, across)].sum():
                return False
        if (after := own[-1] + 1) in side.sums:
            run = all_summed(figures[np.ix_([*own, after], across)], [len(own)]).get(len(own), ())
            if len(run) > 0.8 * len(own):
                return True
    below, beside = [r for r in down.at if r > rows[-1]], [c for c in along.at if c > columns[-1]]
    return not is_next_a_sector(values, columns, below, beside)


def is_next_a_sector(values: Array, columns: list[int], below: list[int], beside: list[int]) -> bool:
    """Whether the first row `below` has final uses, and the first column `beside` has value added."""
    if len(below) < 2 or len(beside) < 2:
        return False
    added = [
        r for r in below[1:] if (values[r, columns] != 0).mean() > 0.7 and not values[r, beside[1:-1]].any()
    ]
    sold = values[below[0], beside[1:]].any()
    return bool(sold and added and values[added, beside[0]].all())
