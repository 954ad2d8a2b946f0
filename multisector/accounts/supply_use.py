"""From supply and use tables to a symmetric table, by models B and D of Eurostat's manual.

A matrix of uses has a row for each product, and a column for each industry and then for each of `FINAL_USES`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from multisector.accounts.balance import SMALL
from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, PRIMARY_INPUTS, VALUE_ADDED_PARTS, IOTable
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

Array: TypeAlias = NDArray[np.float64]

STOCKS, EXPORTS = (FINAL_USES.index(use) - len(FINAL_USES) for use in ("stocks", "exports"))


@dataclass(frozen=True, eq=False, kw_only=True)
class SupplyUse:
    """Supply and use at basic prices, with imports apart.

    Attributes:
        products, industries: Each name with its code, or with an empty text.
        made: Output, product by industry.
        domestic, imported: Matrices of uses.
        charges: `FINAL_CHARGES`, by industry and final use.
        value_added, parts, depreciation: By industry. The parts are `VALUE_ADDED_PARTS`.
    """

    products: Mapping[str, str]
    industries: Mapping[str, str]
    made: Array
    domestic: Array
    imported: Array
    charges: Array
    value_added: Array
    parts: Array | None = None
    depreciation: Array | None = None

    def gaps(self) -> tuple[Array, Array]:
        """Each product's output less its uses, and each industry's output less its costs."""
        bought = (self.domestic + self.imported).sum(axis=0) + self.charges.sum(axis=0)
        costs = bought[: len(self.industries)] + self.value_added
        return self.made.sum(axis=1) - self.domestic.sum(axis=1), self.made.sum(axis=0) - costs

    def settled(self, step: float) -> SupplyUse:
        """Close the gaps that rounding to `step` explains, and keep output and value added.

        Afterwards the figures are no longer round, so that nothing could tell these gaps from faults.
        An industry's gap is spread over its domestic inputs, and then a product's goes to stocks.
        """
        size = len(self.industries)
        sales, costs = self.gaps()
        allowed = step * (2 * max(self.made.shape) + 6) ** 0.5
        small_sales = np.abs(sales) <= np.maximum(allowed, SMALL * self.made.sum(axis=1))
        costs = np.where(np.abs(costs) <= np.maximum(allowed, SMALL * self.made.sum(axis=0)), costs, 0)
        domestic = self.domestic.copy()
        weights = _shares(np.abs(domestic[:, :size]).T).T
        domestic[:, :size] += weights * costs
        domestic[:, STOCKS] += np.where(small_sales, sales, 0) - weights @ costs
        value_added = self.value_added + np.where(weights.any(axis=0), 0, costs)
        parts = None if self.parts is None else self.parts.copy()
        if parts is not None:
            rest = value_added - parts.sum(axis=0)
            parts[-1] += np.where(np.abs(rest) <= np.maximum(allowed, SMALL * np.abs(value_added)), rest, 0)
        return replace(self, domestic=domestic, value_added=value_added, parts=parts)

    def by_industry(self, *, unit: str, year: int, source: str) -> IOTable:
        """Model D: each product is sold to the same users in the same shares, whoever makes it.

        A product that no industry makes has no row to go to, and counts as other imports.
        """
        shares = _shares(self.made).T
        foreign = ~shares.any(axis=0)
        charges = self.charges.copy()
        charges[0] += (self.domestic + self.imported)[foreign].sum(axis=0)
        rows = replace(
            self, domestic=shares @ self.domestic, imported=shares @ self.imported, charges=charges
        )
        return rows._table(self.industries, np.eye(len(shares)), unit, year, source)

    def by_product(self, *, unit: str, year: int, source: str) -> IOTable:
        """Model B: each industry needs the same inputs for a unit of output, whatever it makes."""
        mix = _shares(self.made.T)
        if (idle := ~mix.any(axis=1) & (self.value_added != 0)).any():
            names = listing(np.array(list(self.industries))[idle])
            fault = f"{names} has value added but no output, so no product can bear it. Correct the figures."
            raise InputError(Problem(source, fault))
        return self._table(self.products, mix, unit, year, source)

    def _table(self, codes: Mapping[str, str], mix: Array, unit: str, year: int, source: str) -> IOTable:
        """The table whose columns are the industries' columns, shared out over the sectors by `mix`."""
        sectors, size = list(codes), len(mix)
        imports, taxes, travel = self.charges[:, :size]
        primary = np.array([imports + travel, taxes, self.value_added])
        parts, worn = self.parts, self.depreciation
        return IOTable(
            output=pd.Series(self.made.sum(axis=0) @ mix, sectors),
            flows=pd.DataFrame(self.domestic[:, :size] @ mix, sectors, sectors),
            imported_flows=pd.DataFrame(self.imported[:, :size] @ mix, sectors, sectors),
            final_uses=pd.DataFrame(self.domestic[:, size:], sectors, FINAL_USES),
            imported_final_uses=pd.DataFrame(self.imported[:, size:], sectors, FINAL_USES),
            primary_inputs=pd.DataFrame(primary @ mix, PRIMARY_INPUTS, sectors),
            final_charges=pd.DataFrame(self.charges[:, size:], FINAL_CHARGES, FINAL_USES),
            value_added_parts=None
            if parts is None
            else pd.DataFrame(parts @ mix, VALUE_ADDED_PARTS, sectors),
            depreciation=None if worn is None else pd.Series(worn @ mix, sectors),
            unit=unit,
            year=year,
            source=source,
            codes=codes,
        )


def in_proportion(uses: Array, amounts: Array) -> Array:
    """Each product's amount, spread so that all its users pay the same rate."""
    weights = _shares(uses)
    return np.where(weights.any(axis=1, keepdims=True), weights, _shares(np.abs(uses))) * amounts[:, None]


def with_earners(paid: Array, margins: Array) -> Array:
    """A matrix of margins whose columns add up to 0: what a user pays on goods, it buys from trade.

    `margins` is the supply table's column, in which the products that earn the margins are negative.
    """
    earned = (-margins).clip(min=0)
    paid = np.where(earned[:, None] > 0, 0, paid)
    return paid - np.outer(earned / (earned.sum() or 1), paid.sum(axis=0))


def imported_share(uses: Array, imports: Array, *, within_exports: bool = True) -> Array:
    """The imports in total uses, if all users at home import the same share of a product.

    Exports are domestic, except where imports exceed all use at home: the excess is re-exported.
    What exceeds exports too goes to the users at home if `within_exports`.
    """
    at_home = uses.copy()
    at_home[:, EXPORTS] = 0
    most = uses[:, EXPORTS].clip(min=0) if within_exports else np.inf
    again = (imports - at_home.sum(axis=1).clip(min=0)).clip(0, most)
    imported = in_proportion(at_home, imports - again)
    imported[:, EXPORTS] = np.where(at_home.any(axis=1), again, imports)
    return imported


def _shares(matrix: Array) -> Array:
    """Each row over its sum, or zeros if it has none."""
    sums = matrix.sum(axis=1, keepdims=True)
    some = np.abs(sums) > 1e-9 * np.abs(matrix).sum(axis=1, keepdims=True)
    return np.where(some, matrix / np.where(some, sums, 1), 0.0)
