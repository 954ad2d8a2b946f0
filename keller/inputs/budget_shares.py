"""The shares m of an agent's goods in its tree: a firm's cost shares, a household's marginal shares."""

from __future__ import annotations

import numpy as np

from keller.inputs.accounts import Accounts
from keller.inputs.trees import Nest
from multisector.inputs import Array
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

ROUNDING = 1e-6
"""By how much marginal budget shares may miss a sum of 1."""


def cost_shares(accounts: Accounts, a: int, tree: Nest) -> Array:
    """Raises InputError if the firm buys a good that its tree lacks."""
    costs = np.maximum(accounts["e"][a], 0)
    if (lacking := (costs > 0) & ~_holds(accounts, tree)).any():
        raise InputError(_outside(accounts, a, tree, lacking, ""))
    return costs / costs.sum()


def marginal_shares(accounts: Accounts, a: int, tree: Nest, c: Array) -> Array:
    """Budget shares c times income elasticities. Raises InputError unless they are shares with sum 1."""
    eta, inside = accounts["eta"][a], _holds(accounts, tree)
    blank, m = np.isnan(eta), np.nan_to_num(eta) * c
    problems = []
    if (lacking := (c > 0) & ~inside & blank).any():
        problems.append(_outside(accounts, a, tree, lacking, " For a fixed purchase, make eta 0."))
    for n in np.flatnonzero((m != 0) & ~inside).tolist():
        text = f"is {show(eta[n])}, but the tree {tree.name} lacks that good, so the trade is fixed."
        problems.append(accounts.problem("eta", a, n, f"{text} Put it in the tree, or make eta 0."))
    for n in np.flatnonzero((c < 0) & inside & blank).tolist():
        text = f"is blank, but that supply is in the tree {tree.name}."
        problems.append(accounts.problem("eta", a, n, f"{text} Make it negative, or 0 for a fixed supply."))
    for n in np.flatnonzero((m < 0) & inside).tolist():
        rule = "A CES tree has no inferior goods: make it 0 or more."
        rule = rule if c[n] > 0 else "A supply falls as income rises: make it 0 or less."
        problems.append(accounts.problem("eta", a, n, f"is {show(eta[n])}. {rule}"))
    if problems:
        raise InputError(problems)
    free, total = np.where(blank & (c > 0), c, 0), m.sum()
    if free.any() and total < 1 - ROUNDING:
        return m + (1 - total) * free / free.sum()
    if not free.any() and abs(total - 1) <= ROUNDING:
        return m / total
    text = f"the income elasticities eta of {accounts.agents[a]}{accounts.when} do not add up: weighted by "
    text += f"budget shares they sum to {total:.8g}"
    if free.any():
        text += ", which leaves nothing for the blank ones. Bring that sum below 1."
    else:
        divide = f"Divide them all by {total:.8g}, or leave" if total else "Leave"
        text += f", not 1. {divide} those of some purchases blank, to take up the rest."
    raise InputError(Problem(accounts.place("eta", a, int(np.argmax(m))), text))


def _holds(accounts: Accounts, tree: Nest) -> Array:
    goods = set(tree.goods())
    return np.array([good in goods for good in accounts.goods])


def _outside(accounts: Accounts, a: int, tree: Nest, lacking: Array, more: str) -> Problem:
    goods = listing(accounts.goods[n] for n in np.flatnonzero(lacking))
    text = f"{accounts.agents[a]} buys {goods}, which its tree {tree.name} lacks."
    return Problem(accounts.place("tree", a), f'{text} Add that, or "other goods", to a nest.{more}')
