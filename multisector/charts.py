"""A chart as data, so that Excel and matplotlib draw the same one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

MOST_BARS = 30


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
    most_bars: int = MOST_BARS


COLOURS = ("#1f5c99", "#d9731a", "#2e8b57", "#b03a3a", "#7a5ba6", "#8c6d31", "#2aa1b3", "#777777")
LONGEST_LABEL = 40


def legible(chart: Chart) -> Chart:
    """The chart cut to the series or bars that fit, the largest in size; its title says so.

    Its labels have one level, and there is a gap where a figure is missing or infinite.
    """
    values = chart.data.to_numpy(dtype=float, na_value=np.nan)
    values = np.where(np.isfinite(values), values, np.nan)
    data, title = pd.DataFrame(values, _flat(chart.data.index), _flat(chart.data.columns)), chart.title
    if data.shape[1] > len(COLOURS):
        title += f" (largest {len(COLOURS)} of {data.shape[1]})"
        data = data.loc[:, _largest(data.abs().max(), len(COLOURS))]
    if chart.kind == "bar" and len(data) > chart.most_bars:
        title += f" (largest {chart.most_bars} of {len(data)})"
        data = data.loc[_largest(data.abs().max(axis=1), chart.most_bars)]
    return Chart(title, data, chart.unit, chart.kind, chart.x_unit, chart.most_bars)


def _flat(labels: pd.Index) -> pd.Index:
    return labels if labels.nlevels == 1 else pd.Index([" / ".join(map(str, label)) for label in labels])


def _largest(sizes: pd.Series, count: int) -> list[bool]:
    return (sizes.rank(ascending=False, method="first", na_option="bottom") <= count).tolist()


def shorten(label: object) -> str:
    """A label for an axis or a legend. It loses its middle, since long labels often differ at the end."""
    text = " ".join(str(label).split())
    return (
        text
        if len(text) <= LONGEST_LABEL
        else f"{text[: LONGEST_LABEL - 13]}\N{HORIZONTAL ELLIPSIS}{text[-12:]}"
    )


def bar_rows(chart: Chart) -> int:
    """How many lines of text the bars of a chart need in height."""
    return len(chart.data) * (chart.data.shape[1] // 3 + 1) if chart.kind == "bar" else 0
