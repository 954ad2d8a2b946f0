"""The identities among lines of figures: which are sums of others, and which close an account."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from multisector.importer.finding.grid import Array, close, distance

_BEAM = 400  # partial answers
_FEW = 60  # lines or changes, among which all triples are tried


@dataclass(frozen=True)
class Rounding:
    """The `step` to which a table's figures are given, and its number of sectors."""

    step: float
    size: int

    def slack(self, terms: float) -> float:
        """How far sums of so many figures may be off, over all sectors: about twice what is usual."""
        return float(0.5 * self.step * self.size * terms**0.5)


_Run = tuple[int, bool, float, int, list[int]]
"""A possible sum: its last line, whether a part is odd, its gap, the sum's own line, and its parts."""


def tree(lines: Array, terms: Sequence[int], rounding: Rounding) -> dict[int, list[int]]:
    """Each line that is a sum, with its parts. `terms` says how many rounded figures a line adds up.

    A sum stands next to its parts, one of which may be taken off or be there for information only.
    Elsewhere it has no more than three parts.
    """
    parts: dict[int, list[int]] = {}
    totals, sizes = lines.sum(axis=1), np.abs(lines).sum(axis=1)
    slack = np.minimum(rounding.slack(sum(terms)) + 2e-4 * sizes, 0.03 * sizes)

    def miss(whole: int, members: Sequence[int], off: Sequence[int] = ()) -> float:
        """Infinite if the sum does not hold. The members that are `off` count negative."""
        room = rounding.slack(1 + sum(terms[i] for i in members)) + 2e-4 * sizes[whole]
        gap = distance(lines[whole], lines[list(members)].sum(axis=0) - 2 * lines[list(off)].sum(axis=0))
        holds = gap <= min(room, slack[whole]) and not any(whole in below(parts, i) for i in members)
        return gap if holds else np.inf

    def runs(at: int, others: list[int]) -> Iterator[_Run]:
        """Ordered so that a sum is found before the sum that it is in, and a plain one before others."""
        over = np.cumsum(totals[others]) - totals[at]
        for count in np.flatnonzero(np.abs(over) <= slack[at]).tolist():
            run = others[: count + 1]
            yield max(at, *run), False, miss(at, run), at, run
        for times in (1, 2) if len(top) <= _FEW else ():
            fits = np.tril(np.abs(over[:, None] - times * totals[others]) <= slack[at])
            for count, odd in np.argwhere(fits).tolist():
                run = [i for i in others[: count + 1] if times == 2 or i != others[odd]]
                if len(run) > 2:
                    yield max(at, *run), True, miss(at, run, [others[odd]] * (times - 1)), at, run

    top = np.flatnonzero(sizes).tolist()
    wholes = {i for i in top if np.count_nonzero(lines[i]) > 1 and terms[i] == 1}
    while found := [
        run
        for n, at in enumerate(top)
        if at in wholes and at not in parts
        for others in (top[:n][::-1], top[n + 1 :])
        for run in runs(at, others)
        if run[2] < np.inf
    ]:
        at, members = _first_sum(found)
        parts[at] = members
        top = [i for i in top if i not in parts[at]]

    filled = np.flatnonzero(sizes)
    if len(filled) <= _FEW:
        pairs = totals[filled, None] + totals[filled]
        for sums in (pairs, pairs[..., None] + totals[filled]):
            for at in sorted(wholes - parts.keys()):
                near = filled[np.argwhere(np.abs(sums - totals[at]) <= slack[at])]
                # What is within rounding of nothing would fit into any sum.
                rising = (np.diff(near) > 0).all(axis=1) & (sizes[near] > slack[at]).all(axis=1)
                if fitting := next((m for m in near[rising].tolist() if miss(at, m) < np.inf), None):
                    parts[at] = fitting
    return parts


def _first_sum(found: Sequence[_Run]) -> tuple[int, list[int]]:
    """Of the possible sums, the one to take next, and its parts."""
    # A small line that follows is a part too, if the sum then fits better. Of twins the later is the sum.
    heads = {r[3] for r in found if r[4][0] > r[3] and len(r[4]) > 1 and not r[1]}
    _, odd, _, at, _ = min(found, key=lambda r: (r[4][-1] > r[3] and r[4][-1] in heads, *r[:2], -r[3]))
    return at, sorted(min((r for r in found if r[3] == at and r[1] == odd), key=lambda r: r[2])[4])


