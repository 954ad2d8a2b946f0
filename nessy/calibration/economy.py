"""From an economy to the inputs of NESSY: its own capital, incomes, elasticities and pollutants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from multisector.accounts.calibration import Calibrated, Satellite, calibrated_inputs, lines, per
from multisector.accounts.economy import Economy
from multisector.accounts.from_economy import as_satellite, credited
from multisector.accounts.pollutants import Pollutant, pollutants
from multisector.inputs import Array, Inputs
from multisector.support.errors import Problem
from multisector.support.labels import listing
from nessy.calibration.accounts import Accounts, accounts
from nessy.calibration.calibrate import FIXED, UNIT, check_options, flows, projection
from nessy.calibration.satellite import FORM, POLLUTANTS, SHARE_LIMITS, complete
from nessy.equations.production import branches
from nessy.inputs.parameters import SCHEMA
from nessy.inputs.symbols import CES, COBB_DOUGLAS

TAKEN = ("employment", "labour_income", "capital", "depreciation", "investment", "emission")
LIMITS = {"capital_share": SHARE_LIMITS, "depreciation": (0.001, 0.5), "factor_elasticity": (0.05, 20)}
STEADY = "utilisation keeps every sector's output growing at the common rate; sigma is the reserve for that"
BY_PRODUCT = "households' emissions from oil follow their consumption of refined fuel, and the rest all of it"
ASSUMED = {
    "A": "input and emission coefficients stay as in the base year, and there is no air cleaning",
    "D": "all sectors buy the same mix of capital goods",
    "beta": "there are constant returns to scale",
    "rho": "welfare is discounted at 3% a year",
}
MOST_IMPORTS = 1 / 3
"""The model does not suit an economy that imports more of the products that it uses."""
REGRESS = -0.01
"""Technical progress below this is worth a note."""
FAR = 1.25
"""Capacity that leaves the common path by this factor is worth a note."""


def calibrate(
    economy: Economy,
    own: pd.DataFrame | None,
    *,
    sources: Mapping[str, str] | None,
    horizon: int,
    growth: float,
    district: str,
) -> Inputs:
    """The work of `nessy.calibrate` on an economy."""
    check_options(horizon, growth)
    table, base = economy.table, accounts(economy.table)
    emitted, own, sources = pollutants(economy, own, sources, dict.fromkeys(POLLUTANTS, UNIT))
    mine = [] if own is None else list(own)
    columns = _columns(economy, mine, base.notes)
    extra = complete(table, *as_satellite(economy, FORM, columns, own, sources), growth)
    found, about = projection(table, base, extra, horizon, growth)
    if "employment" in columns:
        about = replace(about, units={**about.units, "labour": economy.inputs.unit("{labour}")})
    es = _within(economy, "factor_elasticity", economy["factor_elasticity"], base.notes)
    source, forms = economy.source("factor_elasticity"), [CES if X else COBB_DOUGLAS for X in base.X]
    found |= {
        "form": ([forms], "assumption: CES, in every sector that has output"),
        "es": ([es.to_numpy()], source),
    }
    if "investment" in columns:
        rule = "estimate: the economy's investment by sector over the table's, which is at basic prices"
        found["eta"] = economy["investment"].sum() / base.investment.sum(), rule
    if "technical_progress" not in mine:
        found |= _steady(found, extra, horizon, growth, base.notes)
    if emitted:
        found |= flows(base, emitted) | _households(economy, base, emitted)
    sets = {"districts": [district], "sectors": table.sectors, "indicators": list(emitted)}
    inputs = calibrated_inputs(SCHEMA, sets, found, about, extra, [*base.notes, *_too_open(economy)])
    inputs.defaults |= {"growth": f"investment, net exports and consumption grow by {100 * growth:g}% a year"}
    inputs.defaults |= ASSUMED | ({"u": STEADY} if "u" in found else {})
    if any(pollutant.households for pollutant in emitted.values()):
        inputs.defaults["EC"] = BY_PRODUCT
    inputs.left_out += ["elasticities, but for that between capital and labour"]
    if economy.knows("from_coal"):
        inputs.left_out += ["the fuels and processes that sectors' emissions come from"]
    return credited(inputs, economy, (*TAKEN, "import_elasticity", "from_coal"))


def _columns(economy: Economy, mine: list[str], notes: list[Problem]) -> dict[str, tuple[pd.Series, str]]:
    """The satellite that the economy fills, less the columns that are the user's."""
    amounts = ("employment", "capital", "investment")
    found = {s: (economy[s], economy.source(s)) for s in amounts if economy.knows(s) and s not in mine}
    if economy.knows("capital") and economy.knows("depreciation") and "depreciation" not in mine:
        capital, worn = economy["capital"], economy["depreciation"]
        rate = (worn / capital).where(capital > 0, worn.sum() / capital.sum())
        source = lines(economy.source("depreciation", "capital"), "estimate: depreciation over capital")
        found["depreciation"] = _within(economy, "depreciation", rate, notes), source
    if economy.knows("labour_income") and "capital_share" not in mine:
        income = economy["compensation"] + economy["surplus"]
        share = (1 - economy["labour_income"] / income).where(income > 0, 0)
        share = _within(economy, "capital_share", share, notes)
        for factor, rest in (("capital", 0), ("employment", 1)):  # a factor that is not used makes nothing
            share = share.mask(economy[factor] == 0, rest) if factor in found else share
        rule = "estimate: the share of value added at factor cost that is not labour income"
        found["capital_share"] = share, lines(economy.source("labour_income"), rule)
    return found


