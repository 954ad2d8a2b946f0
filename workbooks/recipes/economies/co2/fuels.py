"""Where CO2 comes from: processes, power stations, and each emitter's coal, oil and gas."""

from __future__ import annotations

import numpy as np
import pandas as pd

from multisector.accounts.economy_tables import HOUSEHOLDS
from workbooks.recipes.economies.co2.published import FUELS, Country

POWER = "D"
CARRIERS = ["H50", "H51"]

# Assumptions, all of them.
KT_PER_TWH = pd.DataFrame(
    {"Coal": [1000, 0, 0], "Gas": [0, 0, 450], "Other Fossil": [75, 675, 0]}, index=FUELS
)
"""Other fossil fuel is mostly oil, but includes oil shale and blast-furnace gas."""
REFINERY_FLARING = 0.1
"""What a dollar of refining flares and vents, against a dollar of extraction."""
NEGLIGIBLE = 1e-3
"""Extraction and refining flare nothing if they have less than this part of all output."""
FIRST_CALL = 0.8
"""Power stations have first call on this part of a fuel, and compete for the rest."""
FIRMNESS = 0.95
"""At 1, an emitter would keep its total even if that took a fuel which it hardly burns."""
# fmt: off
USUAL_MIX = {
    "A": (2, 88, 10), "A03": (0, 100, 0), "B": (10, 70, 20), "B05": (50, 45, 5), "B06": (0, 15, 85),
    "C": (15, 20, 65), "C19": (3, 72, 25), "C20": (15, 30, 55), "C23": (50, 20, 30), "C24A": (85, 2, 13),
    "C24B": (35, 15, 50), "D": (35, 10, 55), "F": (1, 89, 10), "H": (0, 95, 5), "H49": (0, 98, 2),
    "H50": (0, 100, 0), "H51": (0, 100, 0),
}
"""Per cent of coal, oil and gas where all three are to be had, by industry or section. D is for heat."""
# fmt: on
IN_BUILDINGS = (4, 26, 70)
ON_THE_ROAD = 0.5
"""The part of all transport that is driven by households and services, rather than by hauliers."""


def like(weights: pd.Series, total: float) -> pd.Series:
    """`total`, spread like `weights`."""
    if total and not weights.sum() > 0:
        raise ValueError(f"{total} kt has nowhere to go among {', '.join(weights.index)}.")
    return weights * (total / weights.sum() if total else 0.0)


def processes(country: Country, year: int) -> pd.Series:
    """Cement and lime go to minerals, and flaring to extraction and refining."""
    known, output = country.territory.loc[year], country.output
    lime = min(known["other_industry"], known["cement"])
    flaring = output[["B06", "C19"]] * [1, REFINERY_FLARING]
    if output[flaring.index].sum() < NEGLIGIBLE * output.sum():
        flaring = output[[POWER]]  # Iceland's is vented by geothermal wells.
    parts = (
        like(output[["C23"]], known["cement"] + lime),
        like(output[["C20", "C23", "C24A", "C24B"]], known["other_industry"] - lime),
        like(flaring, known["flaring"]),
    )
    return pd.concat(parts).groupby(level=0).sum().reindex(output.index, fill_value=0.0)


def _by_source(country: Country, year: int) -> pd.DataFrame:
    return KT_PER_TWH * country.generation.loc[year, KT_PER_TWH.columns]


def stations(country: Country, year: int) -> pd.Series:
    """What the year's electricity would emit from usual power stations, by fuel."""
    return _by_source(country, year).sum(axis=1)


def _usual_mix(country: Country, year: int) -> pd.DataFrame:
    driven = 0.5
    if len(country.broad):
        broad = country.broad.loc[min(year, country.broad.index.max())]
        driven = ON_THE_ROAD * broad["transport"] / (ON_THE_ROAD * broad["transport"] + broad["buildings"])
    others = driven * np.array([0, 100, 0]) + (1 - driven) * np.array(IN_BUILDINGS)
    codes = country.output.index
    rows = [others if c == HOUSEHOLDS else USUAL_MIX.get(c, USUAL_MIX.get(c[0], others)) for c in codes]
    return pd.DataFrame(np.array(rows) / 100, codes, FUELS)


def by_fuel(country: Country, burnt: pd.Series, totals: pd.Series, year: int) -> pd.DataFrame:
    """Scale the usual mix in turn to the emitters' totals, which may give a little, and to the fuels'.

    Power stations on coal and gas get their fuel first, and take no part in the scaling.
    """
    mix, power = _usual_mix(country, year).loc[burnt.index], burnt[POWER]
    plants = _by_source(country, year)
    plants *= min(1, power / max(plants.sum().sum(), 1e-9))
    heat = max(power - plants.sum().sum(), 0)
    first = (plants["Coal"] + plants["Gas"]).clip(upper=FIRST_CALL * totals)
    wanted = mix.mul(burnt, axis=0)
    wanted.loc[POWER] = plants.sum(axis=1) + heat * mix.loc[POWER] - first
    kt, columns = wanted.to_numpy().clip(0), (totals - first).to_numpy()
    scale = np.ones(len(FUELS))
    for _ in range(500):
        rows = (kt.sum(axis=1) / np.maximum(kt @ scale, 1e-12)) ** FIRMNESS
        scale = columns / (rows @ kt)
    fitted = pd.DataFrame(rows[:, None] * kt * scale, burnt.index, FUELS)
    fitted.loc[POWER] += first
    return fitted
