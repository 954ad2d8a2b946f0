"""Air cleaning in Germany. No statistics of it were at hand, so every figure here is assumed."""

import numpy as np
import pandas as pd

from multisector.accounts.calibration import Calibrated
from multisector.inputs import Inputs
from workbooks.recipes.german_air.economy import FIRST_YEAR, SECTORS

SHARE_OF_INVESTMENT, WEAR, START = 0.005, 0.1, 0.5
GROUPS = {
    "Agriculture": 2,
    "Electricity and gas": 30,
    "Mining": 3,
    "Refining": 8,
    "Chemicals": 12,
    "Construction materials": 6,
    "Metallurgy": 12,
    "Machinery": 8,
    "Consumer goods": 5,
    "Construction": 1,
    "Transport": 10,
    "Services": 3,
}
"""Twelve groups, as in the paper, and the per cent of investment in air cleaning that each gets."""
_JOINED = {
    **dict.fromkeys(("Wood and paper", "Light industries", "Food"), "Consumer goods"),
    **dict.fromkeys(("Water and waste", "Trade"), "Services"),
}
GROUP_OF = {sector: _JOINED.get(sector, sector) for sector in SECTORS}
GOODS = {"Machinery": 0.7, "Construction": 0.1, "Services": 0.2}
CO2_POWER, CO2_SHIFT = 0.1, 100
"""Filters do next to nothing for CO2. Households' CO2 per unit of fuel falls by about 1% a year."""

HISTORY = (
    f"assumption: air cleaning has had {SHARE_OF_INVESTMENT:.1%} of investment since {FIRST_YEAR}, when its "
    f"assets were {START:.0%} of what that would sustain"
)
CURVES = f"assumption: fitted to emissions, but on assumed air-cleaning assets; {CO2_POWER} for CO2"
HOUSEHOLD_CURVES = f"assumption: fitted to emissions that a key gives to households; {CO2_SHIFT} for CO2"

_Q = SHARE_OF_INVESTMENT * pd.Series(GROUPS) / 100


def assets(investment: pd.Series) -> pd.DataFrame:
    """At the start of each year, by group, from the whole economy's investment by year."""
    stocks = {FIRST_YEAR: START * _Q * investment[FIRST_YEAR] / WEAR}
    for year in range(FIRST_YEAR, investment.index[-1]):
        stocks[year + 1] = (1 - WEAR) * stocks[year] + _Q * investment[year]
    return pd.DataFrame(stocks)


def assumptions(start: Inputs, investment: pd.Series) -> Calibrated:
    """The sheets Air cleaning and Households before the fit."""
    district, base = str(start.sets["districts"][0]), start["base_year"]
    goods = pd.Series(GOODS).reindex(list(SECTORS), fill_value=0).to_numpy()
    Da = np.tile(goods[:, None], len(GROUPS))
    S0 = start.array("S0") - Da @ _Q.to_numpy() * investment[base]
    members = {group: ", ".join(s for s in SECTORS if GROUP_OF[s] == group) for group in GROUPS}
    grouping = "assumption: twelve groups, as many as the paper has"
    return {
        "group_meaning": (members, grouping),
        "group_of": (GROUP_OF, grouping),
        "Ka0": ([assets(investment)[base]], HISTORY),
        "mu_a": (WEAR, "assumption: about that of machinery"),
        "q": (
            [_Q],
            f"assumption: {SHARE_OF_INVESTMENT:.1%} in all, most of it in heavy industry and transport",
        ),
        "Da": ([Da], "assumption: mostly machinery"),
        "S0": (
            S0,
            f"{start.sources['S0']}\nassumption: less the goods for air cleaning, to keep the balance",
        ),
        "t_EC": (FIRST_YEAR, "assumption: the first year of the series"),
        "a2": ({(district, "CO2", group): CO2_POWER for group in GROUPS}, CURVES),
        "g3": ({(district, "CO2", sector): CO2_SHIFT for sector in SECTORS}, HOUSEHOLD_CURVES),
    }
