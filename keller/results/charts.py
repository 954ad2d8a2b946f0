"""The charts of a policy and of the tax instruments."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from keller.results.effects import FLEXIBLE, RIGID
from keller.results.measures import CHANGE, NATIONAL, OWN, Total, Weights
from keller.results.tables import EXACT, Cases
from multisector.results import Results
from multisector.results.charts import Chart

BARS = 60


def policy_charts(results: Results, a: Weights, cases: Cases) -> list[Chart]:
    """The paper's Figures 5 to 7. Factors have a chart of their own, as they would dwarf the rest."""
    regimes = (FLEXIBLE, RIGID) if a.base.rigid else (FLEXIBLE,)
    columns = [regime + EXACT * (regime + EXACT in cases) for regime in regimes]
    prices, factors = results["prices"], results["factor_prices"]
    private = results["cv_own"].loc[a.agents[a.private]]
    groups = results["group_cv_own"].drop(index=set(a.group[a.foreign]) - set(a.group[a.domestic]))
    charts = [
        ("Market prices of labour and capital (as the paper's Fig. 5)", factors, CHANGE),
        ("Employment", results["employment"], CHANGE),
        ("Other market prices (as the paper's Fig. 5)", prices.drop(index=factors.index), CHANGE),
        ("Output (as the paper's Fig. 6)", results["output"], CHANGE),
        ("Real income by group (as the paper's Fig. 7)", groups, OWN),
        (
            "Real income by household (as the paper's Fig. 7)",
            private.iloc[: len(private) * (len(private) > 1)],
            OWN,
        ),
    ]
    return [
        Chart(title, data[columns], unit, "bar", most_bars=BARS) for title, data, unit in charts if len(data)
    ]


def instrument_charts(
    results: Results, a: Weights, sums: Mapping[str, Total], brief: Mapping[str, Total]
) -> list[Chart]:
    """The totals in `brief` per unit of each tax, and the welfare cost of each."""
    unit, normalised = results["instruments"], results["normalised"]
    charts = [
        Chart(
            f"{total.title}, per tax of 1% of the price",
            side_by_side(a, unit, name),
            results.inputs.unit(total.unit),
            "bar",
        )
        for name, total in brief.items()
    ]
    if "cv_national" in sums and normalised["dt"].notna().any():
        title = "Total welfare, when each tax in turn raises public welfare by 1%"
        charts.append(Chart(title, side_by_side(a, normalised, "cv_national"), NATIONAL, "bar"))
    return charts


def side_by_side(a: Weights, table: pd.DataFrame, name: str) -> pd.DataFrame:
    """One column of a table by instrument, with flexible and with rigid prices."""
    regimes = (FLEXIBLE, RIGID) if a.base.rigid else (FLEXIBLE,)
    columns = {regime: table[name].xs(regime, level="prices") for regime in regimes}
    return pd.DataFrame(columns).loc[list(a.base.instruments)]
