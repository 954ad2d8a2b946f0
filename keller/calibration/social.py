"""Households, taxes and transfers from a social accounting matrix, in the terms of the Total Accounts.

The model has no enterprises that own capital. What they earn goes to those whom they pay, and what they keep
to a household that saves all of its income, like the paper's funds.
"""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from keller.calibration import names as n
from keller.calibration.satellite import pay_classes
from keller.calibration.total_accounts import PRIVATE, TotalAccounts
from multisector.accounts.calibration import Satellite, lines, per
from multisector.accounts.social import GOVERNMENT, SAVING, WORLD, SocialAccounts, budgets, of_kind
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

HIGHEST_RATE = 0.6
"""Of a direct tax on the income from labour and capital. Above it, the tax must fall on transfers too."""
_PLACE = "the social accounting matrix"
_FACTORS = list(n.FACTORS.values())


class Incomes:
    """Who supplies labour and capital, pays the taxes on them and saves. Raises InputError.

    Attributes:
        groups: The private households, as `checked_households` gives them.
        yields: By factor, the taxes that firms pay on it.
    """

    def __init__(self, social: SocialAccounts, extra: Satellite, unit: str) -> None:
        self.social, self.unit, self.notes = social, unit, list[Problem]()
        self.budgets = budgets(social)
        if len(idle := self.budgets.index[self.budgets["spending"] <= 0]):
            text = f"the households {listing(idle)} buy nothing. Merge them with others in the file."
            raise InputError(Problem(_PLACE, text))
        self.agents = {home: home.replace(";", ",") for home in self.budgets.index}
        self.agents |= {SAVING: n.ENTERPRISES, GOVERNMENT: n.GOVERNMENT, WORLD: n.WORLD}
        transfers, firms = social.transfers, of_kind(social, "enterprises")
        earned = social.factor_payments.sum(axis="columns")
        classes, taxes = _classes(social, extra), social.direct_taxes[earned.index]
        self.yields = taxes @ classes

        # Factors' income from abroad is no supply to firms at home, and ends up in the lump sums.
        paid = transfers[earned.index]
        supplies = (paid * per(earned - taxes, paid.sum())) @ classes
        kept, due = supplies.loc[firms].sum(), social.direct_taxes[firms].sum()
        profit_tax = min(due, HIGHEST_RATE * max(kept[n.CAPITAL], 0))
        self._lump_sum(due - profit_tax + social.direct_taxes[WORLD], [*firms, WORLD])
        self.yields[n.CAPITAL] += profit_tax
        kept[n.CAPITAL] -= profit_tax
        payouts = transfers.loc[list(self.agents), firms].sum(axis="columns").clip(lower=0)
        shares = pd.DataFrame(
            per(payouts, payouts.sum())[:, None] * kept.to_numpy(), payouts.index, kept.index
        )
        self.supplies = (supplies.loc[list(self.agents)] + shares).rename(self.agents)

        saved = transfers.loc[SAVING]
        self.saving = saved[list(self.agents)].rename(self.agents)
        self.saving[n.ENTERPRISES] = saved[[*firms, *earned.index]].sum()
        homes = list(self.agents.values())[:-2]
        if (retained := self.saving[n.ENTERPRISES]) <= 0:
            for amounts in (self.saving, self.supplies):
                amounts.loc[n.GOVERNMENT] += amounts.loc[n.ENTERPRISES]
                amounts.loc[n.ENTERPRISES] = 0.0
            homes.pop()
        if retained < 0:
            text = f"enterprises' saving of {show(retained)} {unit}. It counts as the government's."
            self.notes.append(Problem("the table", text))
        self.groups = pd.DataFrame({"group": None}, index=homes)

    def _lump_sum(self, amount: float, payers: list[str]) -> None:
        if amount:
            names = listing(name for name in payers if self.social.direct_taxes[name])
            text = f"direct taxes of {show(amount)} {self.unit} on {names} that factor income cannot bear."
            self.notes.append(Problem("the table", f"{text} They count as lump-sum taxes."))

    def split(self, accounts: TotalAccounts, rates: Mapping[str, float]) -> list[pd.DataFrame]:
        """`e`, `tax` and `excise`, with a row for each household. `rates` are those that the user gave."""
        homes, made = self.budgets.index, accounts.made
        spending = self.social.spending.T.rename(self.agents)
        bought = spending[made].clip(lower=0)
        bought[n.COMPLEMENTARY] = spending.drop(columns=[*made, "product_taxes"]).sum(axis="columns")
        share = (bought * per(1, bought.sum())).reindex(self.groups.index, columns=accounts.value.columns)
        value, tax, excise = (
            pd.concat([block.drop(PRIVATE), share.fillna(0) * block.loc[PRIVATE]])
            for block in (accounts.value, accounts.tax, accounts.excise)
        )
        # Each group pays the taxes on products that the matrix gives it, on what it buys.
        basket = value.loc[spending.index]
        rest = spending.sum(axis="columns") - (basket + tax.loc[spending.index]).sum(axis="columns")
        rest -= rest.sum() * spending.sum(axis="columns") / spending.to_numpy().sum()
        tax.loc[spending.index] += basket.mul(per(rest, basket.sum(axis="columns")), axis="index")

        owners = [*self.groups.index, n.GOVERNMENT, n.WORLD]
        owned = self.supplies.loc[owners].clip(lower=0).assign(**{n.SELF_EMPLOYED: lambda x: x[n.CAPITAL]})
        # What the satellite gives a factor that the matrix lacks is shared like all other factor income.
        owned = owned.apply(lambda column: column if column.any() else owned.sum(axis="columns"))
        value.loc[owners, _FACTORS] = (owned / owned.sum() * accounts.value.loc[PRIVATE, _FACTORS])[_FACTORS]
        for home in homes:
            supplied, due = -value.loc[self.agents[home], _FACTORS], self.social.direct_taxes[home]
            rate = per(due, supplied.sum())
            if abs(due) > HIGHEST_RATE * supplied.sum():
                rate = per(due, self.budgets.loc[home, "income"])
                self._lump_sum(due - rate * supplied.sum(), [home])
            tax.loc[self.agents[home], _FACTORS] = supplied * [rates.get(name, rate) for name in n.FACTORS]

        # The world's saving also makes up for what the table's repairs added to imports or exports.
        transfers = self.social.transfers
        abroad = (
            transfers.loc[WORLD].sum() - transfers[WORLD].drop(SAVING).sum() - self.social.direct_taxes[WORLD]
        )
        saving = self.saving[owners].copy()
        saving[n.WORLD] = abroad
        replaced = accounts.value.loc[PRIVATE, n.CAPITAL_GOODS] - saving.sum()
        capital = owned.loc[self.groups.index, n.CAPITAL]
        capital = capital if capital.any() else capital + 1
        saving[capital.index] += replaced * capital / capital.sum()
        value.loc[owners, n.CAPITAL_GOODS] += saving
        value, tax = (block.where(block.abs() > 1e-4 * accounts.noise, 0.0) for block in (value, tax))
        return [value + tax, tax, excise + 0.0]

    def yield_shares(self, e: pd.DataFrame) -> tuple[pd.Series, str]:
        outlays = self.social.transfers.loc[self.budgets.index, GOVERNMENT].rename(self.agents).clip(lower=0)
        outlays[n.GOVERNMENT] = e.get(n.PUBLIC_GOODS, pd.Series()).get(n.GOVERNMENT, 0.0)
        outlays = outlays if outlays.any() else self.budgets["income"].rename(self.agents)
        shares = (outlays / outlays.sum()).reindex(e.index, fill_value=0.0)
        return shares, "assumption: public goods and the government's transfers to households change evenly"


