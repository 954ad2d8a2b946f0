"""The household groups and direct taxes of an economy workbook, in the terms of the Total Accounts."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from keller.calibration import names as n
from keller.calibration.social import HIGHEST_RATE
from keller.calibration.total_accounts import PRIVATE, TotalAccounts
from multisector.accounts.calibration import Satellite, lines, per
from multisector.accounts.economy import Economy
from multisector.accounts.economy_households import INCOME_SHARES
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

FIRM_TAXES = {"employers": "payroll_taxes", "profits": "profit_taxes"}
"""By tax rate, the yield that takes its place."""
_FACTORS = list(n.FACTORS.values())


def firm_yields(economy: Economy, extra: Satellite) -> pd.Series:
    """By factor, the taxes that firms pay on it; NaN where they are not known."""
    pay = extra["compensation"].clip(min=0)
    low, high = (float(per(pay @ extra[name], pay.sum())) for name in ("low_paid", "high_paid"))
    payroll, profit = (float(economy.inputs.array(symbol)) for symbol in FIRM_TAXES.values())
    classes = pd.Series([low, max(1 - low - high, 0), high], n.EMPLOYEES)
    return pd.concat([payroll * classes, pd.Series({n.CAPITAL: profit})])


def names(economy: Economy) -> pd.DataFrame:
    """As `checked_households` gives them."""
    return pd.DataFrame({"group": None}, index=[h.replace(";", ",") for h in economy["labour_share"].index])


def split(economy: Economy, accounts: TotalAccounts, rates: Mapping[str, float]) -> list[pd.DataFrame]:
    """`e`, `tax` and `excise`, with a row for each group. `rates` are those that the user gave.

    Spending and earnings follow the groups' shares. Saving beyond their rates is that of firms, the state and
    the world, and goes with capital income. Transfers are what is left.
    """
    homes, total = names(economy).index, accounts.e.loc[PRIVATE]
    labour, capital, _ = (economy[s].to_numpy() / economy[s].sum() for s in INCOME_SHARES)
    bought = economy.inputs.array("spending_share").T
    share = pd.DataFrame(per(bought, bought.sum(axis=0)), homes, accounts.table.sectors)[accounts.made]
    share = share.reindex(columns=total.index, fill_value=0.0)
    spent = share @ total
    if (spent <= 0).any():
        text = f"{listing(homes[spent <= 0])} buy nothing. Give each group a spending_share in some product."
        raise InputError(Problem("the economy, sheet Households", text))
    for good in share.columns[~share.any()].difference([n.CAPITAL_GOODS, *_FACTORS]):
        share[good] = spent / spent.sum()
    spent = share @ total
    for good in _FACTORS:
        in_surplus = good == n.CAPITAL or (good == n.SELF_EMPLOYED and not economy.knows("labour_income"))
        share[good] = capital if in_surplus else labour
    value, tax, excise = (
        pd.concat([block.drop(PRIVATE), share * block.loc[PRIVATE]]) + 0.0
        for block in (accounts.value, accounts.tax, accounts.excise)
    )
    rate = economy["saving_rate"].to_numpy()
    saved = spent * rate / (1 - rate)
    value.loc[homes, n.CAPITAL_GOODS] = saved + capital * (total[n.CAPITAL_GOODS] - saved.sum())
    if economy.knows("direct_taxes"):
        supplied = -value.loc[homes, _FACTORS]
        earned, due = supplied.sum(axis="columns"), economy["direct_taxes"].to_numpy()
        if (over := abs(due) > HIGHEST_RATE * earned).any():
            text = f"direct taxes above {HIGHEST_RATE:.0%} of earnings for {listing(homes[over])}."
            accounts.notes.append(Problem("the table", f"{text} The excess counts as a lump-sum tax."))
        rate = per(due, earned).clip(-HIGHEST_RATE, HIGHEST_RATE)
        for name, good in n.FACTORS.items():
            tax.loc[homes, good] = supplied[good] * rates.get(name, rate)
    return [value + tax, tax, excise]


def yield_shares(economy: Economy, lump_sum: pd.Series) -> tuple[pd.Series, str]:
    """Public goods and transfers change evenly, and the groups share the latter by `transfer_share`."""
    homes, share = names(economy).index, economy["transfer_share"].to_numpy()
    outlays = pd.Series(0.0, lump_sum.index)
    outlays[homes] = share / share.sum() * (max(lump_sum[homes].sum(), 0) if n.GOVERNMENT in lump_sum else 1)
    outlays = outlays.mask(outlays.index == n.GOVERNMENT, lump_sum)
    rule = "assumption: public goods and transfers change evenly"
    return outlays / outlays.sum(), lines(rule, economy.source("transfer_share"))


def source(economy: Economy) -> str:
    return lines(
        economy.source("spending_share", "labour_share", "capital_share", "saving_rate"),
        "assumption: saving beyond the groups' rates is shared like capital income",
    )
