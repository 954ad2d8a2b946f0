"""The CES function with its limit cases."""

from __future__ import annotations

import math

import pyomo.core as pyo

from multisector.modelling import Term


def ces(exponent: float, *parts: tuple[Term, Term]) -> Term:
    """(sum of weight * part^exponent)^(1/exponent), over the parts that are not None.

    An exponent of 0 gives the Cobb-Douglas limit. With no parts there is no function, and the result is None.
    """
    present = [(weight, part) for weight, part in parts if part is not None]
    if len(present) < 2:
        return present[0][1] if present else None
    if exponent == 0:
        return math.prod(part**weight for weight, part in present)
    return pyo.quicksum(weight * part**exponent for weight, part in present) ** (1 / exponent)


def times(part: Term, factor: Term) -> Term:
    """A part that may be None, multiplied."""
    return None if part is None else part * factor
