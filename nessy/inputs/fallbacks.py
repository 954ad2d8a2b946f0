"""What blank cells stand for, where that follows from other figures.

Blank r_A and s_A are the yearly factors by which Stone's RAS method leads from A_past to the base year's A.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from multisector.accounts.gras import scale
from multisector.inputs import Array, Inputs
from multisector.inputs.checks import Faulty, offenders
from multisector.inputs.schema import Range
from multisector.support.errors import Problem
from multisector.support.numbers import show

FACTOR = Range(0.5, 2)


def _balance(past: Array, present: Array, output: Array) -> tuple[Array, Array] | None:
    """r and s with which `past` gives the row and column totals of `present` at this output, if any do."""
    flows, target = past * output, present * output
    sales, purchases = target.sum(axis=1), target.sum(axis=0)
    # A row or column that has died out takes the factor 0, which no scaling reaches.
    r, s, _, missed = scale(flows * np.outer(sales > 0, purchases > 0), sales, purchases)
    if missed.any():
        return None
    r, s = r * (sales > 0), s * (purchases > 0)
    # Only the products r s are determined. Az takes r alone, so s is made 1 on average.
    mean = s @ purchases / purchases.sum() if purchases.any() else 1
    return np.where(flows.any(axis=1), r * mean, 1), np.where(flows.any(axis=0), s / mean, 1)


def _estimates(inputs: Inputs) -> Array:
    """r_A and s_A, stacked. They are 1 for a district without A_past, and NaN where RAS fails."""
    past, output = inputs.array("A_past"), inputs.array("X0")
    present = (inputs.unchanged or inputs).array("A")[..., 0]  # a scenario does not rewrite history
    span = inputs["base_year"] - inputs["past_year"]
    factors = np.ones((2, *output.shape))
    for d in np.flatnonzero(past.any(axis=(1, 2))):
        found = _balance(past[d], present[d], output[d]) if span > 0 else None
        factors[:, d] = np.nan if found is None else np.array(found) ** (1 / span)
    return factors


def _usable(inputs: Inputs) -> Array:
    factors = _estimates(inputs)
    if np.isnan(factors).any():
        raise Faulty("A_past")  # which past_table_can_be_projected reports
    return factors


def row_factors(inputs: Inputs) -> Array:
    return _usable(inputs)[0]


def column_factors(inputs: Inputs) -> Array:
    return _usable(inputs)[1]


def past_table_can_be_projected(inputs: Inputs) -> Iterator[Problem]:
    if not inputs.array("A_past").any():
        return
    if not inputs["past_year"] < inputs["base_year"]:
        text = f"table A_past needs its year. Make past_year earlier than base_year ({inputs['base_year']})."
        yield Problem(inputs.place("past_year"), text)
        return
    factors = _estimates(inputs)
    for d in np.flatnonzero(np.isnan(factors).any(axis=(0, 2))):
        text = "no row and column factors lead from A_past to the base year's A: too many of its cells are 0."
        yield Problem(inputs.places_of("A_past")[d, 0, 0], f"{text} Complete the table, or empty it.")
    for symbol, estimate in zip(("r_A", "s_A"), factors, strict=True):
        wild = np.isnan(inputs.array(symbol)) & FACTOR.excludes(estimate)
        for place, what, at in offenders(inputs, symbol, wild):
            text = f"from A_past, {what} comes to {show(estimate[at])} a year, but it must be {FACTOR}."
            yield Problem(place, f"{text} Check that A_past holds coefficients, or type the factor.")


def grown(symbol: str) -> Callable[[Inputs], Array]:
    """The path of `symbol`: its base year, grown at g_symbol, and starting anew from any typed level."""

    def path(inputs: Inputs) -> Array:
        levels, growth = inputs.array(f"{symbol}_set").copy(), inputs.array(f"g_{symbol}")
        start = inputs.array(f"{symbol}0")
        start = start.sum(axis=1) if symbol == "I" else start
        for n in range(levels.shape[-1]):
            expected = levels[..., n - 1] * (1 + growth[..., n]) if n else start
            levels[..., n] = np.where(np.isnan(levels[..., n]), expected, levels[..., n])
        return levels

    return path


def base_shares(inputs: Inputs) -> Array:
    """Each sector's share of its district's investment in the base year; equal shares of none."""
    I0 = inputs.array("I0")
    total = I0.sum(axis=1, keepdims=True)
    return np.divide(I0, total, out=np.full(I0.shape, 1 / I0.shape[1]), where=total > 0)[..., None]


def usual_goods(inputs: Inputs) -> Array:
    """The goods in a unit of the base year's investment, by district and supplying sector."""
    return np.einsum("dij,dj->di", inputs.array("D")[..., 0], base_shares(inputs)[..., 0])
