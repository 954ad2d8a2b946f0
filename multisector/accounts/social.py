"""What a social accounting matrix holds beyond its input-output table: who earns, pays taxes and saves."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from multisector.accounts.iotable import IOTable

GOVERNMENT, WORLD, SAVING = "Government", "Rest of the world", "Saving"
ON_PRODUCTS = ["products", "imports", "exports"]
BASES = (*ON_PRODUCTS, "production", "labour", "capital", "households", "enterprises", "world")
CHARGES = ["other_imports", "product_taxes"]
_FIGURES = ("factor_payments", "spending", "product_taxes", "taxes", "direct_taxes", "transfers")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SocialAccounts:
    """Taxes, households and transfers, in the unit of the table that holds them, with which they agree.

    Attributes:
        kinds: For each account: labour, capital, households, enterprises, government, world or saving.
        factor_payments: What each sector pays each factor, factor by sector.
        spending: Each household group's purchases of the sectors' products at basic prices, imported or not,
            and then its `other_imports` and `product_taxes`.
        product_taxes: The taxes on `products` and on `imports`, by the sector whose product bears them, and
            then on `other_imports`.
        taxes: The net yield of each tax account, by its base.
        direct_taxes: By account, the taxes on its income.
        transfers: All other payments among the accounts, from the column to the row. They include the incomes
            from factors, and each account's saving.
    """

    kinds: Mapping[str, str]
    factor_payments: pd.DataFrame
    spending: pd.DataFrame
    product_taxes: pd.DataFrame
    taxes: pd.DataFrame
    direct_taxes: pd.Series
    transfers: pd.DataFrame

    def __repr__(self) -> str:
        return f"<SocialAccounts: {len(self.spending.columns)} household groups, {len(self.taxes)} taxes>"


def of_kind(social: SocialAccounts, *kinds: str) -> list[str]:
    return [account for account, kind in social.kinds.items() if kind in kinds]


def budgets(social: SocialAccounts) -> pd.DataFrame:
    """By household group, where its income comes from and where it goes."""
    homes = of_kind(social, "households")
    received, paid = social.transfers.loc[homes], social.transfers[homes]
    columns = {kind: received[of_kind(social, kind)].sum(axis="columns") for kind in ("labour", "capital")}
    income = received.sum(axis="columns")
    columns |= {
        "transfers_received": received.drop(columns=of_kind(social, *columns)).sum(axis="columns"),
        "income": income,
        "direct_taxes": social.direct_taxes[homes],
        "transfers_paid": paid.drop(SAVING).sum(),
        "saving": paid.loc[SAVING],
        "spending": social.spending.sum(),
    }
    return pd.DataFrame(columns).rename_axis("household")


def scaled(social: SocialAccounts, rate: float) -> SocialAccounts:
    return replace(social, **{name: getattr(social, name) * rate for name in _FIGURES})


def by_sector(social: SocialAccounts, change: Callable[[pd.DataFrame], pd.DataFrame]) -> SocialAccounts:
    """With a change to every block that has a row for each sector."""

    def changed(block: pd.DataFrame, others: int) -> pd.DataFrame:
        return pd.concat([change(block.iloc[:-others]), block.iloc[-others:]])

    return replace(
        social,
        factor_payments=change(social.factor_payments.T).T,
        spending=changed(social.spending, len(CHARGES)),
        product_taxes=changed(social.product_taxes, 1),
    )


def fitted(social: SocialAccounts, table: IOTable) -> SocialAccounts:
    """Brought into line with a table whose figures may have moved.

    What the table holds as a total is shared out as before, and so is each factor's income. Direct taxes and
    transfers stay, and saving is what is left.
    """
    assert table.value_added_parts is not None
    parts, charges = table.value_added_parts, table.final_charges
    bought = table.final_uses + table.imported_final_uses
    spent = bought.sum() + charges.loc[CHARGES].sum()
    social = by_sector(social, lambda block: block.loc[table.sectors])
    payments = social.factor_payments.copy()
    for kind, part in (("labour", "compensation"), ("capital", "surplus")):
        factors = of_kind(social, kind)
        payments.loc[factors] = _spread(payments.loc[factors], parts.loc[part])
    spending = _spread(social.spending.T, [*bought["households"], *charges.loc[CHARGES, "households"]]).T

    taxes = social.taxes.copy()
    levied = table.primary_inputs.loc["product_taxes"].sum() + charges.loc["product_taxes"].sum()
    totals = _spread(taxes[ON_PRODUCTS].sum().to_frame(), [levied])[0]
    totals["production"] = parts.loc["production_taxes"].sum()
    taxes[totals.index] = _spread(taxes[totals.index], totals)
    on_products = _spread(social.product_taxes, totals[social.product_taxes.columns])

    transfers, factors = social.transfers.copy(), list(payments.index)
    left = transfers.sum(axis="columns") - social.direct_taxes
    transfers[factors] = _spread(transfers[factors], left[factors] + payments.sum(axis="columns"))
    left = transfers.sum(axis="columns") - social.direct_taxes - transfers.drop(SAVING).sum()
    left[spending.columns] -= spending.sum()
    left[GOVERNMENT] += taxes.to_numpy().sum() - spent["government"]
    savers = of_kind(social, "households", "enterprises", "government")
    transfers.loc[SAVING, savers] = left[savers]
    transfers.loc[SAVING, WORLD] += spent["investment"] + spent["stocks"] - transfers.loc[SAVING].sum()
    transfers = transfers.where(transfers.abs() > 1e-13 * table.output.abs().sum(), 0.0)
    return replace(
        social,
        factor_payments=payments,
        spending=spending,
        product_taxes=on_products,
        taxes=taxes,
        transfers=transfers,
    )


def _spread(block: pd.DataFrame, totals: pd.Series | list[float]) -> pd.DataFrame:
    """The block with these column totals. Cells share a gap by their size; in an empty column, rows do."""
    size = block.abs().to_numpy()
    for weights in (size.sum(axis=1, keepdims=True), 1.0):
        size = np.where(size.any(axis=0), size, weights)
    gaps = np.asarray(totals, dtype=float) - block.sum().to_numpy()
    return block + size / size.sum(axis=0) * gaps if len(block) else block
