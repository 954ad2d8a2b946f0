"""Private households: their split into groups, and their income elasticities."""

from __future__ import annotations

import numpy as np
import pandas as pd

from keller.calibration import names as n
from keller.calibration.total_accounts import PRIVATE, TotalAccounts
from multisector.accounts.calibration import per
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

LABOUR_ETA = {**dict.fromkeys(n.EMPLOYEES, -0.2), n.SELF_EMPLOYED: -0.1}
SAVING_ETA = 2.0
MOST_SAVED = 0.6
"""Of extra income. It limits SAVING_ETA for a household that saves much."""
_NOT_CONSUMED = [n.CAPITAL_GOODS, *n.FACTORS.values()]
_ROUNDS = 200


def shares(accounts: TotalAccounts, groups: pd.DataFrame) -> pd.DataFrame:
    """Each group's share of what all households trade of each good. Raises InputError."""
    e = accounts.e.loc[PRIVATE]
    share = pd.DataFrame(0.0, groups.index, e.index)
    for name, good in n.FACTORS.items():
        share[good] = groups[name] / groups[name].sum()
    income = e.sum() * groups["transfers"] / groups["transfers"].sum() - share @ e
    if (income <= 0).any():
        text = f"no income is left for {listing(income.index[income <= 0])}. Give each a part of some income."
        raise InputError(Problem("households", text))

    funds = groups["saving"] == 1
    wish = (income * groups["saving"]).mask(funds, 0)
    left = e[n.CAPITAL_GOODS] - income[funds].sum()
    saved = income.where(funds, per(wish, wish.sum()) * left)
    if not wish.any() or (saved >= income)[~funds].any() or (left < 0 and funds.any()):
        text = "saving cannot be scaled to the table's total. Bring the households' rates closer together."
        raise InputError(Problem("households", text))
    share[n.CAPITAL_GOODS] = saved / e[n.CAPITAL_GOODS] if e[n.CAPITAL_GOODS] else 0.0

    # Engel curves give the pattern, and scaling rows and columns in turn makes it fit budgets and markets.
    bought, budget = e.drop(_NOT_CONSUMED), (income - saved).to_numpy()
    eta = _product_eta(accounts)[bought.index].to_numpy()
    baskets = groups["affluence"].to_numpy()[:, None] ** (eta - 1) * bought.to_numpy()
    for _ in range(_ROUNDS):
        baskets *= per(budget, baskets.sum(axis=1))[:, None]
        baskets *= per(bought, baskets.sum(axis=0))
    share[bought.index] = per(baskets, bought)
    return share


def income_elasticities(accounts: TotalAccounts, e: pd.DataFrame) -> pd.DataFrame:
    """The paper's for labour and saving. Those of products keep their ratios and take up the rest.

    `e` is at marginal prices. Products whose ratio is 1 are left blank, which stands for the same value and
    keeps the sum right when a user changes another.
    """
    nu = e.clip(lower=0).sum(axis="columns")
    c = e.div(nu, axis="index")
    eta = pd.DataFrame(np.nan, e.index, e.columns)
    for good, value in LABOUR_ETA.items():
        eta[good] = value
    saving = c[n.CAPITAL_GOODS].where(c[n.CAPITAL_GOODS] > 0)
    eta[n.CAPITAL_GOODS] = (MOST_SAVED / saving).clip(upper=SAVING_ETA)
    pattern = _product_eta(accounts).drop(_NOT_CONSUMED)
    weight = c[pattern.index] @ pattern
    eta[pattern.index] = np.outer(per(1 - (c * eta).sum(axis="columns"), weight), pattern)
    eta[pattern.index[pattern == 1]] = np.nan
    eta.loc[weight == 0, n.CAPITAL_GOODS] = np.nan
    return eta.where(e != 0)


def _product_eta(accounts: TotalAccounts) -> pd.Series:
    return accounts.by_sector.loc[accounts.made, "eta"].reindex(accounts.value.columns, fill_value=1.0)
