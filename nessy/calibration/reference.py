"""The given series under which a run follows an economy's baseline.

Consumption is what is left of output, so the least unevenness would take it below 0 for some product. The
path is therefore worked out from demand, and technical progress is whatever gives that capacity.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from multisector.accounts.baseline import Baseline
from multisector.accounts.calibration import Calibrated, Satellite, lines, per
from multisector.accounts.iotable import IOTable
from multisector.inputs import Array
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing
from nessy.calibration.accounts import Accounts
from nessy.calibration.calibrate import FASTEST_GROWTH
from nessy.equations.production import branches
from nessy.inputs.symbols import CES

CLOSES = 0.1
"""The part of the gap between a sector's investment and its need that closes in a year."""
LEAST_NEED = 0.25
"""A shrinking sector replaces at least so much of its wear."""
MOST_NEED, MOST_TOTAL = 2, 1.25
"""A sector, and all together, need at most so many times the base year's investment per unit of output."""
FAR_LESS = 0.5
"""A share of investment in GDP that ends below this part of the first is worth a note."""
REGRESS = -0.01
"""Technical progress below this is worth a note."""
INVESTMENT = "investment moves from the base year's rate toward that at which assets grow as output does"
PROGRESS = "technical progress gives the baseline's output: gamma is its mean rate, and theta the rest"


@dataclass(frozen=True)
class Path:
    """By sector and year."""

    X: Array
    C: Array
    S: Array
    I: Array


def reference(
    table: IOTable, base: Accounts, line: Baseline, found: Calibrated, extra: Satellite
) -> Calibrated:
    """What takes the place of even growth in `found`. The user's own labour_growth or progress stays."""
    K0, I0, L0, mu = (found[symbol][0][0][:, None] for symbol in ("K0", "I0", "L0", "mu"))
    eta = found.get("eta", (1,))[0]
    path = _balanced(table, base, line, _investment(line, I0, K0 / eta, mu))
    grown = np.where(base.X[:, None] > 0, per(path.X, base.X[:, None]), 1)
    total, rule = path.I.sum(axis=0), lines(line.source, f"assumption: {INVESTMENT}")
    new: Calibrated = {
        "g_I": ([_rates(total)], rule),
        "I_share": ([path.I / total], rule),
        "g_C": ([_rates(path.C)], line.source),
    } | _net_exports(path.S, lines(line.source, "assumption: imports keep their share in each use"))
    if (left := total[-1] / total[0] / line.index.loc["gdp"].iloc[-1]) < FAR_LESS:
        text = (
            f"it invests far more than the outlook's growth needs. By {line.years[-1]} the share of "
            f"investment in GDP falls by {1 - left:.0%}, and consumption takes its place."
        )
        base.notes.append(Problem("the economy", text))
    if "labour_growth" in extra.given:
        labour = (1 + extra["labour_growth"][:, None]) ** np.arange(len(total))
    else:
        labour = grown * line.index.loc["labour"].to_numpy() * L0.sum() / (L0 * grown).sum(axis=0)
        rule = "assumption: output per worker grows alike in all sectors"
        new["g_L"] = [_rates(labour * (L0 > 0))], lines(line.source, rule)
    if "technical_progress" not in extra.given:
        K = [K0[:, 0]]
        for invested in path.I.T[:-1]:
            K.append((1 - mu[:, 0]) * K[-1] + eta * invested)
        gamma, theta = _progress(found, grown, np.where(K0 > 0, per(np.transpose(K), K0), 1), labour)
        rule = lines(line.source, f"assumption: {PROGRESS}")
        new |= {"gamma": ([gamma], rule), "theta": ([theta], rule)}
        if (falling := gamma < REGRESS).any():
            text = (
                f"assets would let {listing(np.array(extra.sectors)[falling].tolist())} grow faster than the "
                f"outlook has it. So technical progress gamma is below {REGRESS:.0%} there, down to "
                f"{gamma.min():.1%}."
            )
            base.notes.append(Problem("the economy", text))
    return new


