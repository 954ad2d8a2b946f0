"""What DIMITRI asks of its inputs beyond the range of each parameter."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from dimitri.inputs.technology_checks import TECHNOLOGY_CHECKS, installed_columns
from multisector.inputs import Array, Inputs
from multisector.inputs.checks import Faulty, offenders
from multisector.inputs.plausibility import units_differ
from multisector.inputs.schema import CheckWarning
from multisector.support.errors import Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

ROUNDING = 1e-6
"""By how much shares may miss a sum of 1."""
SLIP = 3
"""Figures that should be alike and differ by this factor look like a slip."""
INVESTMENT, OUTSIDE = "investment (z)", "outside equation (1)"
"""The uses of output besides the user's categories."""


def _lives(inputs: Inputs) -> Array:
    """dep, once it is known to fit the ages."""
    if (inputs.array("dep") > inputs["longest_life"]).any():
        raise Faulty("dep")
    return inputs.array("dep")


def lives_fit_the_ages(inputs: Inputs) -> Iterator[Problem]:
    dep, longest = inputs.array("dep"), inputs["longest_life"]
    for place, what, at in offenders(inputs, "dep", dep > longest):
        text = f"{what} is {show(dep[at])}, above longest_life ({longest} in {inputs.place('longest_life')})."
        yield Problem(place, f"{text} Shorten it, or raise longest_life and add the new ages to table S0.")


def vintage_shares_sum_to_one(inputs: Inputs) -> Iterator[Problem]:
    shares, dep = inputs.array("S0"), _lives(inputs)
    alive, given = np.array(inputs.sets["ages"]) <= dep[:, :, None], ~np.isnan(shares)
    for i, k in np.argwhere((given & (alive | (shares != 0))).any(axis=2)):
        row, life, places = shares[i, k], int(dep[i, k]), inputs.places_of("S0")[i, k]
        what = f"S0 for {inputs.sets['sectors'][i]} / {inputs.sets['kinds'][k]}"
        if (beyond := np.flatnonzero(row[life:] > 0) + life).size:
            text = f"{what} has capacity of age {beyond[0] + 1}, past its life dep of {life} years."
            yield Problem(places[beyond[0]], f"{text} Move it to a younger age, or lengthen the life.")
        elif (blank := np.flatnonzero(np.isnan(row[:life]))).size:
            text = f"{what} is blank at age {blank[0] + 1}. Fill in ages 1 to {life}, with 0 for no capacity,"
            yield Problem(places[blank[0]], f"{text} or leave the whole row blank for steady growth.")
        elif abs((total := row[:life].sum()) - 1) > ROUNDING:
            text = f"the vintage shares {what} sum to {total:.8g}."
            yield Problem(places[0], f"{text} Make them sum to 1, or leave the row blank for steady growth.")


def weights_sum_to_one(inputs: Inputs) -> Iterator[Problem]:
    if abs((total := inputs.filled("w").sum()) - 1) > ROUNDING:
        text = f"the weights w sum to {show(total)}, so sectors expect that multiple of their past growth."
        yield CheckWarning(inputs.place("w", 1), f"{text} Unless you mean that, make them sum to 1.")


def something_is_produced(inputs: Inputs) -> Iterator[Problem]:
    if not inputs.array("x0").any():
        place = inputs.place("x0", inputs.sets["sectors"][0])
        yield Problem(place, "x0 is 0 in every sector. Give the base year's gross output.")


def no_year_lacks_demand(inputs: Inputs) -> Iterator[Problem]:
    """A column of zeros is as good as a missing year."""
    total, first = (
        inputs.array("y").sum(axis=(0, 1)),
        (inputs.sets["categories"][0], inputs.sets["sectors"][0]),
    )
    if empty := [t for t, demand in zip(inputs.years, total, strict=True) if demand <= 0]:
        text = f"final demand y sums to 0 or less in {listing(empty)}. Give demand for every simulated year."
        yield CheckWarning(inputs.place("y", (*first, empty[0])), text)


def units_agree(inputs: Inputs) -> Iterator[Problem]:
    """Figures on different sheets that measure much the same thing must be of one size."""
    x0, columns = inputs.array("x0"), installed_columns(inputs)
    final = x0 - inputs.array("A")[:, columns] @ x0
    energy = inputs.array("V")[inputs.array("role") == "energy"][:, columns].sum(axis=0) * x0
    sector, first = inputs.sets["sectors"][0], inputs.years[0]
    demand = inputs.array("y")[:, :, 0].sum(axis=0)
    pairs = [
        ("y", (inputs.sets["categories"][0], sector, first), demand, final, "x0 less intermediate use"),
        ("c0", (sector, inputs.sets["kinds"][0]), inputs.array("c0"), x0[:, None], "x0"),
        ("x_observed", (sector, first), inputs.array("x_observed")[:, 0], x0, "x0"),
        ("energy_observed", (sector, first), inputs.array("energy_observed")[:, 0], energy, "V times x0"),
    ]
    for symbol, index, values, expected, basis in pairs:
        value, other = np.nansum(values), np.where(np.isnan(values), 0, expected).sum()
        if units_differ(value, other):
            text = f"{symbol} comes to {show(value)} in {first}, but {basis} to {show(other)}."
            yield Problem(inputs.place(symbol, index), f"{text} Put both in the same unit.")


def capacity_is_near_output(inputs: Inputs) -> Iterator[Problem]:
    c0, x0 = inputs.array("c0"), inputs.array("x0")
    far = (c0 > SLIP * x0[:, None]) | (SLIP * c0 < x0[:, None])
    for place, what, at in offenders(inputs, "c0", far):
        text = f"{what} is {show(c0[at])}, but x0 is {show(x0[at[0]])}."
        yield CheckWarning(
            place, f"{text} Capacity is the output that capital can make, not its value. Check both."
        )


def energy_has_one_unit(inputs: Inputs) -> Iterator[Problem]:
    """Observed energy is held against the sum of the energy rows."""
    observed = ~np.isnan(inputs.array("energy_observed"))
    units = inputs["row_unit"][inputs["role"] == "energy"]
    if observed.any() and units.nunique(dropna=False) != 1:
        place, _, _ = next(offenders(inputs, "energy_observed", observed))
        fault = "no row of V has the role energy" if units.empty else "the energy rows of V differ in unit"
        yield Problem(place, f"energy use is observed, but {fault}. Mend table rows, or empty this table.")


def physical_rows_have_units(inputs: Inputs) -> Iterator[Problem]:
    units = inputs["row_unit"]
    for row in (row for row in inputs.sets["physical_rows"] if not units[row]):
        yield CheckWarning(
            inputs.place("row_unit", row), f"{row} is a physical row with no unit. Give it one."
        )


def categories_are_not_taken(inputs: Inputs) -> Iterator[Problem]:
    for category in (c for c in inputs.sets["categories"] if c in (INVESTMENT, OUTSIDE)):
        text = f'the results use "{category}" for a use of output that the model adds. Rename the category.'
        yield Problem(inputs.place("category_meaning", category), text)


CHECKS = (
    categories_are_not_taken,
    *TECHNOLOGY_CHECKS,
    lives_fit_the_ages,
    vintage_shares_sum_to_one,
    weights_sum_to_one,
    something_is_produced,
    no_year_lacks_demand,
    units_agree,
    capacity_is_near_output,
    energy_has_one_unit,
    physical_rows_have_units,
)
