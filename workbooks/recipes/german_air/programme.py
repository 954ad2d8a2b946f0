"""The trend scenario: investment, labour and net exports under which consumption stays believable.

In supply mode consumption is what is left of output. Extrapolating labour and net exports each by itself
would leave less than nothing of goods that households hardly buy, such as metals or construction.
"""

import numpy as np
import pandas as pd
import pyomo.core as pyo

import nessy
from multisector.inputs import Inputs
from workbooks.recipes.german_air.economy import FIRST_YEAR, SECTORS, Economy, trend
from workbooks.recipes.german_air.estimate import DISTRICT, KLEMS, amended

SHELTERED = ("Electricity and gas", "Water and waste", "Construction", "Trade", "Transport", "Services")
"""Sectors that produce what is demanded. The others follow their own trend, and trade takes the rest."""


def on_trend(estimated: Inputs, past: Economy) -> Inputs:
    """`estimated` with investment and the consumption of every good growing as total output did."""
    growth = round(float(trend(past.output.sum().to_frame().T).iloc[0]), 4)
    years = f"{FIRST_YEAR}-{estimated['base_year']}"
    common = growth, f"assumption: the trend of total output in {years}"
    own = trend(past.labour).mask(lambda rates: rates.index.isin(SHELTERED), 0)
    labour = [own], f"{KLEMS}, the trend of {years}\nassumption: it lasts, where L_set is blank"
    draft = amended(estimated, {"g_I": common, "g_C": common, "g_S": common, "g_L": labour})
    L, S = _balanced(draft, growth)
    sheltered = np.isin(list(SECTORS), SHELTERED)[:, None]
    later = np.array(draft.years) > draft["base_year"]
    rule = "while the consumption of every good grows at g_C"
    return amended(
        draft,
        {
            "L_set": ([np.where(later & sheltered, L, np.nan)], f"assumption: what meets demand {rule}"),
            "S_set": (
                [np.where(later & ~sheltered, S, np.nan)],
                f"assumption: what is left of output {rule}",
            ),
        },
    )


def _balanced(draft: Inputs, growth: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Labour and net exports, sector by year, that leave the wanted consumption."""
    m = nessy.solve(nessy.build(draft)).model
    X, C, L, S = (
        pd.DataFrame({t: {i: pyo.value(v[DISTRICT, i, t]) for i in SECTORS} for t in draft.years})
        for v in (m.X, m.C, m.L, m.S)
    )
    wanted = np.outer(draft.array("C0")[0], (1 + growth) ** np.arange(len(draft.years)))
    net = np.eye(len(SECTORS)) - pd.DataFrame(draft.array("A")[0, ..., 0], X.index, X.index)
    home = list(SHELTERED)
    more = 0 * X
    more.loc[home] = np.linalg.solve(net.loc[home, home], (wanted - C).loc[home])
    return L * (1 + more / X) ** (1 / draft.array("beta")[0, :, None]), S + C + net @ more - wanted
