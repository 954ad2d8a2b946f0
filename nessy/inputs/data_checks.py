"""What NESSY asks of its economy beyond the range of each parameter."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.inputs.checks import offenders
from multisector.inputs.plausibility import units_differ
from multisector.inputs.schema import CheckWarning
from multisector.support.errors import Problem
from multisector.support.labels import year_runs
from multisector.support.numbers import show
from nessy.inputs.nature_checks import NATURE_CHECKS, ROUNDING
from nessy.inputs.projection import past_table_can_be_projected
from nessy.inputs.symbols import CLOSING, FIXED, D, I

MOST_GOODS = 1.05
"""Capital goods per unit of investment. They may be fewer than 1: the rest is imported, or tax."""


def where(inputs: Inputs, district: int | np.integer) -> str:
    """The words that name a district in a message; none if there is only one."""
    return f" in {inputs.sets[D][district]}" if len(inputs.sets[D]) > 1 else ""


def investment_shares_sum_to_one(inputs: Inputs) -> Iterator[Problem]:
    inputs.array("I0")
    total, typed = inputs.filled("I_share").sum(axis=1), ~np.isnan(inputs.array("I_share"))
    for d, wrong in enumerate(np.abs(total - 1) > ROUNDING):
        if wrong.any():
            t = int(wrong.argmax())
            places = inputs.places_of("I_share")[d, typed[d, :, t], t]
            place = min(places, key=lambda place: "!" in place)  # a change, before a cell
            text = f"the investment shares I_share{where(inputs, d)} sum to {total[d, t]:.8g}"
            blanks = "" if typed[d, :, t].all() else " A blank stands for the sector's share of I0."
            yield Problem(place, f"{text} in {inputs.years[t]}. Make them sum to 1.{blanks}")


def something_is_produced(inputs: Inputs) -> Iterator[Problem]:
    for d in np.flatnonzero(~inputs.array("X0").any(axis=1)):
        text = f"X0 is 0 in every sector{where(inputs, d)}. Give the base year's gross output."
        yield Problem(inputs.places_of("X0")[d, 0], text)


def output_has_its_factors(inputs: Inputs) -> Iterator[Problem]:
    """Production functions are relative to the base year's capital and labour."""
    fixed = inputs.array("form") == FIXED
    for factor, power in (("K0", "alpha"), ("L0", "beta")):
        needed = (inputs.array("X0") > 0) & (fixed | (inputs.array(power) > 0))
        for place, what, _ in offenders(inputs, factor, needed & (inputs.array(factor) == 0)):
            remedy = f"Give it a value, or make {power} 0 in a function other than {FIXED}."
            yield Problem(place, f"{what} is 0, but the sector's output depends on it. {remedy}")
    if inputs["capital"] == CLOSING:
        gone = (inputs.array("mu") == 1) & (inputs.array("eta") * inputs.array("I0") == 0)
        for place, what, _ in offenders(inputs, "mu", gone & (inputs.array("X0") > 0)):
            text = f"{what} is 1 and nothing is added, so no fixed assets are left to produce."
            yield Problem(place, f"{text} Lower it, or give I0 and eta.")


def output_depends_on_something(inputs: Inputs) -> Iterator[Problem]:
    returns = inputs.array("alpha") + inputs.array("beta")
    idle = (returns == 0) & (inputs.array("X0") > 0) & (inputs.array("form") != FIXED)
    for place, what, _ in offenders(inputs, "alpha", idle):
        text = f"{what} and its beta are both 0, so output depends on neither fixed assets nor labour."
        yield Problem(place, f"{text} Raise one of them.")


def economy_is_productive(inputs: Inputs) -> Iterator[Problem]:
    """No output can leave anything for final use unless the largest eigenvalue of A is below 1."""
    years = np.arange(len(inputs.years))
    factors = inputs.filled("r_A")[:, :, None] * inputs.filled("s_A")[:, None, :]
    typed = inputs.array("A")
    projected = typed * factors[..., None] ** years
    for d in range(len(typed)):
        for t in np.flatnonzero(projected[d].sum(axis=0).max(axis=0) >= 1):
            if _radius(projected[d, :, :, t]) < 1:
                continue
            j = int(projected[d, :, :, t].sum(axis=0).argmax())
            text = (
                f"in {inputs.years[t]} the sectors{where(inputs, d)} use up more than they make: the inputs "
                f"A of {inputs.sets[I][j]} sum to {show(projected[d, :, j, t].sum())} per unit of output."
            )
            if _radius(typed[d, :, :, t]) >= 1:
                place = inputs.places_of("A")[d, typed[d, :, j, t].argmax(), j, t]
                yield Problem(place, f"{text} Type coefficients, not flows or percentages.")
            else:
                remedy = "The yearly factors r_A and s_A take them there: lower those, or last_year."
                yield Problem(inputs.places_of("s_A")[d, j], f"{text} {remedy}")
            break


def _radius(matrix: Array) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def investment_takes_goods(inputs: Inputs) -> Iterator[Problem]:
    """Investment that takes no goods would cost no consumption."""
    invests = {
        "D": inputs.filled("I_share").any(axis=2) & (inputs.filled("I_set").sum(axis=1)[:, None] > 0),
        "Dz": inputs.filled("Iz_set").any(axis=2),
        "Da": inputs.array("q").any(axis=2),
    }
    for symbol, used in invests.items():
        goods, columns = inputs.array(symbol), inputs.schema.parameters[symbol].index[2]
        total = (goods if goods.ndim == 4 else goods[..., None]).sum(axis=1)
        for d, j in np.argwhere(used & ((total == 0) | (total > MOST_GOODS)).any(axis=2)):
            place = inputs.places_of(symbol)[d, :, j].flat[0]
            what = f"the column of {symbol} for {inputs.sets[columns][j]}{where(inputs, d)}"
            if total[d, j].max() > MOST_GOODS:
                text = f"{what} sums to {show(total[d, j].max())}, so a unit of investment takes more than"
                yield CheckWarning(place, f"{text} a unit of goods. Unless you mean that, type shares.")
            else:
                text = f"{what} is empty, so that investment takes no goods and costs no consumption."
                yield CheckWarning(place, f"{text} Say which sectors supply them.")