def _rates(levels: Array) -> Array:
    """Growth since the year before: 0 in the first year, and where there is nothing."""
    before = np.concatenate([levels[..., :1], levels[..., :-1]], axis=-1)
    return np.asarray(per(levels - before, before))


def _net_exports(S: Array, source: str) -> Calibrated:
    """Rates of growth, and levels in the years in which a balance is too near 0 to have one."""
    before = np.concatenate([S[:, :1], S[:, :-1]], axis=1)
    typed = abs(S - before) > FASTEST_GROWTH * abs(before)
    rates = per((S - before) * np.sign(before), abs(before))
    return {"g_S": ([np.where(typed, 0, rates)], source), "S_set": ([np.where(typed, S, np.nan)], source)}


def _investment(line: Baseline, I0: Array, assets: Array, mu: Array) -> Array:
    output = line.output.to_numpy().clip(min=0)
    index = per(output, output[:, :1])
    need = np.minimum(assets * np.maximum(mu + _rates(output), LEAST_NEED * mu), MOST_NEED * I0)
    need *= np.minimum(1, per(MOST_TOTAL * I0.sum(), need.sum(axis=0)))
    left = (1 - CLOSES) ** np.arange(len(line.years))
    return np.asarray(np.where(output[:, :1] > 0, index, 1) * (left * I0 + (1 - left) * need))


def _balanced(table: IOTable, base: Accounts, line: Baseline, I: Array) -> Path:
    """The baseline's GDP, exports and stock changes with this investment. Consumption is the rest."""
    home, bought = table.final_uses, table.imported_final_uses
    index = {use: path.to_numpy() for use, path in line.final_uses.items()}
    consumers, capital_goods = ["households", "government"], I.sum(axis=0) / I[:, 0].sum()
    Am = per(table.imported_flows, base.X)
    imported_C = np.minimum(bought[consumers].sum(axis="columns").to_numpy(), base.C)
    imported_I = np.minimum(bought["investment"].to_numpy(), base.investment)
    given = np.sum([home[[use]].to_numpy() * index[use] for use in ("exports", "stocks")], axis=0)
    odd = base.S - given[:, 0] + Am @ base.X + imported_C + imported_I  # the table's negative entries
    given += np.outer(odd, line.index.loc["home_demand"])

    inverse = np.linalg.inv(np.eye(len(Am)) - base.A + Am)
    fixed = inverse @ (given + np.outer(base.investment - imported_I, capital_goods))
    consumed = inverse @ ((base.C - imported_C)[:, None] * index["households"])
    earned = 1 - base.A.sum(axis=0) - per(table.primary_inputs.loc["other_imports"], base.X)
    level = per(earned @ base.X * line.index.loc["gdp"].to_numpy() - earned @ fixed, earned @ consumed)
    X = (fixed + level * consumed) * (base.X[:, None] > 0)
    C = base.C[:, None] * index["households"] * level
    for what, wrong in (("consumption", level[None] <= 0), ("output", (X <= 0) & (base.X[:, None] > 0))):
        if wrong.any():
            whose = f" of {listing(table.sectors[i] for i in np.flatnonzero(wrong.any(axis=1)))}"
            text = (
                f"by {line.years[wrong.any(axis=0).argmax()]} no {what}{whose if what == 'output' else ''} "
                "would be left. Choose an earlier year, or bring export_growth closer to the growth of GDP."
            )
            raise InputError(Problem("Outlook", text))
    return Path(X, C, X - base.A @ X - np.outer(base.investment, capital_goods) - C, I)


def _progress(found: Calibrated, grown: Array, k: Array, labour: Array) -> tuple[Array, Array]:
    alpha, beta, es = (found[symbol][0][0] for symbol in ("alpha", "beta", "es"))
    gap, t = np.zeros(grown.shape), np.arange(grown.shape[1])
    for i in np.flatnonzero(alpha + beta):
        (f,) = branches(CES, k[i], labour[i], alpha[i], beta[i], es[i])
        gap[i] = np.log(grown[i] / f)
    gamma = gap[:, -1] / t[-1]
    return gamma, np.exp(gap - np.outer(gamma, t))
