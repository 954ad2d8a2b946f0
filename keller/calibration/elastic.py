"""The elasticities of an economy workbook, in the trees of firms and of the rest of the world."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from keller.calibration import names as n
from keller.calibration.total_accounts import TotalAccounts
from keller.calibration.trees_and_taxes import EXPORTS, WORLD_TREE, Nests, firm_nests
from multisector.accounts.calibration import lines
from multisector.accounts.economy import Economy

OF_FIRMS = ["import_elasticity", "energy_elasticity", "factor_elasticity", "fuel_elasticity"]
TAKEN = (*OF_FIRMS, "export_elasticity")
MOST_TREES = 150
"""With more sectors, those with the same elasticities share a tree, since a workbook holds 1000 nests."""


def by_sector(economy: Economy, accounts: TotalAccounts) -> pd.DataFrame:
    given = pd.DataFrame({s: economy.inputs.array(s) for s in TAKEN}, accounts.table.sectors)
    return given.loc[accounts.made]


def source(economy: Economy) -> str:
    return lines(
        *(
            f"{line} ({symbol.replace('_', ' ')})"
            for symbol in TAKEN
            for line in economy.source(symbol).splitlines()
        ),
        "paper: section 4, for employees, labour, labour supply and household utility",
        "assumption: the others are round figures, not estimates",
    )


def firm_trees(given: pd.DataFrame, energy: Sequence[str]) -> tuple[pd.Series, Nests]:
    """Each sector's top nest, and the nests."""
    every: Nests = {}
    tops, first = {}, dict[tuple[float, ...], str]()
    for sector, *sigmas in given[OF_FIRMS].itertuples():
        name = first.setdefault((*sigmas, sector in energy), sector) if len(given) > MOST_TREES else sector
        carriers = f"{name}: energy carriers"
        every |= firm_nests(name, sigmas, None if sector in energy else carriers)
        every[carriers], tops[sector] = (sigmas[3], energy), f"{name}: supply"
    return pd.Series(tops), every


def with_exports(
    elasticity: pd.Series, e: pd.DataFrame, eta: pd.DataFrame, every: Nests
) -> tuple[pd.DataFrame, Nests]:
    """`eta` and the nests, so that an export falls by its `elasticity` as its price rises against imports.

    With a shifted origin, that fall is the export's `eta` times the `sigma` among exports. The top nest's
    `sigma` is the one at which no export responds to the price of another.
    """
    if n.WORLD not in e.index or not (bought := e.loc[n.WORLD][lambda v: v > 0]).any():
        return eta, every
    usual = elasticity.mode().iloc[0]
    elasticity = elasticity.reindex(bought.index, fill_value=usual)
    imports = (e.loc[n.WORLD] * eta.loc[n.WORLD]).sum() / bought.sum()  # their marginal share
    sigma = bought @ elasticity / bought.sum() / (1 - imports)
    eta = eta.copy()
    if sigma:  # The usual value stays blank, which keeps the sum right when a user changes another.
        eta.loc[n.WORLD, bought.index] = (elasticity / sigma).where(elasticity != usual)
    top = sigma / imports if imports else sigma
    return eta, every | {EXPORTS: (sigma, every[EXPORTS][1]), WORLD_TREE: (top, every[WORLD_TREE][1])}
