"""What the base year's accounts must satisfy before anything is calibrated to them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.inputs.checks import offenders
from multisector.support.errors import Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

BALANCE = 1e-9
"""An account may be off by this share of its size. The base year then returns to well within 1e-7."""
ROUNDED = 1e-3
"""A gap below this share of the account looks like rounding."""
COSTS = ("labour_income", "capital_income", "complementary_imports")


def home_uses(inputs: Inputs) -> Array:
    """By product, what is bought at home, stocks aside."""
    data = inputs.array
    return (
        data("flows").sum(axis=1) + data("consumption").sum(axis=1) + data("government") + data("investment")
    )


def costs_equal_output(inputs: Inputs) -> Iterator[Problem]:
    costs = inputs.array("flows").sum(axis=0) + sum(inputs.array(symbol) for symbol in COSTS)
    words = ("output", "costs", "column")
    yield from _imbalance(inputs, inputs.array("output"), costs, words, ("output", *COSTS), "capital_income")


def uses_equal_supply(inputs: Inputs) -> Iterator[Problem]:
    data = inputs.array
    supply, uses = data("output") + data("imports"), home_uses(inputs) + data("stocks") + data("exports")
    cells = ("output", "imports", "government", "investment", "stocks", "exports")
    yield from _imbalance(inputs, supply, uses, ("output plus imports", "uses", "row"), cells, "stocks")


def _imbalance(
    inputs: Inputs,
    total: Array,
    parts: Array,
    words: tuple[str, str, str],
    cells: tuple[str, ...],
    slack: str,
) -> Iterator[Problem]:
    """The worst account whose parts miss its total. `slack` is the item that can take a rounding gap."""
    gap, size = total - parts, np.maximum(total, abs(parts))
    off = abs(gap) > BALANCE * size
    if not off.any():
        return
    order = [j for j in np.argsort(-abs(gap)) if off[j]]
    (j, *_), (sector, *others) = order, [inputs.sets["sectors"][j] for j in order]
    name, parts_name, line = words
    text = (
        f"the accounts of {sector} do not balance: {name} is {show(total[j])} and {parts_name} are "
        f"{show(parts[j])}, a gap of {show(gap[j])}. "
    )
    if (abs(gap) <= ROUNDED * size).all():
        text += (
            f"If the figures are rounded, let {slack} take the gap: make {inputs.place(slack, sector)} "
            f"{inputs.array(slack)[j] + gap[j]:.12g}, or a formula for the remainder."
        )
    else:
        flows = inputs.places_of("flows")
        lines = [flows[:, j]] if line == "column" else [flows[j], inputs.places_of("consumption")[j]]
        places = [inputs.place(symbol, sector) for symbol in cells]
        places += [" to ".join(dict.fromkeys((each[0], each[-1]))) for each in lines]
        text += f"Check {listing(dict.fromkeys(places), 9)}."
    if others:
        text += f" Smaller gaps: {listing(others)}."
    if any(change.parameter in (*cells, "flows", "consumption") for change in inputs.changes):
        text += " These figures describe the base year: for a shock, change those on sheet Exogenous."
    yield Problem(inputs.place(slack, sector), text)


def exports_are_within_output(inputs: Inputs) -> Iterator[Problem]:
    exports, output = inputs.array("exports"), inputs.array("output")
    for place, what, at in offenders(inputs, "exports", exports > output * (1 + BALANCE)):
        yield Problem(
            place,
            f"{what} is {show(exports[at])}, above its output ({show(output[at])} in "
            f"{inputs.places_of('output')[at]}). Take re-exports off both exports and imports.",
        )


ACCOUNT_CHECKS = (costs_equal_output, uses_equal_supply, exports_are_within_output)