def _classes(social: SocialAccounts, extra: Satellite) -> pd.DataFrame:
    """The share of each of the matrix's factors that counts as each of the model's."""
    classes = pd.DataFrame(0.0, social.factor_payments.index, _FACTORS)
    classes.loc[of_kind(social, "capital"), n.CAPITAL] = 1.0
    if (told := pay_classes(social)) and not {"low_paid", "high_paid"} & set(extra.given):
        for account, name in told.items():
            classes.loc[account, n.FACTORS[name]] = 1.0
    elif labour := of_kind(social, "labour"):
        pay = extra["compensation"].clip(min=0)
        low, high = (float(per(pay @ extra[name], pay.sum())) for name in ("low_paid", "high_paid"))
        classes.loc[labour, list(n.EMPLOYEES)] = [low, max(1 - low - high, 0), high]
    return classes


def sources(data: str, extra: Satellite, rates: Mapping[str, float]) -> dict[str, str]:
    """Those that differ from a table's without a matrix."""
    factors = extra.source("compensation", "self_employed", "depreciation", "low_paid", "high_paid")
    given = ", ".join(f"{name} {rate:.0%}" for name, rate in rates.items())
    return {
        "e": lines(
            f"{data}, with each household's income, spending and saving",
            factors,
            "assumption: enterprises' capital income goes to those whom they pay; re-exports are left out",
        ),
        "tax": lines(
            f"{data}, for the yield of each tax and each household's direct taxes",
            "assumption: a household pays one rate on all of its income from labour and capital, and all "
            "firms pay the same rate on a factor",
            extra.source("vat"),
            f"assumption: in place of the data, the rates are {given}" if rates else "",
        ),
        "lump_sum": f"{data}, for transfers received less those paid, and factor income from abroad",
    }
