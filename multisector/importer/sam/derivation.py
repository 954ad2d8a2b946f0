"""From the sorted accounts of a social accounting matrix to its table and its social accounts."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from multisector.accounts import social as s
from multisector.accounts.iotable import FINAL_USES, IOTable
from multisector.accounts.supply_use import EXPORTS, SupplyUse, imported_share, in_proportion, with_earners
from multisector.importer.sam.kinds import FACTORS, ON_PRODUCTS, TAXES, Kinds, Mask
from multisector.importer.sam.matrix import Array
from multisector.importer.sam.vocabulary import PREFIX
from multisector.importer.wording import words
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

_BUYERS = ("households", "government", "investment", "stocks", "world")
"""Those who make the `FINAL_USES`."""
_SINGLE = {"government": s.GOVERNMENT, "world": s.WORLD, "investment": s.SAVING}
_OWN_SERVICES, _SURPLUS = "Services of those who hire factors directly", "Surplus paid out directly"
_NO_ACCOUNT = "Paid to the government"


class Derivation:
    """A matrix of uses here has a column for each activity and household group, and then for `FINAL_USES`."""

    def __init__(self, kinds: Kinds, stated: str | None) -> None:
        """`stated` says whether merged accounts hold domestic or total flows. Raises InputError."""
        matrix = kinds.matrix
        self.cells, self.kind, self.notes = matrix.cells.copy(), kinds.found.copy(), list[str]()
        self.names, self.codes = _names(kinds)
        self.rounding = float(np.abs(matrix.gaps).sum())
        self.merged = not self._block("activities", "commodities").any()
        self.domestic = self.merged and stated == "domestic"
        if self.merged and not stated and self._block("world", "households").any():
            text = (
                "in this social accounting matrix both sectors and households pay the rest of the world. Add "
                '--map "kind=domestic" if each pays for the imports that it uses, or --map "kind=total" if a '
                "sector pays for all imports of its product, and households' payments are transfers."
            )
            raise InputError(Problem(matrix.place, text))
        self._insert(_OWN_SERVICES, "activities", self._are(*FACTORS), self._are("households", "government"))
        owners = self._are("households", "enterprises", "investment")
        self._insert(_SURPLUS, "capital", owners, self._are("activities"))
        self.activities = self._are("activities")
        self.goods = self._are("commodities") | (self.activities & self.merged)
        self._subsidies()
        self.levies = self._levies()

    def _are(self, *kinds: str) -> Mask:
        return np.isin(self.kind, kinds)

    def _block(self, receivers: str, payers: str) -> Array:
        return self.cells[np.ix_(self._are(receivers), self._are(payers))]

    def _insert(self, name: str, kind: str, receivers: Mask, payers: Mask) -> None:
        """Lead the payments between two sets of accounts through a new one, if there are any."""
        if not (direct := self.cells * np.outer(receivers, payers)).any():
            return
        self.cells = np.block([[self.cells - direct, direct.sum(axis=1)[:, None]], [direct.sum(axis=0), 0]])
        paying, paid = (listing(self.names[direct.any(axis=axis)]) for axis in (0, 1))
        self.notes.append(f'What {paying} pay straight to {paid} counts among {kind}, as "{name}".')
        self.names, self.kind = np.append(self.names, name), np.append(self.kind, kind)

    def _subsidies(self) -> None:
        """Turn subsidies into negative taxes. An activity that lives on the government sells to it."""
        cells, government = self.cells, self._are("government")
        self._subsidises = self._are(*TAXES) & cells[self.activities | self.goods].any(axis=0)
        paid = np.outer(self.activities | self.goods, self._are(*TAXES))
        sales = cells[:, self.goods].sum(axis=1)
        helped = self.activities & ~self.goods & (cells[:, government].sum(axis=1) < sales)
        if (names := self.names[helped & cells[:, government].any(axis=1)]).size:
            self.notes.append(f"Assumption: what the government pays to {listing(names)} is a subsidy.")
        moved = cells * (paid | np.outer(helped, government))
        self.cells = cells - moved - moved.T

    def _levies(self) -> dict[str, Array]:
        """By base, the cells of the matrix that are taxes. Some are in the government's row."""
        are, taxes = self._are, self._are(*TAXES)
        government, on_products = are("government"), are(*ON_PRODUCTS)
        collects, sold = taxes | government, self.goods & ~self.activities
        buyers = are("activities", "households", "world") & ~self.goods

        def paid(*pairs: tuple[Mask, Mask]) -> Array:
            return np.asarray(self.cells * np.any([np.outer(*pair) for pair in pairs], axis=0))

        def direct(kind: str) -> tuple[Mask, Mask]:
            """Payments to the government are taxes only where the matrix has no account for those."""
            accounts = are("taxes") if kind == "households" else taxes
            return accounts | government & ~self.cells[np.ix_(accounts, are(kind))].any(), are(kind)

        return {
            "products": paid((are("product_taxes"), self.goods), (are("taxes", "government"), sold)),
            "imports": paid((are("import_duties"), self.goods)),
            "exports": paid((are("export_taxes"), self.goods)),
            "purchases": paid(
                (on_products, buyers),
                (on_products & ~self._subsidises, government),
                (taxes, are("investment", "stocks")),
            ),
            "production": paid((are("taxes", "government"), self.activities)),
            "labour": paid((collects, are("labour"))),
            "capital": paid((taxes, are("capital"))),
            "households": paid(direct("households")),
            "enterprises": paid(direct("enterprises")),
            "world": paid((are("taxes"), are("world"))),
        }

    def _by_user(self, rows: Array) -> Array:
        """Rows of the matrix as a matrix of uses. The column of all households is still empty."""
        final = [rows[:, self._are(kind)].sum(axis=1) * (kind != "households") for kind in _BUYERS]
        return np.column_stack([rows[:, self.activities], rows[:, self._are("households")], *final])

    def _at_basic_prices(self) -> Array:
        """The uses of the goods, and in a last row the taxes on them."""
        cells, goods, margins = self.cells, self.goods, self._are("margins")
        uses, sold = self._by_user(cells[goods]), goods & ~self.activities
        paid = (
            cells[np.ix_(margins, goods)].sum(axis=0) + cells[np.ix_(goods, goods)].sum(axis=0) * sold[goods]
        )
        earned = cells[np.ix_(goods, margins | sold)].sum(axis=1)
        hired = cells[margins].sum(axis=0) * (self.activities & ~goods)
        uses += np.outer(earned / (earned.sum() or 1), self._by_user(hired[None])[0])
        net = paid - earned * (1 - hired.sum() / (earned.sum() or 1))
        uses -= with_earners(in_proportion(uses, net), net)
        on = {base: self.levies[base].sum(axis=0)[goods] for base in s.ON_PRODUCTS}
        at_home, due = uses.copy(), on["products"] + on["imports"]
        at_home[np.abs(due) < uses[:, :EXPORTS].sum(axis=1), EXPORTS] = 0
        taxes = in_proportion(at_home, due)
        taxes[:, EXPORTS] += on["exports"]
        if net.any() or due.any():
            self.notes.append(
                "Assumption: all buyers of a product pay the same rate of margin on it, and all at home "
                "the same rate of tax. That takes the matrix from purchasers' prices to basic prices."
            )
        return np.vstack([uses - taxes, taxes.sum(axis=0)])

    def table(self, *, unit: str, year: int, source: str) -> IOTable:
        """The table of domestic flows, industry by industry."""
        cells, activities, goods = self.cells, self.activities, self.goods
        size, groups = int(activities.sum()), int(self._are("households").sum())
        priced, abroad = self._at_basic_prices(), cells[self._are("world")].sum(axis=0)
        direct = activities & ~goods | (self.domestic & self._are("activities", *_BUYERS[:-1]))
        imports = (abroad * ~direct)[goods]
        imported = imported_share(priced[:-1], imports)
        charges = self._by_user(np.array([abroad * direct, self.levies["purchases"].sum(axis=0), abroad * 0]))
        charges[1] += priced[-1]
        on_output = self.levies["production"].sum(axis=0)
        pay, surplus = (cells[self._are(kind)].sum(axis=0) for kind in FACTORS)
        parts = np.array([pay, on_output, surplus])[:, activities]
        if self.merged:
            costs = cells[goods][:, activities].sum(axis=0) + charges[0, :size] + parts.sum(axis=0)
            made = np.eye(len(cells))[np.ix_(goods, activities)] * costs
            domestic = priced[:-1] - imported
        else:  # What an activity sells past the markets, as for home consumption, is a product of its own.
            own = self._by_user(cells[activities])
            made = np.vstack([cells[np.ix_(activities, goods)].T, np.diag(own.sum(axis=1))])
            domestic, imported = np.vstack([priced[:-1] - imported, own]), np.vstack([imported, own * 0])

        def pooled(uses: Array) -> Array:
            fewer = np.delete(uses, np.s_[size : size + groups], axis=1)
            fewer[:, -len(FINAL_USES)] = uses[:, size : size + groups].sum(axis=1)
            return fewer

        sectors = list(self.names[activities])
        both = SupplyUse(
            products=dict.fromkeys(map(str, range(len(made))), ""),
            industries={sector: self.codes.get(sector, "") for sector in sectors},
            made=made,
            domestic=pooled(domestic),
            imported=pooled(imported),
            charges=pooled(charges),
            value_added=parts.sum(axis=0),
            parts=parts,
        )
        table = both.settled(self.rounding).by_industry(unit=unit, year=year, source=source)
        shares = in_proportion(made, np.ones(len(made))).T
        shares = np.vstack([shares, ~shares.any(axis=0)])
        spending = np.vstack([shares @ (domestic + imported), charges[1]])
        spending[-2] += charges[0]
        spent = pd.DataFrame(
            spending[:, size : size + groups], [*sectors, *s.CHARGES], self._named("households")
        )
        return replace(table, social_accounts=self._social(spent, shares[:, : len(imports)]))

    def _named(self, *kinds: str) -> list[str]:
        return list(self.names[self._are(*kinds)])

    def _social(self, spending: pd.DataFrame, shares: Array) -> s.SocialAccounts:
        """Saving is left for the table to work out, bar that of the factors."""
        levies, are = self.levies, self._are
        several = are(*FACTORS, "households", "enterprises")
        kinds = dict(zip(self.names[several], self.kind[several], strict=True))
        kinds |= {s.GOVERNMENT: "government", s.WORLD: "world", s.SAVING: "saving"}
        single = _SINGLE | dict.fromkeys(TAXES, s.GOVERNMENT)
        merged = np.where(several, self.names, [single.get(kind, "") for kind in self.kind])
        member = np.array([merged == account for account in kinds], dtype=float)
        rest = self.cells - sum(levies.values())
        rest[np.ix_(are("world"), are(*_BUYERS))] *= not self.domestic
        transfers = pd.DataFrame(member @ rest @ member.T, list(kinds), list(kinds))
        transfers[s.SAVING] = 0.0
        for account in (s.GOVERNMENT, s.WORLD):
            transfers.loc[account, account] = 0.0

        yields = pd.DataFrame({base: paid.sum(axis=1) for base, paid in levies.items()})
        yields["products"] += yields["purchases"]
        yields.index = np.where(are("government"), _NO_ACCOUNT, self.names)
        yields = yields[are("government", *TAXES)].groupby(level=0, sort=False).sum()[list(s.BASES)]
        direct = sum(levies[base].sum(axis=0) for base in (*FACTORS, "households", "enterprises", "world"))
        on_goods = {base: shares @ levies[base].sum(axis=0)[self.goods] for base in ("products", "imports")}
        payments = self.cells[np.ix_(are(*FACTORS), self.activities)]
        return s.SocialAccounts(
            kinds=kinds,
            factor_payments=pd.DataFrame(payments, self._named(*FACTORS), self._named("activities")),
            spending=spending,
            product_taxes=pd.DataFrame(on_goods, spending.index[:-1]),
            taxes=yields[yields.any(axis="columns") | (len(yields) == 1)],
            direct_taxes=pd.Series(member @ direct, list(kinds)),
            transfers=transfers,
        )


def _names(kinds: Kinds) -> tuple[np.ndarray, dict[str, str]]:
    """The accounts' names, told apart where two would be confused, and the activities' codes."""
    matrix, names, codes = kinds.matrix, [], []
    for name, labels, kind in zip(matrix.names, matrix.down, kinds.found, strict=True):
        code = next((label for label in labels if label != name), "")
        if kind == "activities":
            name = re.sub(rf"(?i)^{PREFIX[kind]}( ?:| -) ", "", name)
            code, name = (code, name) if code else (words.code_and_name(name)[0], name)
        names.append(name)
        codes.append(code)
    sectors, others = kinds.are("activities"), kinds.are(*FACTORS, "households", "enterprises", *TAXES)
    for group, reserved in ((sectors, s.CHARGES), (others, list(_SINGLE.values()))):
        count = Counter([*reserved, *(names[i] for i in np.flatnonzero(group))])
        for i in np.flatnonzero(group).tolist():
            names[i] += f" (row {matrix.rows[i] + 1})" * (count[names[i]] > 1)
    return np.array(names, dtype=object), {names[i]: codes[i] for i in np.flatnonzero(sectors)}
