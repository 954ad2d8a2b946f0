"""The back-test: the rule from an earlier year, beside a plain trend and no change."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from multisector.accounts.baseline import index_from_rates
from multisector.economies.outlooks import PAST
from multisector.economies.shipped import countries
from workbooks.recipes.economies.outlook.history import before_2000, history, residents_co2
from workbooks.recipes.economies.outlook.rule import outlook

ECONOMY, CARBON = ["GDP", "Employment", "GDP per worker"], ["CO2", "CO2 per unit of GDP"]
RIVALS = ["Rule", "Trend", "No change"]


def _figures(gdp: pd.Series, employment: pd.Series, carbon: pd.Series) -> pd.DataFrame:
    series = (gdp, employment, gdp / employment, carbon, carbon / gdp)
    return np.log(pd.DataFrame(dict(zip(ECONOMY + CARBON, series, strict=True))))


def trial(levels: pd.DataFrame, base: int, end: int) -> pd.DataFrame:
    """By figure, growth in per cent a year (in logarithms): as it was, and by the rule and its rivals."""
    years = list(range(base, end + 1))
    rates = outlook(levels, base, (base + 1, (base + end) // 2, end))
    path = pd.DataFrame({name: index_from_rates(rates[name], years) for name in rates}, years)
    gdp = path["labour_growth"] * path["productivity_growth"]
    ruled = _figures(gdp, path["labour_growth"], gdp * path["energy_trend"] * path["emission_trend"])
    true = _figures(levels["gdp"], levels["employment"], levels["CO2"])
    return 100 * pd.DataFrame(
        {
            "Actual": (true.loc[end] - true.loc[base]) / (end - base),
            "Rule": ruled.loc[end] / (end - base),
            "Trend": true.loc[base - PAST : base].diff().mean(),
            "No change": 0.0,
        }
    )


def _trials(data: Path, country: str) -> Iterator[tuple[str, pd.DataFrame]]:
    levels = history(data, country)
    if (earlier := before_2000(data, country)) is not None:
        spliced = earlier.loc[:1999] * (levels.loc[2000] / earlier.loc[2000])
        yield "2000-2012", trial(pd.concat([spliced, levels]), 2000, 2012).loc[ECONOMY]
    without = trial(levels.assign(CO2=residents_co2(data, country)), 2000, 2012)
    yield "2000-2012, without a past", without.dropna(subset="Actual")
    yield "2010-2022", trial(levels, 2010, 2022).loc[ECONOMY]
    yield "2016-2022", trial(levels, 2016, 2022).loc[CARBON]


def trials(data: Path) -> pd.DataFrame:
    """`trial` by window, figure and country."""
    parts = {(window, c): found for c in countries().index for window, found in _trials(data, c)}
    return pd.concat(parts, names=["window", "country", "figure"]).swaplevel().sort_index()


def markdown(found: pd.DataFrame) -> str:
    """The mean errors, as the manual gives them."""
    rows = [
        "| Years | Figure | Countries | Rule | Trend | No change "
        "| Rule beats trend in | Rule's bias | Rule's worst |",
        "|---|---|--:|--:|--:|--:|--:|--:|---|",
    ]
    for window, of_window in found.groupby("window"):
        for figure in (name for name in ECONOMY + CARBON if name in of_window.index.unique("figure")):
            part = of_window.xs((window, figure))
            error = part[RIVALS].sub(part["Actual"], axis="index")
            size, worst = error.abs(), error["Rule"].abs().idxmax()
            means = ["" if np.isnan(mean) else f"{mean:.2f}" for mean in size.mean(skipna=False)]
            wins = (size["Rule"] < size["Trend"]).sum() if means[1] else ""
            bias, most = f"{error['Rule'].mean():+.2f}", f"{error['Rule'][worst]:+.1f} {worst}"
            rows.append(f"| {' | '.join(map(str, (window, figure, len(part), *means, wins, bias, most)))} |")
    return "\n".join(rows)
