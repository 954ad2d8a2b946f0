"""The CES function and its unit cost, with their limit cases.

An input that a sector does without is None here, and drops out of the function.
"""

from __future__ import annotations

import math

import pyomo.core as pyo

from multisector.modelling import Sector, Term


def ces(exponent: Term, *parts: tuple[Term, Term]) -> Term:
    """The CES function of (30)-(32). Each part is a weight and a quantity."""
    return _power_mean(exponent, 1 / exponent, parts)


def ces_cost(exponent: Term, *prices: tuple[Term, Term]) -> Term:
    """The least cost of a unit of the CES function that has this exponent and these weights, as in (5)."""
    return _power_mean(exponent / (exponent - 1), (exponent - 1) / exponent, prices)


def cobb_douglas(alpha: Term, first: Term, second: Term) -> Term:
    """first^alpha * second^(1 - alpha). In share form this is also its own unit cost."""
    return _power_mean(0, None, ((alpha, first), (1 - alpha, second)))


def _power_mean(inner: Term, outer: Term, parts: tuple[tuple[Term, Term], ...]) -> Term:
    """(sum of weight * part^inner)^outer, or its Cobb-Douglas limit where inner is 0. None with no parts."""
    present = [(weight, part) for weight, part in parts if part is not None]
    if len(present) < 2:
        return present[0][1] if present else None
    if pyo.value(inner) == 0:
        return math.prod(part**weight for weight, part in present)
    return pyo.quicksum(weight * part**inner for weight, part in present) ** outer


def if_any(component: pyo.Component, j: Sector) -> Term:
    """The sector's element, or None."""
    return component[j] if j in component.index_set() else None


def relative(quantity: pyo.Component, base: pyo.Param, j: Sector) -> Term:
    """A quantity over its base-year value, or None where the sector has none."""
    return quantity[j] / base[j] if j in quantity.index_set() and pyo.value(base[j]) else None


def times(part: Term, factor: Term) -> Term:
    """A part that may be None, multiplied."""
    return None if part is None else part * factor
