"""From an economy workbook to the inputs of TEB-4."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from multisector.accounts.calibration import Calibrated, Satellite, lines, split
from multisector.accounts.economy import Economy
from multisector.accounts.from_economy import as_satellite, credited
from multisector.inputs import Inputs
from multisector.support.errors import Problem
from multisector.support.labels import listing
from teb4.calibration import emissions, limits, production
from teb4.calibration.accounts import Accounts, accounts
from teb4.calibration.calibrate import about, check_horizon, without_pollution
from teb4.calibration.satellite import EMISSIONS, FORM, complete, finish
from teb4.inputs.goals import GOAL_TERMS
from teb4.inputs.parameters import SCHEMA

TAKEN = {
    "employment": "employment",
    "capital_formation": "investment",
    "depreciation": "depreciation",
    "capital": "capital",
}
"""By column of the model's satellite, the economy's symbol."""
FAR_FROM_DEPRECIATION = 1.5
"""Replacement that is off depreciation by this factor shows that the rates of growth do not suit."""
GROWING = "stock changes and other given demand grow like total output"
FIXED = {
    "coefficients": "inputs, imports and emissions per unit stay as in the base year",
    "capital goods": "all sectors buy the same mix",
    "capacity": f"{production.UTILISATION:.0%} is in use, at first and at least on average; it can grow "
    f"{100 * production.EXPANSION_MARGIN:g} points faster than output is expected to",
    "programmes": "their capacity, investment and exports grow as output is expected to",
    "vintages": f"{production.VINTAGES} of equal size, which embody half of the growth of productivity",
    "given demand": GROWING,
    **limits.RULES,
}
"""What the calibration assumes whatever the economy holds."""


def calibrate(
    economy: Economy,
    satellite: pd.DataFrame | None = None,
    *,
    sources: Mapping[str, str] | None = None,
    horizon: int = 10,
) -> Inputs:
    """The work of `teb4.calibrate` on an economy."""
    check_horizon(horizon)
    table, own = economy.table, set(() if satellite is None else satellite.columns)
    base = accounts(table)
    columns = _columns(economy, base, satellite)
    extra = complete(base, *as_satellite(economy, FORM, columns, satellite, sources), without_capital=True)
    defaults = {name: rule for name, rule in extra.defaults().items() if name not in EMISSIONS}
    if "capital_formation" in columns and "capital_formation" not in own and not economy.knows("investment"):
        defaults["capital_formation"] = columns["capital_formation"][1].removeprefix("assumption: ")
    notes = [*base.notes]
    if "depreciation" not in own:
        notes += _fit_replacement(base, extra, defaults)

    found = without_pollution(table.year, base, extra, horizon)
    trend = (1 + np.average(extra["output_growth"], weights=base.output)) ** np.arange(1, horizon + 1)
    found["r_star"] = np.outer(found["r_star"][0], trend), lines(base.source, f"assumption: {GROWING}")
    pollutants = emissions.pollutants(economy, base, extra)
    goals, goal_table, terms = emissions.goals(pollutants)
    values, stated = split(found | emissions.coefficients(pollutants, base) | goal_table)
    labour = "thousand persons" if "employment" in own else economy.inputs.unit("{labour}")
    inputs = Inputs.create(
        SCHEMA,
        {
            "industries": base.sectors,
            "abatement": [],
            "pollutants": [p.name for p in pollutants],
            "goals": goals,
        },
        values,
        sources=stated,
        about=about(table, horizon, labour if "employment" in extra.given else limits.INDEX),
        records={GOAL_TERMS.name: terms},
    )
    inputs.defaults = defaults | FIXED
    if any(p.by_product.any() for p in pollutants):
        inputs.defaults["households' emissions"] = emissions.AT_HOME
    inputs.notes += [*notes, *_cautions(base, found, [term["goal"] for term in terms])]
    taken = [symbol for column, symbol in TAKEN.items() if column not in own]
    return credited(finish(inputs), economy, [*taken, "emission", "from_coal"])


def _columns(economy: Economy, base: Accounts, own: pd.DataFrame | None) -> dict[str, tuple[pd.Series, str]]:
    """The economy's figures as columns of the model's satellite."""
    columns = {name: (economy[s], economy.source(s)) for name, s in TAKEN.items() if economy.knows(s)}
    stocks = [name for name in ("depreciation", "capital") if name in columns]
    if stocks and "capital_formation" not in columns:
        table, like = economy.table, columns[stocks[0]][0]
        parts = table.final_uses, table.imported_final_uses, table.final_charges
        total = sum(part["investment"].sum() for part in parts)
        rule = f"assumption: investment is spread like {stocks[0]}"
        columns["capital_formation"] = total * like / like.sum(), rule
    if stocks and own is not None and "capital_formation" in own:  # which is in any unit
        theirs = pd.to_numeric(own["capital_formation"], errors="coerce").sum()
        rate = theirs / columns["capital_formation"][0].sum() if 0 < theirs < np.inf else 1
        columns |= {name: (rate * columns[name][0], columns[name][1]) for name in stocks}
    return columns


def _fit_replacement(base: Accounts, extra: Satellite, defaults: dict[str, str]) -> list[Problem]:
    """Make replacement what expansion leaves of the base year's investment, and record that in `defaults`.

    The model knows no other motive to invest. With depreciation as it is, a country that invests much would
    open its plan with a slump in construction, and one that invests little with a boom.
    """
    planned = extra["investment"] == "planned"
    invested, worn, stock = (
        extra[c][planned].sum() for c in ("capital_formation", "depreciation", "capital")
    )
    if not (worn > 0 and stock > 0):
        return []
    growth = extra["output_growth"]
    expansion = (extra["capital"] * growth / (1 + growth))[planned].sum()
    factor = max(invested - expansion, 0) / worn
    defaults["replacement"] = rule = (
        f"replacement is {factor:.2f} times depreciation: what is left of the base year's investment "
        "after expansion at the expected growth"
    )
    source = lines(extra.source("depreciation", "capital", "capital_formation"), f"assumption: {rule}")
    extra.columns["depreciation"] = factor * extra["depreciation"], source
    if 1 / FAR_FROM_DEPRECIATION <= factor <= FAR_FROM_DEPRECIATION:
        return []
    text = (
        f"the expected growth does not suit this economy. Where investment is planned, that of the base year "
        f"makes capital grow by {(invested - worn) / stock:.1%} a year, against "
        f"{np.average(growth[planned], weights=base.output[planned]):.1%} for output. The plan keeps up that "
        f"investment, by taking replacement as {factor:.2f} times depreciation. Give your own rates of "
        "growth in a satellite."
    )
    return [Problem("", text)]


def _cautions(base: Accounts, found: Calibrated, goals: list[str]) -> Iterator[Problem]:
    """What the plan cannot do, and where TEB-4 does not suit the economy."""
    text = (
        "no goal values capacity after the plan, so investment falls in its last years. Do not quote those."
    )
    yield Problem("", text)
    if goals:
        yield Problem(
            "",
            f"emission has these goals, each an average over the plan's years: {listing(goals, 20)}. The "
            "workbook has no abatement, so a plan can emit less only by changing what is produced and "
            "consumed. That allows small cuts only, and overstates their cost.",
        )
    else:
        yield Problem("", "the economy has no emissions, so the plan has no goal for pollution.")
    if (exports := base.exports.sum() / base.value_added.sum()) > 1:
        yield Problem(
            "",
            f"TEB-4 suits this economy badly: exports are {exports:.1f} times value added, so the assumed "
            "limits on exports decide the plan. Put your own in epsilon_L and epsilon_U.",
        )
    for symbol, verb in (("q_CT", "consumed"), ("q_ET", "exported")):
        if (margin := found[symbol][0].sum()) > 1:
            yield Problem(
                "",
                f"TEB-4 suits this economy badly: it ties trade to the goods that are {verb}, but trade "
                f"earns {margin:.1f} times their value. Give trade the role services in a satellite.",
            )
