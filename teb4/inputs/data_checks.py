"""What TEB-4 asks of its inputs beyond the range of each parameter."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.inputs.checks import offenders
from multisector.inputs.plausibility import units_differ
from multisector.inputs.schema import CheckWarning
from multisector.support.errors import InputError, Problem
from multisector.support.labels import Label, listing
from multisector.support.numbers import show
from teb4.inputs.goals import EMISSION_GOALS, PAPER_GOALS, own_goals

FAR_APART = 2
"""A sector's figures that should be alike and differ by this factor look like a typing error."""
DRIFT = 0.02
"""An index that is off by this share bends the results enough to say so."""


def goals_are_complete(inputs: Inputs) -> Iterator[Problem]:
    """Z, H and G may be left out if no pollutant counts in them."""
    needed = [g for g in PAPER_GOALS if g not in EMISSION_GOALS or g in inputs.array("counts_in").tolist()]
    if missing := [g for g in needed if g not in inputs.sets["goals"]]:
        place = inputs.place("sense", inputs.sets["goals"][0])
        yield Problem(place, f"table goals lacks {listing(missing, 9)}. Give each a row, under its capital.")
        return
    try:
        own_goals(inputs)
    except InputError as error:
        yield from error.problems


def paper_goals_keep_their_sense(inputs: Inputs) -> Iterator[Problem]:
    """F and W are only bounded from one side, by (20*) and (35)."""
    for goal in (g for g in "FW" if g in inputs.sets["goals"]):
        if inputs["sense"][goal] != (sense := PAPER_GOALS[goal].sense):
            text = f"a linear programme can only take {goal} one way. Choose {sense}."
            yield Problem(inputs.place("sense", goal), text)


def limits_fit_a_linear_programme(inputs: Inputs) -> Iterator[Problem]:
    if inputs["goal_U"].get("F", 1) < 1:
        text = "F is a minimum over sectors and years, so a linear programme cannot cap it. Lift this limit."
        yield Problem(inputs.place("goal_U", "F"), text)
    if inputs["goal_L"].get("W", -np.inf) > -np.inf:
        text = "W is a maximum over years, so a linear programme cannot give it a floor. Lift this limit."
        yield Problem(inputs.place("goal_L", "W"), text)


def priorities_differ(inputs: Inputs) -> Iterator[Problem]:
    priority = inputs["priority"]
    for place, what, at in offenders(inputs, "priority", priority.duplicated().to_numpy()):
        yield Problem(
            place, f"{what} is {show(priority.iloc[at[0]])}, like another goal's. Make them differ."
        )


def programmes_have_no_coefficients(inputs: Inputs) -> Iterator[Problem]:
    """Section 2.3: a programme's investment is io_star, and would otherwise be counted twice."""
    has_programme = np.isin(inputs.sets["sectors"], inputs.sets["programmes"])[None, :, None]
    for symbol in ("d", "k"):
        for place, what, _ in offenders(inputs, symbol, has_programme & (inputs.array(symbol) != 0)):
            text = f"{what} must be 0, since that sector invests by programme. Put its goods in io_star."
            yield Problem(place, text)


def value_added_is_positive(inputs: Inputs) -> Iterator[Problem]:
    cost = inputs.array("a").sum(axis=0) + inputs.array("q_MI")
    for place, _, (j, t) in offenders(inputs, "q_MI", cost > 1 + 1e-9):
        yield CheckWarning(
            place,
            f"{inputs.sets['sectors'][j]} buys {show(cost[j, t])} per unit of output in {inputs.years[t]}, "
            "so its value added is negative. Check q_MI and its column of table a.",
        )


