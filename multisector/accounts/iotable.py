"""A symmetric input-output table: what every model's `calibrate` starts from."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from multisector.accounts.balance import Balanced, balance
from multisector.accounts.deflation import Prices, deflate
from multisector.accounts.leontief import inverse
from multisector.accounts.sector_lists import read_groups
from multisector.accounts.social import SocialAccounts, by_sector, fitted, scaled
from multisector.support.errors import InputError, Problem

FINAL_USES = ("households", "government", "investment", "stocks", "exports")
PRIMARY_INPUTS = ("other_imports", "product_taxes", "value_added")
FINAL_CHARGES = ("other_imports", "product_taxes", "net_travel")
VALUE_ADDED_PARTS = ("compensation", "production_taxes", "surplus")

# The labels of each block's rows and columns. None stands for the sectors.
_AXES: dict[str, tuple[tuple[str, ...] | None, tuple[str, ...] | None]] = {
    "flows": (None, None),
    "imported_flows": (None, None),
    "final_uses": (None, FINAL_USES),
    "imported_final_uses": (None, FINAL_USES),
    "primary_inputs": (PRIMARY_INPUTS, None),
    "final_charges": (FINAL_CHARGES, FINAL_USES),
    "value_added_parts": (VALUE_ADDED_PARTS, None),
}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class IOTable:
    """One year's table at basic prices. Rows sell and columns buy; blocks are joined by label.

    Every block must have all its labels, and a number in every cell. The table need not
    balance: `gaps` says how far off it is.

    Parameters
    ----------
    output
        Gross output. Its index names the sectors and sets their order.
    flows, imported_flows
        Domestic and imported intermediate inputs, product by sector.
    final_uses, imported_final_uses
        Domestic deliveries and imports, product by `FINAL_USES`. Households include the non-profit
        institutions that serve them; stocks include valuables. Imported exports are re-exports.
    primary_inputs
        The rest of each sector's costs, `PRIMARY_INPUTS` by sector. `other_imports` are those that the table
        does not give by product, such as international transport margins; `product_taxes` are net of
        subsidies.
    final_charges
        The same rows under the final uses, `FINAL_CHARGES` by `FINAL_USES`. `net_travel` is what residents
        buy abroad less what visitors buy in the country.
    value_added_parts
        `VALUE_ADDED_PARTS` by sector, where known. The surplus is gross and includes mixed income.
    depreciation
        The consumption of fixed capital by sector, where known. It is a part of the gross surplus.
    social_accounts
        The taxes, households and transfers of a social accounting matrix, if the table comes from one. They
        follow every change to the table, and saving takes up the difference.
    unit, year
        Such as "million EUR", and the year that the table describes.
    source
        Whose table it is, to be credited in workbooks.
    codes
        The publisher's code for each sector that has one.

    Examples
    --------
    >>> import pandas as pd
    >>> import multisector
    >>> frame = pd.DataFrame(
    ...     [[10, 30, 60], [20, 40, 140], [70, 130, 0], [100, 200, 0]],
    ...     index=["Farms", "Mills", "Value added", "Output"],
    ...     columns=["Farms", "Mills", "Households"],
    ... )
    >>> table = multisector.read_table(frame, year=2020, mapping={"unit": "million EUR"})
    >>> table.sectors
    ['Farms', 'Mills']
    >>> table.gaps()["sales"].tolist(), len(table.balance().moves)
    ([0.0, 0.0], 0)
    >>> table.leontief_inverse().sum().round(2).tolist()
    [1.45, 1.52]
    >>> table.aggregate({"All": ["Farms", "Mills"]}).output.to_dict()
    {'All': 300.0}
    >>> table.deflate({"Farms": 2, "Mills": 1}).output.tolist()
    [50.0, 200.0]
    >>> table.convert(0.001, "billion EUR").output.tolist()
    [0.1, 0.2]
    """

    output: pd.Series
    flows: pd.DataFrame
    imported_flows: pd.DataFrame
    final_uses: pd.DataFrame
    imported_final_uses: pd.DataFrame
    primary_inputs: pd.DataFrame
    final_charges: pd.DataFrame
    value_added_parts: pd.DataFrame | None = None
    depreciation: pd.Series | None = None
    social_accounts: SocialAccounts | None = None
    unit: str
    year: int
    source: str = "the input-output table"
    codes: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """Check the labels and numbers, and keep copies that are all in one order."""
        sectors = list(dict.fromkeys(self.output.index))
        problems = _label_problems("output", "sector", self.output.index, sectors)
        problems += _number_problems("output", self.output.to_frame("output"))
        for name, block in self.blocks().items():
            rows, columns = _AXES[name]
            problems += _label_problems(name, "row", block.index, rows or sectors)
            problems += _label_problems(name, "column", block.columns, columns or sectors)
            problems += _number_problems(name, block)
        if self.depreciation is not None:
            problems += _label_problems("depreciation", "sector", self.depreciation.index, sectors)
            problems += _number_problems("depreciation", self.depreciation.to_frame("depreciation"))
        if social := self.social_accounts:
            problems += _label_problems("social_accounts", "sector", social.factor_payments.columns, sectors)
            if self.value_added_parts is None:
                problems.append(Problem("social_accounts", "they need value_added_parts. Give both."))
        if problems:
            raise InputError(problems)
        object.__setattr__(self, "output", self.output.astype(float))
        if self.depreciation is not None:
            object.__setattr__(self, "depreciation", self.depreciation.loc[sectors].astype(float))
        object.__setattr__(self, "codes", {s: self.codes[s] for s in sectors if self.codes.get(s)})
        for name, block in self.blocks().items():
            down, across = (list(labels or sectors) for labels in _AXES[name])
            in_order = block.index.tolist() == down and block.columns.tolist() == across
            object.__setattr__(self, name, (block if in_order else block.loc[down, across]).astype(float))
        if social:
            object.__setattr__(self, "social_accounts", fitted(social, self))

    def __repr__(self) -> str:
        return f"<IOTable: {len(self.output)} sectors, {self.year}, {self.unit}, from {self.source}>"

    @property
    def sectors(self) -> list[str]:
        return list(self.output.index)

    @property
    def imported_inputs(self) -> pd.Series:
        """All that each sector imports in order to produce."""
        return self.imported_flows.sum() + self.primary_inputs.loc["other_imports"]

    def gaps(self) -> pd.DataFrame:
        """How far the table is from balancing. All gaps are 0 in a balanced table.

        Returns
        -------
        DataFrame
            By sector, in the table's unit: output less its `sales` and less its `costs`. Where its parts are
            known, also `value_added` less their sum.
        """
        sales = self.flows.sum(axis="columns") + self.final_uses.sum(axis="columns")
        costs = self.flows.sum() + self.imported_flows.sum() + self.primary_inputs.sum()
        gaps = pd.DataFrame({"sales": self.output - sales, "costs": self.output - costs})
        if self.value_added_parts is not None:
            gaps["value_added"] = self.primary_inputs.loc["value_added"] - self.value_added_parts.sum()
        return gaps

    def aggregate(self, groups: Mapping[str, Iterable[str]] | str | PathLike[str]) -> IOTable:
        """Add sectors up.

        Parameters
        ----------
        groups
            Each new sector with its members, using every sector once. It may also be a concordance: a .csv
            or .xlsx file with each sector's code or name, and its group.

        Returns
        -------
        IOTable
            A sector per group. Its code is that of its members, joined by "+".
        """
        if isinstance(groups, str | PathLike):
            groups = read_groups(Path(groups), self)
        named = {code: s for s, code in self.codes.items() if code not in self.output.index}
        groups = {group: [named.get(s, s) for s in sectors] for group, sectors in groups.items()}
        members = [(sector, group) for group, sectors in groups.items() for sector in sectors]
        problems = _label_problems("groups", "sector", pd.Index([s for s, _ in members]), self.sectors)
        filled = {group for _, group in members}
        problems += [Problem("groups", f'"{g}" has no sectors.') for g in groups if g not in filled]
        if problems:
            raise InputError(problems)

        def add_rows(block: pd.DataFrame) -> pd.DataFrame:
            return block.groupby(dict(members)).sum().loc[list(groups)].rename_axis(None)

        blocks = {}
        for name, block in self.blocks().items():
            rows, columns = _AXES[name]
            block = block if rows else add_rows(block)
            blocks[name] = block if columns else add_rows(block.T).T
        codes = {g: "+".join(self.codes[s] for s in part if s in self.codes) for g, part in groups.items()}
        worn = None if self.depreciation is None else add_rows(self.depreciation)
        social = self.social_accounts and by_sector(self.social_accounts, add_rows)
        return replace(
            self,
            output=add_rows(self.output),
            depreciation=worn,
            social_accounts=social,
            codes=codes,
            **blocks,
        )

    def convert(self, rate: float, unit: str) -> IOTable:
        """The table in another unit.

        Parameters
        ----------
        rate
            What every figure is multiplied by.
        unit
            The name of the new unit.

        Returns
        -------
        IOTable
        """
        if not (math.isfinite(rate) and rate > 0):
            raise InputError(f"The rate from {self.unit} to {unit} is {rate}. It must be above 0.")
        blocks = {name: block * rate for name, block in self.blocks().items()}
        worn = None if self.depreciation is None else self.depreciation * rate
        social = self.social_accounts and scaled(self.social_accounts, rate)
        return replace(
            self, output=self.output * rate, depreciation=worn, social_accounts=social, unit=unit, **blocks
        )

    def deflate(self, prices: Prices) -> IOTable:
        """The table at the prices of a year in which the index is 1, by double deflation.

        A product's row, imports too, takes its price. A sector's other costs take the price of its
        output, and its surplus is what is left, so value added can turn negative. The charges on a
        final use take the mean price of what it buys.

        Parameters
        ----------
        prices
            One index for all, or an index by sector (code or name) in a Series, dict or file.

        Returns
        -------
        IOTable
        """
        return deflate(self, prices)

    def balance(self) -> Balanced:
        """Scale sales and costs to output by GRAS.

        Returns
        -------
        Balanced
            The new `table`, the `moves` of its cells, and a `report`.
        """
        return balance(self)

    def leontief_inverse(self) -> pd.DataFrame:
        """Output of the row sector per unit of final use of the column's.

        Returns
        -------
        DataFrame
            Sector by sector. Its columns sum to the output multipliers.
        """
        return inverse(self)

    def blocks(self) -> dict[str, pd.DataFrame]:
        """The blocks that the table has, by name."""
        return {name: getattr(self, name) for name in _AXES if getattr(self, name) is not None}


def _label_problems(place: str, noun: str, found: pd.Index, expected: Iterable[str]) -> list[Problem]:
    expected = list(expected)
    if found.tolist() == expected and found.is_unique:
        return []
    return [
        *(Problem(place, f'{noun} "{x}" is missing.') for x in expected if x not in found),
        *(Problem(place, f'{noun} "{x}" does not belong to the table.') for x in found if x not in expected),
        *(Problem(place, f'{noun} "{x}" appears more than once.') for x in found[found.duplicated()]),
    ]


def _number_problems(place: str, block: pd.DataFrame) -> list[Problem]:
    numbers = block.to_numpy()
    if numbers.dtype.kind not in "fi":
        numbers = block.apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float)
    return [
        Problem(place, f'row "{block.index[i]}", column "{block.columns[j]}" holds no number.')
        for i, j in np.argwhere(~np.isfinite(numbers))
    ]