def units_agree(inputs: Inputs) -> Iterator[Problem]:
    """Output and its uses are typed apart, and must be of one size."""
    X0, A, goods = inputs.array("X0"), inputs.array("A")[..., 0], inputs.array("D")[..., 0]
    net = X0.sum() - np.einsum("dij,dj->", A, X0)
    final = (inputs.array("C0") + inputs.array("S0")).sum() + np.einsum("dij,dj->", goods, inputs.array("I0"))
    if units_differ(final, net):
        text = f"X0 less intermediate use comes to {show(net)}, but C0, S0 and I0 to {show(final)}."
        yield Problem(inputs.places_of("X0")[0, 0], f"{text} Put them all in the same unit.")


def assets_are_near_investment(inputs: Inputs) -> Iterator[Problem]:
    K0, I0 = inputs.array("K0").sum(), inputs.array("I0").sum()
    if K0 > 0 and I0 > 0 and not 0.001 < I0 / K0 < 2:
        text = f"K0 comes to {show(K0)} and a year's investment I0 to {show(I0)}."
        yield CheckWarning(inputs.places_of("K0")[0, 0], f"{text} Check that both are in the same unit.")


def trade_shares_fit(inputs: Inputs) -> Iterator[Problem]:
    trade = inputs.array("trade")
    own = np.eye(len(trade), dtype=bool)[..., None]
    for place, what, _ in offenders(inputs, "trade", own & (trade > 0)):
        yield Problem(place, f"{what} is a district's trade with itself. Empty the cell: that is the rest.")
    total = np.where(own, 0, trade).sum(axis=0)
    for d, i in np.argwhere(total > 1 + ROUNDING):
        text = f"other districts supply {show(total[d, i])} times the use of {inputs.sets[I][i]}"
        place = inputs.places_of("trade")[trade[:, d, i].argmax(), d, i]
        yield Problem(place, f"{text}{where(inputs, d)}. Make these shares sum to 1 at most.")


def technology_has_an_effect(inputs: Inputs) -> Iterator[Problem]:
    spent = (inputs.array("tau") + inputs.array("IT_extra")).any(axis=1)
    falls = inputs.array("fall_A") + inputs.array("fall_D") + inputs.array("fall_E")
    for d in np.flatnonzero(spent & (np.isnan(inputs.array("KT_half")) | (falls == 0))):
        text = f"tau or IT_extra invests in technology{where(inputs, d)}, but nothing says what that brings."
        remedy = "Give KT_half and one of fall_A, fall_D and fall_E, or invest nothing."
        yield Problem(inputs.places_of("KT_half")[d], f"{text} {remedy}")


def changed_growth_has_an_effect(inputs: Inputs) -> Iterator[Problem]:
    """A typed level overrules growth, and the base year has none."""
    for name in "I", "L", "S", "C", "N", "Iz", "Lz":
        growth, level = f"g_{name}", f"{name}_set"
        if inputs.unchanged is None or level in (change.parameter for change in inputs.changes):
            continue
        changed = inputs.array(growth) != inputs.unchanged.array(growth)
        overruled = (changed & ~np.isnan(inputs.array(level)))[..., 1:].reshape(-1, len(inputs.years) - 1)
        if years := [t for t, rows in zip(inputs.years[1:], overruled.T, strict=True) if rows.any()]:
            text = f"{growth} has no effect in {year_runs(years)} where {level} is typed."
            remedy = f"Change {level} instead, or empty it with {level}=none."
            yield CheckWarning(inputs.places_of(growth)[changed][-1], f"{text} {remedy}")
        elif changed.any() and not changed[..., 1:].any():
            text = f"{growth} has no effect in the base year: it is growth since the year before."
            yield CheckWarning(
                inputs.places_of(growth)[changed][0], f"{text} Change it in {inputs.years[1]}."
            )


def changed_factors_only_rescale(inputs: Inputs) -> Iterator[Problem]:
    """Capacity is relative to K0 and L0, so changing them is not the experiment that it seems."""
    remedies = {
        "K0": "For more or less capacity, change sigma.",
        "L0": "For more or less labour, change L_set.",
    }
    changed = {change.parameter for change in inputs.changes}
    for symbol, remedy in remedies.items():
        if inputs.unchanged is not None and not changed & {"X0", "sigma"}:
            differs = inputs.array(symbol) != inputs.unchanged.array(symbol)
            text = f"{symbol} scales the production function, and leaves the base year's capacity as it is."
            yield from (
                CheckWarning(place, f"{text} {remedy}") for place in inputs.places_of(symbol)[differs][:1]
            )


CHECKS = (
    changed_factors_only_rescale,
    changed_growth_has_an_effect,
    investment_shares_sum_to_one,
    something_is_produced,
    output_has_its_factors,
    output_depends_on_something,
    past_table_can_be_projected,
    economy_is_productive,
    investment_takes_goods,
    units_agree,
    assets_are_near_investment,
    trade_shares_fit,
    technology_has_an_effect,
    *NATURE_CHECKS,
)
