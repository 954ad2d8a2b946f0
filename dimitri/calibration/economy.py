"""From an economy to the inputs of DIMITRI: its pollutants, households' emissions, and a limit for all."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from dimitri.calibration.accounts import Accounts, accounts
from dimitri.calibration.calibrate import assembled, check_horizon
from dimitri.calibration.capital import purchases
from dimitri.calibration.satellite import FORM, KINDS, PHYSICAL
from multisector.accounts.calibration import Calibrated, Satellite, lines
from multisector.accounts.economy import Economy
from multisector.accounts.from_economy import as_satellite, credited
from multisector.accounts.pollutants import Pollutant, pollutants
from multisector.inputs import Inputs
from multisector.support.errors import Problem
from multisector.support.labels import listing

UNITS = {name: unit for name, (_, role, unit) in PHYSICAL.items() if role == "emission"}
TAXES = {"Taxes": "production_taxes", "Product taxes": "product_taxes"}
FOLLOWS = "households' own emissions grow as their demand for domestic products does"
ASSUMED = {
    "dep": "buildings, machines and vehicles last 40, 12 and 8 years in every sector",
    "B": "investment is what steady growth takes, and all sectors buy the same mix of products within a kind",
    "c0": "capacity is 85% of what steady growth calls for, so that the financial limit binds",
    "alpha": "a sector invests at most the base year's share of its surplus (up to 4), or else the economy's",
    "rho": "the rate of interest in the cost of capital is 5%",
}
UNSUITED = 0.05
"""The model does not suit an economy in which a larger share of investment has no surplus to pay for it."""


def calibrate(
    economy: Economy, own: pd.DataFrame | None, *, sources: Mapping[str, str] | None, horizon: int | None
) -> Inputs:
    """The work of `dimitri.calibrate` on an economy."""
    check_horizon(horizon)
    table = economy.table
    emitted, own, sources = pollutants(economy, own, sources, UNITS)
    mine = set(() if own is None else own)
    wanted = {"employment": "employment", **dict.fromkeys(KINDS, "investment")}
    columns = {name: (economy[s], economy.source(s)) for name, s in wanted.items() if economy.knows(s)}
    base = _with_rows(accounts(table, *as_satellite(economy, FORM, columns, own, sources)), economy, emitted)
    if "employment" not in mine:
        unit = economy.inputs.unit("{labour}")
        base = replace(base, rows={**base.rows, "employment": ("Employment", "employment", unit)})
    households = _households(base, emitted)
    inputs = assembled(table, base, [], horizon, households, all_limited=True)

    inputs.sources["V"] = lines(inputs.sources["V"], economy.source("compensation", "production_taxes"))
    inputs.defaults |= ASSUMED | ({"h0": FOLLOWS} if households else {})
    if economy.knows("investment") and mine.isdisjoint(KINDS):
        inputs.defaults["kinds"] = "each sector has the same share in every kind of investment"
    if "supplies" not in base.satellite.given:
        inputs.defaults["supplies"] = "investment is 50% buildings, 40% machines and 10% vehicles"
    inputs.notes += _losses(base, inputs)
    return credited(inputs, economy, ("employment", "investment", "emission"))


def _with_rows(base: Accounts, economy: Economy, emitted: Mapping[str, Pollutant]) -> Accounts:
    """The pollutants in place of the rows that a bare table invents, and taxes on products apart."""
    extra = base.satellite
    rows = {name: row for name, row in PHYSICAL.items() if name == "employment" or name in extra.given}
    columns = {name: found for name, found in extra.columns.items() if name in rows or name not in PHYSICAL}
    given = extra.given.copy()
    for name, pollutant in emitted.items():
        column = f"emission of {name}"
        rows[column] = name, "emission", pollutant.unit
        columns[column], given[column] = (pollutant.sectors, pollutant.source), pollutant.sectors
    costs = {name: economy[symbol].to_numpy() for name, symbol in TAXES.items()}
    return replace(
        base, costs=base.costs | costs, rows=rows, satellite=Satellite(extra.sectors, given, columns)
    )


def _households(base: Accounts, emitted: Mapping[str, Pollutant]) -> Calibrated:
    if not any(pollutant.households for pollutant in emitted.values()):
        return {}
    amounts = [emitted[row].households if role == "emission" else 0 for row, role, _ in base.rows.values()]
    return {
        "h0": (amounts, lines(*(pollutant.source for pollutant in emitted.values()))),
        "h_category": ("Households", f"assumption: {FOLLOWS}"),
        "h_y0": (base.demand[0].sum(), "data: households' demand for domestic products in the table"),
    }


def _losses(base: Accounts, inputs: Inputs) -> list[Problem]:
    """Under (5) a sector with no surplus invests nothing, whatever it did in the base year."""
    spent = purchases(base, base.satellite)[0].sum(axis=1)
    resources = base.surplus.clip(min=0) / (1 + inputs.array("g"))
    lost = (spent - inputs.array("alpha").T * resources).clip(min=0).sum(axis=0)
    stopped = lost > 1e-9 * spent.sum()
    if not stopped.any():
        return []
    share = lost.sum() / spent.sum()
    sectors = listing(np.array(base.satellite.sectors)[stopped].tolist())
    text = (
        f"there is little or no operating surplus in {sectors}. "
        f"Sectors invest out of their surplus, so {share:.2%} of the base year's investment ends at once."
    )
    if share > UNSUITED:
        text += (
            f" Above {UNSUITED:.0%}, DIMITRI does not suit an economy: its first years show a false slump."
        )
    return [Problem("the economy", text)]
