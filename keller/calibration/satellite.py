"""What an input-output table does not hold: the satellite sheet, the user's figures, or else a default."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from keller.calibration.names import FACTORS, GROUPS
from multisector.accounts.calibration import Allowed, Satellite, label_problems, per, value_problems
from multisector.accounts.classification import GOODS, UTILITIES, Activities
from multisector.accounts.iotable import IOTable
from multisector.accounts.satellite import Form
from multisector.accounts.social import SocialAccounts, of_kind
from multisector.inputs.schema import NON_NEGATIVE, POSITIVE, SHARE, Range
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing, unknown

PAY, SELF_EMPLOYED_PAY, REPLACEMENT = 0.55, 0.2, 0.35
LOW_PAID, HIGH_PAID = 0.15, 0.5
COLUMNS: dict[str, Allowed] = {
    "role": tuple(GROUPS),
    **dict.fromkeys(("compensation", "self_employed", "depreciation"), NON_NEGATIVE),
    **dict.fromkeys(("low_paid", "high_paid", "vat"), SHARE),
    **dict.fromkeys(("excise_households", "excise_firms"), NON_NEGATIVE),
    "eta": POSITIVE,
}
HOUSEHOLD_COLUMNS: dict[str, Allowed] = {
    **dict.fromkeys((*FACTORS, "transfers"), NON_NEGATIVE),
    "saving": SHARE,
    "affluence": POSITIVE,
}
TAX_RATES = {"employers": 0.2, **dict.fromkeys(FACTORS, 0.25), "capital": 0.1, "profits": 0.15}
"""Shares of the market price. Firms pay `employers` and `profits`, and households the others."""
PRODUCT_RATES = {"vat", "excise_households", "excise_firms"}
"""Any of these columns replaces the rates by product of a social accounting matrix."""
_TAX_RATE = Range(0, 1, below=True)
_PAY_CLASSES = {
    "medium_paid": r"semi|medium|middle|secondary|^flab.*-[ms]$",
    "low_paid": r"unskill|\blow|uneducated|no (school|educ)|primary|^flab.*-[ru]?[np]$",
    "high_paid": r"skill|\bhigh|tertiary|^flab.*-[ru]?t$",
}


def complete(table: IOTable, given: pd.DataFrame | None, sources: Mapping[str, str]) -> Satellite:
    """Check the user's columns and supply the rest. Raises InputError."""
    given = pd.DataFrame(index=table.sectors) if given is None else given
    problems = label_problems(given, sources, table.sectors, COLUMNS)
    if problems := problems or [p for name in given for p in value_problems(given[name], COLUMNS[name])]:
        raise InputError(problems)
    extra = Satellite.of(table.sectors, given, sources, COLUMNS, assumed=["eta"])
    extra.default("role", "services", "every sector has the technology of services, and none sells energy")
    income = table.primary_inputs.loc["value_added"].to_numpy() - production_taxes(table)
    if table.value_added_parts is not None:
        known = table.value_added_parts.loc["compensation"].to_numpy()
        extra.default("compensation", known, f"{table.source}, {table.year}", "data")
    pay = extra.default("compensation", PAY * income.clip(0), f"employees cost {PAY:.0%} of value added")
    surplus = (income - pay).clip(0)
    if table.social_accounts:
        _from_matrix(extra, table.social_accounts, f"{table.source}, {table.year}")
    for name, share, what in (
        ("self_employed", SELF_EMPLOYED_PAY, "the labour of the self-employed"),
        ("depreciation", REPLACEMENT, "depreciation"),
    ):
        extra.default(name, share * surplus, f"{what} takes {share:.0%} of the gross surplus")
    low = extra.default("low_paid", LOW_PAID, f"the low-paid earn {LOW_PAID:.0%} of wages")
    high = extra.default("high_paid", HIGH_PAID, f"the high-paid earn {HIGH_PAID:.0%} of wages")
    if (over := low + high > 1 + 1e-12).any():
        where = listing(table.output.index[over])
        text = f"low_paid and high_paid come to more than 1 in {where}. Give both, as shares of wages."
        raise InputError(Problem("satellite", text))
    extra.default("vat", 1.0, "households pay one rate of tax on all products")
    extra.default("excise_households", 0.0, "households pay no excises")
    extra.default("excise_firms", 0.0, "firms pay no excises")
    extra.default("eta", 1.0, "all products have the same income elasticity")
    return extra


