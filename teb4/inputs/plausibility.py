"""Figures that the model can use, but that look like per cent or like another unit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from multisector.inputs import Inputs
from multisector.inputs.checks import offenders
from multisector.inputs.plausibility import FAST, PerCent, other_unit, per_cent
from multisector.inputs.schema import Check, CheckWarning
from multisector.support.errors import Problem
from multisector.support.numbers import show
from teb4.inputs.data_checks import FAR_APART, margins_and_goods


def given_series_fit_the_base_year(inputs: Inputs) -> Iterator[Problem]:
    output = inputs.array("x0").sum()
    for symbol in ("io_star", "mo_star", "r_star"):
        yield from other_unit(inputs, symbol, output, "total x0")
    capacity = inputs["w0"][list(inputs.sets["programmes"])].sum()
    yield from other_unit(inputs, "w_star", capacity, "w0", or_smaller=True)
    for symbol in ("ls_star", "l_star"):
        yield from other_unit(inputs, symbol, inputs.array("l0").sum(), "total l0", or_smaller=True)


def competing_imports_fit_consumption(inputs: Inputs) -> Iterator[Problem]:
    """q_MC is rightly large for a product that is hardly made at home, so its size alone shows nothing."""
    q, c0 = inputs.array("q_MC"), inputs.array("c0")
    for place, what, at in offenders(inputs, "q_MC", (q > 1) & (q * c0[:, None] > c0.sum())):
        text = f"{what} is {show(q[at])}, so these imports exceed all consumption c0 of domestic products."
        yield CheckWarning(place, f"{text} If you mean {show(q[at])} per cent, type {show(q[at] / 100)}.")


def margins_fit_the_base_year(inputs: Inputs) -> Iterator[Problem]:
    """Where few goods are made at home, trade can earn more than they are worth. The base year shows it."""
    for symbol, (margins, goods) in margins_and_goods(inputs).items():
        observed = margins / goods if goods > 0 else 0 * margins
        yield from per_cent(inputs, symbol, np.maximum(FAR_APART * observed, 1)[:, None])


PLAUSIBILITY_CHECKS: tuple[Check, ...] = (
    PerCent(FAST, ("lambda_D", "lambda_E")),
    margins_fit_the_base_year,
    PerCent(1, ("q_MN", "d")),
    PerCent(4, ("q_MD", "q_MK")),  # a small country may import more capital goods than it makes
    competing_imports_fit_consumption,
    given_series_fit_the_base_year,
)