def abatement_is_within_emission(inputs: Inputs) -> Iterator[Problem]:
    for n, pollutant in enumerate(inputs.sets["pollutants"]):
        its = inputs.array("abates") == pollutant
        total = inputs.array("pi")[its].sum(axis=0)
        last = its & (np.cumsum(its) == its.sum())
        for place, _, (_, t) in offenders(inputs, "pi", last[:, None] & (total > 1 + 1e-9)):
            text = f"the shares pi of {pollutant} sum to {show(total[t])} in {inputs.years[t]}."
            yield Problem(place, f"{text} Lower them to a sum of at most 1.")
        own = its[:, None, None] & (np.arange(len(inputs.sets["pollutants"])) == n)[None, :, None]
        for place, what, _ in offenders(inputs, "q_ZH", own & (inputs.array("q_ZH") != 0)):
            yield Problem(place, f"{what} must be 0: q_Z holds what a sector abates of its own pollutant.")


def one_unit_per_goal(inputs: Inputs) -> Iterator[Problem]:
    units = inputs["emission_unit"]
    for goal in EMISSION_GOALS:
        if (counted := units[inputs["counts_in"] == goal]).nunique() > 1:
            text = f"goal {goal} would add {listing(counted.unique())}. State its pollutants in one unit."
            yield Problem(inputs.place("emission_unit", counted.index[-1]), text)


def emission_goals_have_pollutants(inputs: Inputs) -> Iterator[Problem]:
    """A goal that counts no pollutant is 0 in every plan, so to aim at it or to cap it does nothing."""
    for goal in (g for g in EMISSION_GOALS if g not in inputs.array("counts_in").tolist()):
        text = f"no pollutant counts in goal {goal}, so it is 0 in every plan. Check column counts_in."
        if inputs["goal"] == goal:
            yield CheckWarning(inputs.place("goal"), text)
        for symbol in ("goal_L", "goal_U"):
            if np.isfinite(inputs[symbol].get(goal, np.inf)):
                yield CheckWarning(inputs.place(symbol, goal), text)
        if goal in inputs.sets["limited"]:
            empty = (np.array(inputs.sets["limited"]) == goal)[:, None]
            for symbol in ("yearly_L", "yearly_U"):
                for place, _, _ in offenders(inputs, symbol, empty & np.isfinite(inputs.array(symbol))):
                    yield CheckWarning(place, text)


def progress_is_steady(inputs: Inputs) -> Iterator[Problem]:
    """(22) raises a year's own rate to the power t, as though that rate had held since the base year."""
    if inputs["compounding"] == "on":
        return
    elapsed = np.arange(1, len(inputs.years) + 1)
    for symbol in ("lambda_D", "lambda_E"):
        factor = 1 + inputs.array(symbol)
        gap = np.abs(factor**elapsed / factor.cumprod(axis=1) - 1)
        if gap.max() > DRIFT:
            place, what, at = next(offenders(inputs, symbol, gap == gap.max()))
            yield CheckWarning(
                place,
                f"{what} differs from earlier years, and (22) applies it from the base year on: in "
                f"{inputs.years[at[1]]} new equipment's productivity is {gap.max():.0%} off the compounded "
                "rates. Use one rate for all years to avoid this.",
            )


def _base_value_added(inputs: Inputs) -> float:
    """Value added as (37) defines it, at base-year output and the first year's coefficients."""
    x0 = inputs.array("x0")
    cost = inputs.array("a")[:, :, 0].sum(axis=0) + inputs.array("q_MI")[:, 0]
    return float((1 - cost[: len(x0)]) @ x0)


def value_added_has_its_base(inputs: Inputs) -> Iterator[Problem]:
    """Goal P divides by y0, so GDP on another definition would pass for growth in productivity."""
    y0, implied = inputs["y0"], _base_value_added(inputs)
    if abs(shift := implied / y0 - 1) > DRIFT:
        yield CheckWarning(
            inputs.place("y0"),
            f"y0 is {show(y0)}, but value added by x0, a and q_MI is {show(implied)}, which by itself moves "
            f"goal P by {shift:+.2f}. Unless you changed a or q_MI on purpose, make them agree.",
        )


def employment_has_a_base(inputs: Inputs) -> Iterator[Problem]:
    if not inputs.array("l0").sum() > 0:
        place = inputs.place("l0", inputs.sets["industries"][0])
        yield Problem(place, "l0 is 0 in every sector, and goal P divides by its total. Give employment.")