def _from_matrix(extra: Satellite, social: SocialAccounts, source: str) -> None:
    """The defaults under which incomes stay as a social accounting matrix has them."""
    extra.default("self_employed", 0.0, "the self-employed are in the matrix's labour or capital")
    extra.default("depreciation", 0.0, "capital income and saving are gross, as in the matrix")
    if not PRODUCT_RATES & set(extra.given):
        rule = f"{source}, for the tax on each product\nassumption: all buyers at home pay the same rate"
        extra.default("vat", 1.0, rule, "data")
    if told := pay_classes(social):
        pay = social.factor_payments.loc[list(told)].clip(lower=0)
        for name in ("low_paid", "high_paid"):
            accounts = [account for account in told if told[account] == name]
            rule = f"{source}\nassumption: {name} is {listing(accounts) or 'nobody'}"
            extra.default(name, per(pay.loc[accounts].sum(), pay.sum()), rule, "data")


def pay_classes(social: SocialAccounts) -> dict[str, str]:
    """For each labour account, whether it is low, medium or high-paid. Empty unless all their names tell."""
    told = {
        account: next((name for name, word in _PAY_CLASSES.items() if re.search(word, account.lower())), "")
        for account in of_kind(social, "labour")
    }
    return told if all(told.values()) else {}


def production_taxes(table: IOTable) -> np.ndarray:
    parts = table.value_added_parts
    return np.zeros(len(table.sectors)) if parts is None else parts.loc["production_taxes"].to_numpy()


def checked_rates(place: str, given: Mapping[str, float], names: Collection[str]) -> dict[str, float]:
    """The user's tax rates on labour and capital. Raises InputError."""
    texts = [unknown("tax rate", name, names) for name in given if name not in names]
    numbers = pd.to_numeric(pd.Series(given, dtype=object), errors="coerce").astype(float)
    wrong = numbers.index[numbers.isna() | _TAX_RATE.excludes(numbers)]
    texts += [f"{name} is {given[name]}. Give a share, {_TAX_RATE}: 0.25 is 25%." for name in wrong]
    if texts:
        raise InputError([Problem(place, text) for text in texts])
    return numbers.to_dict()


def checked_households(given: pd.DataFrame | None) -> pd.DataFrame:
    """The user's household groups with every column, or else one household. Raises InputError."""
    defaults = {"group": None, **dict.fromkeys(HOUSEHOLD_COLUMNS, 1.0), "saving": 0.1}
    if given is None:
        return pd.DataFrame(defaults, index=["Private households"])
    texts = [unknown("column", name, defaults) for name in given if name not in defaults]
    if missing := [name for name in (*FACTORS, "transfers") if name not in given]:
        texts.append(f"it lacks {listing(missing)}. Say how each is shared among the households.")
    for name in (name for name in given if name in HOUSEHOLD_COLUMNS):
        faults = [problem.text for problem in value_problems(given[name], HOUSEHOLD_COLUMNS[name])]
        if not faults and name != "saving" and not given[name].astype(float).any():
            faults = [f"no household has a share of {name}. Give one a weight above 0."]
        texts += faults
    if texts:
        raise InputError([Problem("households", text) for text in texts])
    filled = given.assign(**{name: value for name, value in defaults.items() if name not in given})
    return filled.astype(dict.fromkeys(HOUSEHOLD_COLUMNS, float)).rename(index=str)


def _propose(sectors: Activities) -> dict[str, pd.Series]:
    energy = sectors.mostly("fuel mining", "refining", "electricity", "gas")
    industry = sectors.mostly(*GOODS, *UTILITIES, "construction")
    return {"role": sectors.label("services", energy=energy, industry=industry)}


FORM = Form(
    {
        "role": "Sets the sector's tree, and which products are energy",
        "compensation": "Of employees, in {money}",
        "self_employed": "Their labour income, in {money}",
        "depreciation": "In {money}",
        "low_paid": "Share of the sector's wages: 0.15 is 15%",
        "high_paid": "Share of the sector's wages",
        "vat": "Rate on the sector's product: 0.2 is 20%",
        "excise_households": "Rate that households pay on the product",
        "excise_firms": "Rate that firms pay on the product",
        "eta": "Income elasticity of the product",
    },
    {"role": tuple(GROUPS)},
    _propose,
    without_imports="they do not compete with home products, and Import duty and the energy taxes miss them.",
)
