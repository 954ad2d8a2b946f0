"""The kind of each account of a social accounting matrix, by who pays it and whom it pays.

Labels only propose: an activity may be called Government services, and a commodity Land transport.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from multisector.importer.sam.matrix import Array, Matrix
from multisector.importer.sam.vocabulary import called
from multisector.importer.wording import words
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing, unknown
from multisector.support.numbers import show

Mask: TypeAlias = NDArray[np.bool_]

PRODUCTION = ("activities", "commodities")
FACTORS = ("labour", "capital")
INSTITUTIONS = ("households", "enterprises", "government", "world")
ON_PRODUCTS = ("product_taxes", "import_duties", "export_taxes")
TAXES = ("taxes", *ON_PRODUCTS)
"""The base of plain `taxes` follows from who pays them."""
KINDS = (*PRODUCTION, "margins", *FACTORS, *INSTITUTIONS, *TAXES, "investment", "stocks")

_BUYERS = ("households", "government", "investment", "stocks", "world")
_PAID_BY = {
    "activities": (*PRODUCTION, "margins", *_BUYERS, *TAXES),
    "commodities": (*PRODUCTION, "margins", *_BUYERS, *TAXES),
    "margins": (*PRODUCTION, "margins"),
    "labour": ("activities", "households", "government", "world"),
    "capital": ("activities", "government", "world"),
    **dict.fromkeys(("households", "enterprises"), ("activities", *FACTORS, *INSTITUTIONS, "investment")),
    **dict.fromkeys(("government", "world"), (*PRODUCTION, *FACTORS, *INSTITUTIONS, *TAXES, "investment")),
    **dict.fromkeys(TAXES, (*PRODUCTION, *FACTORS, *INSTITUTIONS, *TAXES, "investment", "stocks")),
    "investment": ("activities", *FACTORS, *INSTITUTIONS, "investment"),
    "stocks": ("investment", "households", "enterprises", "government"),
}


class Kinds:
    """The accounts of a matrix, sorted. Where activities and commodities are merged, they are `activities`.

    Attributes:
        found: The kind of each account; empty where it cannot be told.
        named: What the labels suggest, or --map says.
        stated: Whether --map says it.
        has_factor: Whether an account passes producers' payments on, as none does in an input-output table.
    """

    def __init__(self, matrix: Matrix, hints: Mapping[str, str]) -> None:
        self.matrix = matrix
        self.size = np.abs(np.nan_to_num(matrix.cells))
        np.fill_diagonal(self.size, 0)
        labels = zip(matrix.down, matrix.across, matrix.groups, strict=True)
        self.named = np.array([called(d) or called(a) or called([g]) for d, a, g in labels], dtype=object)
        self.found = np.array(_stated(matrix, hints), dtype=object)
        self.stated = ~self.are("")
        self.named = np.where(self.stated, self.found, self.named)
        self._unnamed_factors = np.zeros(len(self.size), dtype=bool)
        self._production()
        self._others()

    def are(self, *kinds: str) -> Mask:
        return np.isin(self.found, kinds)

    def _called(self, *kinds: str) -> Mask:
        return np.isin(self.named, kinds)

    def _pays(self, receivers: Mask) -> Array:
        """The share of each account's outlays that goes to these."""
        return np.asarray(self.size[receivers].sum(axis=0) / self.size.sum(axis=0).clip(min=1e-300))

    def _gets(self, payers: Mask) -> Array:
        """The share of each account's receipts that comes from these."""
        return np.asarray(self.size[:, payers].sum(axis=1) / self.size.sum(axis=1).clip(min=1e-300))

    def _settle(self, where: Mask, kind: str | None = None) -> None:
        """Give the accounts that are still open a kind: this one, or the one that they are called."""
        where = where & self.are("") & ~self._unnamed_factors
        self.found[where] = kind or self.named[where]

    def _factors(self) -> Mask:
        """Those so called that neither hire labour nor pay its hirers; else the largest one-way account."""
        hires = self._pays(self._called("labour")) > 0.05
        factors = self._called(*FACTORS) & ~hires & (self._pays(hires) < 0.5)
        factors &= self._pays(factors) < 0.5
        if (factors := factors | self.are(*FACTORS)).any():
            return factors
        paid = self.size > 0
        likely = self._one_way() & (paid.sum(axis=1) >= np.maximum(paid.sum(axis=0), 2)) & self._called("")
        return likely & (np.arange(len(paid)) == np.argmax(self.size.sum(axis=1) * likely))

    def _one_way(self) -> Mask:
        """The accounts that pay little to those who pay them."""
        back = (self.size * (self.size.T > 0)).sum(axis=0)
        return np.asarray(back < 0.3 * self.size.sum(axis=0))

    def _production(self) -> None:
        """Activities pay factors and earn nothing from them. Commodities pay activities."""
        factors = self._factors()
        self._settle(factors)
        self._owners = (self._gets(factors) > 0) & ~factors
        passes_on = self._pays(self._pays(factors) < 0.05) > 0.5
        self.has_factor = bool((factors & self._one_way() & passes_on).any())
        redistributes = self._pays(self._called("households", "investment") & ~self._called(*PRODUCTION)) > 0
        outer = self._called("world") | self._called("government") & redistributes & self._is_taxed()
        self._settle((self._pays(factors) > 0) & ~self._owners & ~outer & ~factors, "activities")
        self._settle(self._called("activities") & ~self._owners)
        activities = self.are("activities")
        self._settle(self._called("world"))
        if not self.size[np.ix_(activities, activities)].any():
            charges = self._called(*TAXES, "margins", "world") & ~activities
            subsidy = self._called(*TAXES) & (
                (self._gets(self._called("government")) > 0.99)
                | (self._pays(self._called("government")) > 0.5)
            )
            mainly = self._pays(activities) > 0.5 * (1 - self._pays(charges))
            sells = (self._pays(activities) > 0) & (mainly | self._called("", "commodities"))
            saves = self._pays(self._owners & self._called("households")) > 0
            self._settle(sells & ~self._owners & ~subsidy & ~saves & ~factors, "commodities")
        self._settle(self._called("commodities") & ~self._owners)
        self._settle(self._called(*KINDS) & ~self._called(*FACTORS, *PRODUCTION))
        self._unnamed_factors = factors & self.are("")

    def _is_taxed(self) -> Mask:
        """The accounts that a tax account pays; all of them if the matrix has none."""
        taxes = self._called(*TAXES)
        return np.asarray(self._gets(taxes) > 0) if taxes.any() else np.ones_like(taxes)

    def _others(self) -> None:
        """The accounts whose labels tell nothing, or mislead."""
        made = self.are(*PRODUCTION)
        goods = self.are("commodities") if self.are("commodities").any() else made
        buys, earns = self._pays(made) > 0, self._gets(made) > 0
        whole = 1 - 1e-9
        self._settle((self._gets(goods) > whole) & (self._pays(goods) > whole), "margins")
        if not self.are("world").any() and self.are("government").any():
            self._settle_one(buys & earns, "world")
        works, public = self._gets(self.are("labour")) > 0, self._pays(self.are("government")) > whole
        self._settle(public & (works | ~self._owners), "taxes")
        if not self.are("government").any():
            self._settle_one(buys & (self._gets(self.are(*TAXES)) > 0), "government")
        self._settle(self._owners & buys & ~earns & (works | self.are("government").any()), "households")
        self._settle(self._owners & ~buys & ~earns & ~public, "enterprises")
        if not self.are("investment").any() and self.are("government").any():
            saved = self._gets(self.are(*INSTITUTIONS)) > 0.5
            self._settle_one(buys & saved & ~self._owners, "investment")
        falls = (self.matrix.cells[made] < 0).any(axis=0)
        self._settle(falls & (self._gets(self.are("investment")) > whole), "stocks")
        # Paid by activities alone, an account that only pays the world could as well be foreign capital.
        imported = self._pays(self.are("world", "margins", "government", *TAXES)) > whole
        imported &= self._gets(self.are("households", "government", "investment", "stocks")) > 0
        self._settle(imported & (self._pays(self.are("world")) > 0) & ~self._owners, "commodities")

    def _settle_one(self, where: Mask, kind: str) -> None:
        if (where & self.are("")).sum() == 1:
            self._settle(where, kind)

    def problems(self) -> list[Problem]:
        """The accounts whose kind cannot be told, or else the payments that their kinds rule out."""
        matrix, names = self.matrix, self.matrix.names
        if len(open_ := np.flatnonzero(self.are("")).tolist()):
            asked: dict[str, list[str]] = {}
            for account in open_:
                asked.setdefault(self._proposal(account), []).append(matrix.handle(account))
            paste = " ".join(f"{kind}={','.join(handles)}" for kind, handles in asked.items())
            which = listing((f'"{names[a]}" ({matrix.handle(a)})' for a in open_), 40)
            text = (
                f"this is a social accounting matrix, but the kind of these accounts cannot be told: {which}."
                f' Check this guess, and add it: --map "{paste}". The kinds are {listing(KINDS, 20)}.'
            )
            return [Problem(matrix.place, text)]
        allowed = np.array([self.are(*_PAID_BY[kind]) for kind in self.found])
        problems = [
            Problem(
                matrix.page.place(matrix.rows[i], matrix.columns[j]),
                f'in this social accounting matrix "{names[j]}" pays {show(matrix.cells[i, j])} to '
                f'"{names[i]}", which does not fit their kinds, {self.found[j]} and {self.found[i]}. Columns '
                "must pay and rows receive. If a kind is wrong, correct it as in "
                f'--map "{self.found[i]}={matrix.handle(i)}".',
            )
            for i, j in np.argwhere((self.size > 0) & ~allowed)[:3].tolist()
        ]
        if lacking := [kind for kind in ("activities", "households") if not self.are(kind).any()]:
            text = f"this social accounting matrix shows no {' and no '.join(lacking)}. Name their rows"
            problems.append(Problem(matrix.place, f'{text}, as in --map "{lacking[0]}=12,13".'))
        return problems

    def _proposal(self, account: int) -> str:
        made = self.are(*PRODUCTION)
        buys, earns = self._pays(made)[account] > 0, self._gets(made)[account] > 0
        if not buys and self._pays(self.are("world"))[account] > 0.5:
            return "commodities"
        if not buys:
            if self._gets(made)[account] < 0.5 or self._gets(self.are("commodities"))[account] > 0:
                return "enterprises" if self._owners[account] else "taxes"
            rivals = self.are("") & (self._pays(made) == 0)
            largest = account == np.argmax(self.size.sum(axis=1) * rivals)
            return "labour" if largest and not self.are("labour").any() else "capital"
        if earns:
            return "world" if self._gets(made)[account] > 0.5 else "government"
        return "households" if self._owners[account] else "investment"


def _stated(matrix: Matrix, hints: Mapping[str, str]) -> list[str]:
    """The kinds that --map gives, to accounts by the number of their row or by a label."""
    stated = [""] * len(matrix.rows)
    known: dict[str, list[int]] = {}
    for account, labels in enumerate(matrix.down):
        for text in {words.plain(x) for x in labels}:
            known.setdefault(text, []).append(account)
    known |= {words.plain(matrix.handle(account)): [account] for account in range(len(stated))}
    for kind, value in hints.items():
        if kind in ("unit", "kind"):
            continue
        if kind not in KINDS:
            raise InputError(Problem("--map", unknown("kind of account in this matrix", kind, KINDS)))
        for item in [value] if words.plain(value) in known and not value[0].isdigit() else value.split(","):
            if len(found := known.get(words.plain(item), [])) != 1:
                twice = f'"{item}" names several accounts. Give the number of its row.'
                raise InputError(Problem("--map", twice if found else unknown("account", item, matrix.names)))
            stated[found[0]] = kind
    return stated