def units_agree(inputs: Inputs) -> Iterator[Problem]:
    """Figures on different sheets that measure much the same thing must be of one size."""
    industries, programmes = list(inputs.sets["industries"]), list(inputs.sets["programmes"])
    n, first = len(industries), inputs.years[0]
    x0, employment = inputs.array("x0"), inputs.array("l0").sum()
    pairs: list[tuple[str, Label | tuple[Label, ...], float, float, str]] = [
        ("y0", (), inputs["y0"], _base_value_added(inputs), "value added by x0, a and q_MI"),
        ("w0", industries[0], inputs.array("w0").sum(), x0.sum(), "total x0"),
        ("ls_star", first, inputs.array("ls_star")[0], employment, "total l0"),
        ("l_star", first, inputs.array("l_star")[0], employment, "total l0"),
        ("l0", industries[0], employment, (x0 / inputs.array("mu0")[:n]).sum(), "x0 over mu0"),
    ]
    if programmes:
        capacity = inputs["w0"][programmes].sum()
        pairs.append(("w_star", (programmes[0], first), inputs.array("w_star")[:, 0].sum(), capacity, "w0"))
    for symbol, index, value, expected, basis in pairs:
        if units_differ(value, expected):
            text = f"{symbol} comes to {show(value)}, but {basis} to {show(expected)}."
            yield Problem(inputs.place(symbol, index), f"{text} Put both in the units on sheet About.")


def margins_and_goods(inputs: Inputs) -> dict[str, tuple[Array, float]]:
    """For q_CT and q_ET: the base year's margins by trade sector, and the goods that carry them."""
    industries, p = inputs.sets["industries"], inputs.array
    goods, trade = (np.isin(industries, inputs.sets[name]) for name in ("goods", "trade"))
    consumed = (1 + p("q_MC")[:, 0]) * p("c0")
    return {"q_CT": (p("c0")[trade], consumed[goods].sum()), "q_ET": (p("e0")[trade], p("e0")[goods].sum())}


def base_year_agrees(inputs: Inputs) -> Iterator[Problem]:
    """No equation ties these base-year figures to their coefficients, so an error would bend the plan."""
    industries, p = inputs.sets["industries"], inputs.array
    trade = [industries.index(i) for i in inputs.sets["trade"]]
    x0, everywhere = p("x0"), range(len(industries))
    (_, consumed), (_, exported) = margins_and_goods(inputs).values()
    used = (p("a") + p("d"))[:, : len(x0), 0] @ x0
    uses = p("c0") + p("e0") + p("io_star")[:, 0] + p("r_star")[:, 0] + used
    pairs = [
        ("x0", everywhere, uses, "the sum of its uses in (1), without expansion,"),
        ("w0", everywhere, x0, "x0"),
        ("l0", everywhere, x0 / p("mu0")[: len(x0)], "x0 over mu0"),
        ("c0", trade, p("q_CT")[:, 0] * consumed, "q_CT times the goods consumed"),
        ("e0", trade, p("q_ET")[:, 0] * exported, "q_ET times the goods exported"),
    ]
    for symbol, positions, values, basis in pairs:
        for n, expected in zip(positions, values.tolist(), strict=True):
            sector, given = industries[n], float(p(symbol)[n])
            if given > FAR_APART * expected or expected > FAR_APART * given:
                text = f"{symbol} for {sector} is {show(given)}, but {basis} is {show(expected)}."
                yield CheckWarning(inputs.place(symbol, sector), f"{text} Check both.")


CHECKS = (
    goals_are_complete,
    paper_goals_keep_their_sense,
    limits_fit_a_linear_programme,
    priorities_differ,
    programmes_have_no_coefficients,
    value_added_is_positive,
    abatement_is_within_emission,
    one_unit_per_goal,
    emission_goals_have_pollutants,
    progress_is_steady,
    value_added_has_its_base,
    employment_has_a_base,
    units_agree,
    base_year_agrees,
)