def closing(lines: Array, target: Array, costs: Array, signed: Sequence[bool], noise: float) -> Array:
    """Factors of 0 or 1, or -1 where `signed`, with which the lines add up most nearly to `target`.

    Of those that are as near but for `noise`, the one that costs least. This is least squares in integers:
    in the triangular form the factors are decided one by one, and the best partial answers are kept.
    """
    if not len(lines):
        return np.zeros(0)
    order = np.argsort(costs, kind="stable")
    basis, triangle = np.linalg.qr(lines[order].T)
    wanted, scale = basis.T @ target, 2 * noise + 1e-4 * np.linalg.norm(target) or 1.0
    factors, paid, missed = np.zeros((1, len(lines))), np.zeros(1), np.zeros(1)
    for at in range(len(lines))[::-1]:
        cost = costs[order[at]]
        options = np.array([0, 1, -1] if signed[order[at]] else [0, 1])
        factors = np.repeat(factors, len(options), axis=0)
        factors[:, at] = np.tile(options, len(paid))
        paid = np.add.outer(paid, np.array([0, cost, 2 * abs(cost) + 0.05])[: len(options)]).ravel()
        missed = np.repeat(missed, len(options))
        if at < len(triangle):
            missed += ((factors @ triangle[at] - wanted[at]) / scale) ** 2
        best = np.argsort(paid + missed, kind="stable")[:_BEAM]
        factors, paid, missed = factors[best], paid[best], missed[best]
    gaps = np.linalg.norm(factors @ lines[order] - target, axis=1)
    near = gaps <= 1.2 * gaps.min() + noise * (gaps.min() > 1e-3 * noise) + 1e-9 * scale
    found: Array = factors[np.where(near, paid, np.inf).argmin()][np.argsort(order)]
    return found


def summands(lines: Array, target: Array, share: float = 1e-3, *, signed: bool = False) -> list[int]:
    """The lines that add up to `target` but for a `share` of it, if any do; with either sign if `signed`."""
    if not len(lines):
        return []
    # Where no real factors will do, there is no need to look for whole ones.
    nearest = np.linalg.lstsq(lines.T, target, rcond=None)[0] @ lines
    if np.linalg.norm(target - nearest) > share * distance(target, 0):
        return []
    factors = closing(lines, target, np.full(len(lines), 0.01), [signed] * len(lines), 0)
    return np.flatnonzero(factors).tolist() if close(target, factors @ lines, share) else []


def below(parts: dict[int, list[int]], at: int) -> set[int]:
    """A line, its parts, their parts, and so on."""
    return {at}.union(*(below(parts, part) for part in parts.get(at, ())))


def closest(
    lines: Array, target: Array, starts: Sequence[Array], signs: Sequence[Sequence[int]], slack: float
) -> Array:
    """The signs under which lines add up to `target`, at most three changes away from one of `starts`.

    `signs` has those that each line may change to. A change must gain more than rounding (`slack`) might.
    """
    found = []
    for start in starts:
        found.append((0, start))
        moves = np.array([(i, s) for i, own in enumerate(signs) for s in own if s != start[i]], dtype=int)
        if not len(moves):
            continue
        at, new = moves.T
        shifts = (new - start[at])[:, None] * lines[at]
        cross = 2 * shifts @ shifts.T
        one = np.diag(cross) / 2 - 2 * shifts @ (target - start @ lines)
        cross[at[:, None] == at] = np.inf
        gains = [one, one[:, None] + one + cross]
        if len(moves) <= _FEW:
            gains.append(gains[1][..., None] + one + cross[:, None, :] + cross)
        for gain in gains[: max(1, len(target) - 1)]:
            if np.isfinite(gain.min()):
                best, changed = list(np.unravel_index(gain.argmin(), gain.shape)), start.copy()
                changed[at[best]] = new[best]
                found.append((len(best), changed))
    misses = [distance(target, way @ lines) for _, way in found]
    noise = 1e-10 * distance(target, 0)
    price = 0.2 * (slack + min(misses)) + noise
    scores = np.array([miss + price * count for miss, (count, _) in zip(misses, found, strict=True)])
    return found[int(np.argmax(scores <= scores.min() + noise / 2))][1]