def _within(economy: Economy, name: str, values: pd.Series, notes: list[Problem]) -> pd.Series:
    """The values, held to their limits with a note."""
    low, high = LIMITS[name]
    if (beyond := ~values.between(low, high) & (economy["output"] > 0)).any():
        sectors = listing((f"{sector} ({value:.3g})" for sector, value in values[beyond].items()), 25)
        notes.append(Problem("the economy", f"{name} is held between {low} and {high} for {sectors}."))
    return values.clip(low, high)


def _steady(
    found: Calibrated, extra: Satellite, horizon: int, growth: float, notes: list[Problem]
) -> Calibrated:
    """Technical progress and utilisation at which output grows evenly, whatever the base year's capital.

    Consumption is what is left of output, so the least unevenness would take it below 0 for some product.
    """
    K0, I0, mu, alpha, beta, es = (found[s][0][0] for s in ("K0", "I0", "mu", "alpha", "beta", "es"))
    t = np.arange(horizon + 1)[:, None]
    lasting = found.get("eta", (1,))[0] * I0 / (mu + growth)
    K = lasting * (1 + growth) ** t + (K0 - lasting) * (1 - mu) ** t
    k, labour = np.where((K0 > 0) & (K > 0), per(K, K0), 1), (1 + extra["labour_growth"]) ** t
    gap: Array = np.zeros(K.shape)
    for i in np.flatnonzero(alpha + beta):
        (f,) = branches(CES, k[:, i], labour[:, i], alpha[i], beta[i], es[i])
        gap[:, i] = t[:, 0] * np.log1p(growth) - np.log(f)
    gamma = gap[-1] / horizon
    needed = np.exp(gap - gamma * t)
    sigma = needed.max(axis=0)
    if (far := sigma / needed.min(axis=0) > FAR).any():
        sectors = listing(np.array(extra.sectors)[far].tolist())
        text = (
            f"investment is far from what keeps capital growing evenly in {sectors}. "
            f"Capacity leaves the common path by over {FAR - 1:.0%} there, which utilisation u makes up for."
        )
        notes.append(Problem("the economy", text))
    if (falling := gamma < REGRESS).any():
        text = (
            f"investment would let {listing(np.array(extra.sectors)[falling].tolist())} grow faster than "
            f"{100 * growth:g}% a year. To hold that rate, technical progress gamma is below "
            f"{REGRESS:.0%} there, down to {gamma.min():.1%}."
        )
        notes.append(Problem("the economy", text))
    rule = f"assumption: {STEADY}"
    return {
        "gamma": ([gamma], found["gamma"][1]),
        "sigma": ([sigma], rule),
        "u": ([(needed / sigma).T], rule),
    }


def _households(economy: Economy, base: Accounts, emitted: Mapping[str, Pollutant]) -> Calibrated:
    fuel = base.C * (economy["role"] == "refining").to_numpy()
    oil = economy["from_oil"].iloc[:, -1].reindex(list(emitted), fill_value=0).to_numpy() * fuel.any()
    amounts = np.array([pollutant.households for pollutant in emitted.values()])
    EC = np.outer(per(amounts * oil, fuel.sum()), fuel > 0) + per(amounts * (1 - oil), base.C.sum())[:, None]
    sources = [pollutant.source for pollutant in emitted.values()]
    return {"EC": ([EC], lines(*sources, f"assumption: {FIXED}", f"assumption: {BY_PRODUCT}"))}


def _too_open(economy: Economy) -> Iterator[Problem]:
    table = economy.table
    imported, home = (
        inputs.to_numpy().sum() + final.drop(columns="exports").to_numpy().sum()
        for inputs, final in (
            (table.imported_flows, table.imported_final_uses),
            (table.flows, table.final_uses),
        )
    )
    if (share := imported / (imported + home)) > MOST_IMPORTS:
        yield Problem(
            "the economy",
            f"it imports {share:.0%} of the products that it uses. Above {MOST_IMPORTS:.0%}, NESSY does not "
            "suit an economy: net exports are given, so every change in demand falls on home output.",
        )
