"""A quantity that depends on variables still to be found: its level, and its slope in each of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any


class Partial:
    """`slopes` goes by the id of the variable. Neither it nor the rest is changed once made."""

    __slots__ = ("level", "linear", "slopes")
    __array_ufunc__ = None  # a NumPy number leaves the product to this class

    def __init__(self, level: float, slopes: dict[int, float], linear: bool = True) -> None:
        self.level = level
        self.slopes = slopes
        self.linear = linear

    @staticmethod
    def depending_on(parts: Iterable[Any]) -> Partial:
        """Something nonlinear in the variables of these parts, of which no more is known."""
        slopes: dict[int, float] = {}
        for part in parts:
            if part.__class__ is Partial:
                slopes.update(part.slopes)
        return Partial(math.nan, slopes, False)

    @staticmethod
    def provisional(result: Any, on_trial: bool) -> Any:
        """A result that was picked by trial values must not pass for a settled number."""
        return Partial(float(result), {}, False) if on_trial and result.__class__ is not Partial else result

    def __mul__(self, other: Any) -> Partial:
        if other.__class__ is Partial:
            slopes = {j: a * other.level for j, a in self.slopes.items()}
            for j, a in other.slopes.items():
                slopes[j] = slopes.get(j, 0.0) + a * self.level
            return Partial(self.level * other.level, slopes, False)
        return Partial(self.level * other, {j: a * other for j, a in self.slopes.items()}, self.linear)

    __rmul__ = __mul__

    def __truediv__(self, other: float) -> Partial:
        return Partial(self.level / other, {j: a / other for j, a in self.slopes.items()}, self.linear)


def total(level: float, parts: Iterable[Partial]) -> Partial:
    """The sum of a number and some Partials."""
    slopes: dict[int, float] = {}
    linear = True
    for part in parts:
        level += part.level
        linear = linear and part.linear
        for j, a in part.slopes.items():
            slopes[j] = slopes[j] + a if j in slopes else a
    return Partial(level, slopes, linear)


def difference(left: Any, right: Any) -> Partial:
    """One side less the other, each a number or a Partial."""
    if left.__class__ is not Partial:
        left = Partial(float(left), {})
    if right.__class__ is not Partial:
        return Partial(left.level - right, left.slopes, left.linear)
    slopes = {j: -a for j, a in right.slopes.items()}
    for j, a in left.slopes.items():
        slopes[j] = slopes.get(j, 0.0) + a
    return Partial(left.level - right.level, slopes, left.linear and right.linear)


def curved(
    function: Callable[..., float],
    arguments: Sequence[Any],
    probing: bool,
    derivatives: Callable[..., Sequence[float]] | None = None,
) -> Partial:
    """A nonlinear function of numbers and Partials. Without `derivatives`, differences stand in for them."""
    if probing:
        return Partial.depending_on(arguments)
    levels = [a.level if a.__class__ is Partial else a for a in arguments]
    level, parts = function(*levels), []
    for k, argument in enumerate(arguments):
        if argument.__class__ is Partial:
            try:
                slope = derivatives(*levels)[k] if derivatives else _secant(function, levels, k, level)
            except (ValueError, ArithmeticError):  # a root at zero has a value, but no slope
                slope = _secant(function, levels, k, level)
            parts.append(argument * slope)
    return Partial(level, total(0.0, parts).slopes, False)


def _secant(function: Callable[..., float], levels: list[float], k: int, level: float) -> float:
    for step in (1e-7 * abs(levels[k]), 1e-7):  # near zero, a relative step can be lost in rounding
        rise = function(*levels[:k], levels[k] + step, *levels[k + 1 :]) - level
        if abs(rise) > 1e-11 * abs(level):
            break
    return rise / step
