"""Calibration under rationing: the virtual price at which effective demand (2) is what was observed.

The tree is calibrated at virtual prices with the marginal budget shares m, so constrained demand (3) equals
actual trade whatever those prices are. In (2) the other goods stay at their virtual prices, with their
virtual transfers, and then drop out. The paper's iteration thus comes down to one equation per rationed good,

    excess = eta * r * (h(r) * (1 - m + m * r) - 1),

where r is the good's real price over its virtual price, and h the factor by which the tree's demand for it
changes when its price alone is multiplied by r.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

from keller.inputs.trees import Nest

FURTHEST = math.log(1e6)
"""A virtual price is sought up to a million times above or below the real one."""
FIRST_STEP, GROWTH = 0.02, 1.25
PRECISION = 1e-14
MOST_STEPS = 200
LARGEST_EXPONENT = 300


class OutOfReach(Exception):
    """No virtual price gives the excess demand. `most` is the largest that one gives."""

    def __init__(self, most: float) -> None:
        super().__init__(most)
        self.most = most


def virtual_over_real(tree: Nest, good: str, m: float, eta: float, excess: float) -> float:
    """A rationed good's virtual price over its real price. Of several, the nearest to 1."""
    path = _path(tree, good)
    direction = 1 if eta < 0 else -1  # a rationed supplier's virtual price is the lower one

    def gap(distance: float) -> float:
        log_r = index = direction * distance
        log_h = 0.0
        for sigma, share in path:
            above = _log_index(sigma, (share, 1 - share), (index, 0.0))
            log_h += sigma * (above - index)
            index = above
        growth = log_h - index + math.log1p(m * math.expm1(log_r))
        return eta * math.exp(log_r) * math.expm1(min(growth, LARGEST_EXPONENT)) - excess

    low, high, best = 0.0, FIRST_STEP, -excess
    while (value := gap(high)) < 0:
        if high > FURTHEST:
            raise OutOfReach(best + excess)
        low, high, best = high, high * GROWTH, max(best, value)
    return math.exp(-direction * _root(gap, low, high))


def demand_factors(tree: Nest, log_prices: Mapping[str, float]) -> dict[str, float]:
    """By what factor the demand for each good changes with these prices, for the same outlay on the tree."""

    def below(member: Nest | str) -> tuple[float, dict[str, float]]:
        if isinstance(member, str):
            return log_prices.get(member, 0.0), {member: 0.0}
        parts = [below(m) for m in member.members]
        index = _log_index(member.sigma, member.shares, tuple(price for price, _ in parts))
        return index, {n: x + member.sigma * (index - p) for p, goods in parts for n, x in goods.items()}

    index, goods = below(tree)
    return {good: math.exp(x - index) for good, x in goods.items()}


def can_substitute(tree: Nest, good: str) -> bool:
    """Whether compensated demand for a good responds to its price."""
    return any(sigma > 0 and share < 1 for sigma, share in _path(tree, good))


def _path(nest: Nest, good: str) -> list[tuple[float, float]]:
    """The elasticity of each nest above a good, from the bottom up, and the share of the good's branch."""
    for member, share in zip(nest.members, nest.shares, strict=True):
        if member == good:
            return [(nest.sigma, share)]
        if isinstance(member, Nest) and (path := _path(member, good)):
            return [*path, (nest.sigma, share)]
    return []


def _log_index(sigma: float, shares: tuple[float, ...], log_prices: tuple[float, ...]) -> float:
    """The logarithm of a CES price index, without overflow or a loss of digits near sigma = 1."""
    terms = [(s, x) for s, x in zip(shares, log_prices, strict=True) if s > 0]
    if sigma == 1:
        return sum(s * x for s, x in terms)
    top = max((1 - sigma) * x for _, x in terms)
    change = sum(s * math.expm1((1 - sigma) * x - top) for s, x in terms)
    if change > -0.5:
        return (top + math.log1p(change)) / (1 - sigma)
    return (top + math.log(sum(s * math.exp((1 - sigma) * x - top) for s, x in terms))) / (1 - sigma)


def _root(f: Callable[[float], float], a: float, b: float) -> float:
    """Where f changes sign between a and b, by the Illinois method. SciPy takes too long to import."""
    f_a, f_b = f(a), f(b)
    for _ in range(MOST_STEPS):
        if f_b == 0 or abs(b - a) <= PRECISION * abs(b):
            break
        x = b - f_b * (b - a) / (f_b - f_a)
        if not min(a, b) < x < max(a, b):
            x = (a + b) / 2
        f_x = f(x)
        a, f_a = (b, f_b) if (f_x < 0) != (f_b < 0) else (a, f_a / 2)
        b, f_b = x, f_x
    return b
