"""A chart as data, so that Excel and matplotlib draw the same one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import pandas as pd


@dataclass(frozen=True, eq=False)
class Chart:
    """One series per column of `data`, against its index.

    `line` suits years, `bar` labels such as sectors, and `curve` a numeric index with marked points.
    """

    title: str
    data: pd.DataFrame
    unit: str
    kind: Literal["line", "bar", "curve"] = "line"
    x_unit: str = ""


COLOURS = ("#1f5c99", "#d9731a", "#2e8b57", "#b03a3a", "#7a5ba6", "#8c6d31", "#2aa1b3", "#777777")
MOST_BARS = 30


def legible(chart: Chart) -> Chart:
    """The chart cut to the series or bars that fit, the largest in size; its title says so."""
    data, title = chart.data, chart.title
    if data.shape[1] > len(COLOURS):
        title += f" (largest {len(COLOURS)} of {data.shape[1]})"
        data = data.loc[:, data.abs().max().rank(ascending=False, method="first") <= len(COLOURS)]
    if chart.kind == "bar" and len(data) > MOST_BARS:
        title += f" (largest {MOST_BARS} of {len(data)})"
        data = data[data.abs().max(axis=1).rank(ascending=False, method="first") <= MOST_BARS]
    return Chart(title, data, chart.unit, chart.kind, chart.x_unit)
