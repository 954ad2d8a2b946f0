"""What NESSY asks of its tables of nature, restoration and air cleaning."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.inputs.checks import offenders
from multisector.inputs.schema import CheckWarning
from multisector.support.errors import Problem
from multisector.support.labels import listing
from multisector.support.numbers import show
from nessy.inputs.symbols import CES, FIXED, FLOW, LINEAR, D, G, P

ROUNDING = 1e-6
"""By how much shares may miss a sum of 1."""
LASTING = 1 - 1e-9
"""A disturbance of which this much is left after a year does not die away."""


def _transition(inputs: Inputs) -> Array:
    """What a year without loads makes of R - Rbar, for the stocks of all districts in one matrix."""
    stocks = inputs.array("kind") != FLOW
    Q, moves = inputs.array("Q")[:, stocks][:, :, stocks], inputs.array("migration")[..., stocks]
    districts, same = np.eye(len(Q)), np.eye(stocks.sum())
    net = moves.transpose(1, 0, 2) - districts[..., None] * moves.sum(axis=1)[:, None]
    change = np.einsum("de,dpq->dpeq", districts, Q) + np.einsum("dep,pq->dpeq", net, same)
    size = len(districts) * len(same)
    return np.eye(size) + change.reshape(size, size)


def nature_returns_to_rest(inputs: Inputs) -> Iterator[Problem]:
    if not (stocks := inputs.sets["stocks"]):
        return
    roots, vectors = np.linalg.eig(_transition(inputs))
    lasting = np.flatnonzero(np.abs(roots) >= LASTING)
    if not lasting.size:
        return
    worst = lasting[np.abs(roots[lasting]).argmax()]
    # Participation factors point to the stock that causes a root, and not to one that it only spills into.
    cause = np.abs(vectors * np.linalg.pinv(vectors).T)
    at = [divmod(int(cause[:, n].argmax()), len(stocks)) for n in (worst, *lasting)]
    names = listing(dict.fromkeys(stocks[p] for _, p in at))
    district, indicator = inputs.sets[D][at[0][0]], stocks[at[0][1]]
    factor = float(abs(roots[worst]))
    fate = f"grows by a factor of {show(factor)} a year" if factor > 1 + ROUNDING else "stays for ever"
    yield CheckWarning(
        inputs.place("Q", (district, indicator, indicator)),
        f"under this Q nature would not return to its undisturbed state: a disturbance of {names} {fate}. "
        "Unless you mean that, put its diagonal between -1 and 0, and let it outweigh the rest of the row.",
    )


def self_restoration_does_not_overshoot(inputs: Inputs) -> Iterator[Problem]:
    Q = inputs.array("Q")
    for place, what, at in offenders(inputs, "Q", np.eye(Q.shape[1], dtype=bool) & (Q < -1)):
        text = f"{what} is {show(Q[at])}, so a year closes more than the whole gap and the stock swings."
        yield CheckWarning(place, f"{text} For 10 per cent a year type -0.1.")


def flows_have_no_memory(inputs: Inputs) -> Iterator[Problem]:
    flow = inputs.array("kind") == FLOW
    for place, what, _ in offenders(inputs, "Q", (flow[:, None] | flow) & (inputs.array("Q") != 0)):
        text = f"{what} involves a {FLOW}, but Q links only stocks."
        yield Problem(place, f"{text} Empty the cell, or change the indicator's kind.")


def migration_shares_fit(inputs: Inputs) -> Iterator[Problem]:
    moves = inputs.array("migration")
    own = np.eye(len(moves), dtype=bool)[..., None]
    for place, what, _ in offenders(inputs, "migration", own & (moves > 0)):
        yield Problem(place, f"{what} moves within one district. Empty the cell: what does not move stays.")
    total = np.where(own, 0, moves).sum(axis=1)
    for d, p in np.argwhere(total > 1 + ROUNDING):
        text = f"the shares of {inputs.sets[P][p]} that leave {inputs.sets[D][d]} sum to {show(total[d, p])}."
        place = inputs.places_of("migration")[d, moves[d, :, p].argmax(), p]
        yield Problem(place, f"{text} Make them sum to 1 at most.")


def population_is_given(inputs: Inputs) -> Iterator[Problem]:
    loaded = inputs.array("EN").any(axis=1) & ~inputs.filled("N_set").any(axis=1)
    for place, what, _ in offenders(inputs, "N0", loaded):
        yield CheckWarning(place, f"{what} is 0, so the load EN has no effect. Give the population.")


def restoration_is_staffed(inputs: Inputs) -> Iterator[Problem]:
    form = inputs.array("form_z")
    needs = (form == FIXED) | ((form != LINEAR) & (inputs.array("beta_z") > 0))
    has_assets = (inputs.array("Kz0") > 0) | inputs.filled("Iz_set").any(axis=2)
    for place, what, _ in offenders(inputs, "Lz0", needs & has_assets & ~inputs.filled("Lz_set").any(axis=2)):
        text = f"{what} is 0 and stays so, but the function of this restoration sector needs labour."
        yield CheckWarning(place, f"{text} Give Lz0 or Lz_set.")


def ces_has_both_factors(inputs: Inputs) -> Iterator[Problem]:
    """With es_z below 1 the function divides by its factors."""
    lacking = (inputs.array("Kz0") == 0) | ~inputs.filled("Lz_set").all(axis=2)
    divides = (inputs.array("form_z") == CES) & (inputs.array("es_z") < 1)
    for place, what, _ in offenders(inputs, "form_z", divides & lacking):
        text = f"{what} is {CES}, which needs assets and labour in every year."
        yield Problem(place, f"{text} Make Kz0 and its labour positive, or choose another form.")


def restoration_functions_have_a_value(inputs: Inputs) -> Iterator[Problem]:
    """CES divides by alpha_z + beta_z, and a power of 0 would restore nature without any assets."""
    form, alpha = inputs.array("form_z"), inputs.array("alpha_z")
    idle = (form != FIXED) & (alpha + inputs.array("beta_z") == 0)
    for place, what, _ in offenders(inputs, "alpha_z", idle):
        text = f"{what} and its beta_z are both 0, so restoration depends on neither assets nor labour."
        yield Problem(place, f"{text} Raise one of them.")


def growth_has_a_start(inputs: Inputs) -> Iterator[Problem]:
    """Growth from nothing gives nothing, which is seldom what was meant."""
    for symbol in ("Iz", "Lz"):
        growth = inputs.array(f"g_{symbol}")
        idle = ~inputs.filled(f"{symbol}_set").any(axis=2, keepdims=True) & (growth > 0)
        for place, what, _ in offenders(inputs, f"g_{symbol}", idle):
            text = f"{what} has no effect, since the level is 0 in every year."
            yield CheckWarning(place, f"{text} Give {symbol}0, or a first level in {symbol}_set.")
            break


def groups_have_members(inputs: Inputs) -> Iterator[Problem]:
    members = set(inputs.array("group_of"))
    for group in (group for group in inputs.sets[G] if group not in members):
        text = f"no sector is in group {group}, so its air cleaning has no effect. Name it in group_of."
        yield CheckWarning(inputs.place("group_meaning", group), text)


def household_curves_have_begun(inputs: Inputs) -> Iterator[Problem]:
    if inputs.array("g1").any() and inputs["t_EC"] > inputs["base_year"]:
        text = f"t_EC is {inputs['t_EC']}, and the households' curves have no value before it."
        yield Problem(inputs.place("t_EC"), f"{text} Make it base_year ({inputs['base_year']}) or earlier.")


NATURE_CHECKS = (
    nature_returns_to_rest,
    self_restoration_does_not_overshoot,
    flows_have_no_memory,
    migration_shares_fit,
    population_is_given,
    restoration_is_staffed,
    ces_has_both_factors,
    restoration_functions_have_a_value,
    growth_has_a_start,
    groups_have_members,
    household_curves_have_begun,
)
