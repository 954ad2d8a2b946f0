"""Telling a supply or use table, which no model can take, from a symmetric one."""

from __future__ import annotations

import re

import numpy as np

from multisector.importer import words
from multisector.importer.accounts import Accounts
from multisector.importer.grid import close
from multisector.importer.margins import Line, Margin
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

SYMMETRIC_ONLY = (
    "The models need a symmetric input-output table, product by product or industry by industry, "
    "which offices publish beside their supply and use tables."
)


def refuse_asymmetric(accounts: Accounts) -> None:
    """Refuse a supply or use table that happens to be square."""
    block, names = accounts.block, np.array(list(accounts.block.sectors))
    flows, supply, sales = accounts.flows, accounts.supply, accounts.sales
    own = np.diag(flows) > 0.5 * flows.sum(axis=0)
    if (
        np.trace(flows) > 0.75 * flows.sum()
        and not accounts.has_value_added
        and not accounts.columns.having("households")
    ):
        fault = f"this is a supply table: no value added, and {listing(names[own])} mainly on the diagonal."
        raise InputError(Problem(block.place, f"{fault} {SYMMETRIC_ONLY}"))
    strays = [_strays(margin) for margin in (accounts.rows, accounts.columns)]
    if accounts.columns.having("households", "exports") and len(strays[0]) != len(strays[1]):
        fault = (
            "rows and columns are not the same sectors, as in a supply or use table. "
            f"These have no counterpart: {listing([*strays[0], *strays[1]])}."
        )
        remedy = "If they are no sectors, say what they are with --map, as in ignore=..."
        raise InputError(Problem(block.place, f"{fault} {SYMMETRIC_ONLY} {remedy}"))
    off = np.abs(sales - supply) > 0.01 * np.abs(supply) + 1e-5 * supply.sum()
    stated = any(close(sales, line.values) for line in accounts.columns.having("total", "output"))
    products = [
        any(t.startswith("CPA") for t in side.labels(side.lines[0])) for side in (block.rows, block.columns)
    ]
    same_sum = abs(sales.sum() - supply.sum()) < 1e-4 * supply.sum()
    if off.sum() >= max(3, len(off) / 3) and ((stated and same_sum) or products == [True, False]):
        fault = (
            "this looks like a use table, with products in rows and industries in columns: "
            f"the uses of the product differ from the output of the industry for {listing(names[off])}."
        )
        remedy = "If it is one, and only out of balance, say so with --map kind=domestic or kind=total."
        raise InputError(Problem(block.place, f"{fault} {SYMMETRIC_ONLY} {remedy}"))


def _strays(margin: Margin) -> list[Line]:
    """Nameless lines that stand among the sectors, or next to them with a code like theirs."""
    side = margin.side

    def shapes(line: int) -> set[str]:
        codes = (words.code_and_name(label)[0] for label in side.labels(line))
        return {
            re.sub(r"\d", "0", re.sub(r"[A-Z]", "A", code)) for code in codes if code and not code.isdigit()
        }

    usual = set().union(*map(shapes, side.lines))
    lines = [line for line in margin.having(None) if line.values.any()]
    ends = min((line.at for line in margin.lines if line.role and line.at > side.span[-1]), default=0)
    return [x for x in lines if x.at in side.span or (x.at < ends and shapes(x.at) & usual)]
