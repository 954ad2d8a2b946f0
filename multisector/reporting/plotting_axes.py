"""The axes of a matplotlib chart: their limits, ticks and labels."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from multisector.results.charts import Chart, short_labels

MOST_TICKS = 8
FLAT = 1e-7
"""Lines that move by less than this share of their size are drawn flat: the rest is the solver's noise."""
NEAR_ZERO = 0.5
"""Lines that come below this share of the top are drawn from 0, or the lowest would look like nothing."""


class _Thousands(ScalarFormatter):
    """Ticks in full, with no offset, and with their thousands set apart."""

    def __init__(self) -> None:
        super().__init__(useOffset=False, useMathText=False)
        self.set_powerlimits((-9, 13))

    def __call__(self, x: float, pos: int | None = None) -> str:
        text = super().__call__(x, pos)
        whole, point, fraction = text.partition(".")
        digits = whole.lstrip("-\N{MINUS SIGN}")
        grouped = f"{int(digits):,}".replace(",", " ") if digits.isdigit() else digits
        return whole.removesuffix(digits) + grouped + point + fraction


def _figures(axis: Axis, values: Any) -> None:
    """Ticks along the foot of a chart: fewer where the figures are long."""
    largest = np.nanmax(np.abs(values), initial=0) or 1
    spaces = 6 if 0.1 < largest < 1e3 else 4 if 0.01 < largest < 1e6 else 3
    axis.set_major_locator(MaxNLocator(spaces, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(_Thousands())


def label_rows(axes: Axes, chart: Chart) -> None:
    axes.set_yticks(range(len(chart.data)), short_labels(chart.data.index), fontsize=8.5)
    axes.set_ylim(max(1, len(chart.data)) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    _figures(axes.xaxis, chart.data.to_numpy())
    axes.set_xlabel(textwrap.fill(chart.unit, 40))
    axes.grid(axis="x")


def label_axes(axes: Axes, chart: Chart, x: Any) -> None:
    index, points = chart.data.index, chart.kind in ("curve", "scatter")
    if not pd.api.types.is_numeric_dtype(index):
        step = len(x) // MOST_TICKS + 1
        axes.set_xticks(x[::step], short_labels(index)[::step], rotation=30, ha="right")
    elif points:
        _figures(axes.xaxis, x)
    else:
        whole = pd.api.types.is_integer_dtype(index)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=whole, steps=[1, 2, 5, 10], min_n_ticks=1))
        axes.ticklabel_format(axis="x", useOffset=False)
    values = chart.data.to_numpy()
    if len(values := values[~np.isnan(values)]):
        if np.ptp(values) < FLAT * (size := np.abs(values).max()):
            axes.set_ylim(values[0] - 0.05 * size, values[0] + 0.05 * size)
        elif values.min() < -FLAT * size and values.max() > FLAT * size:
            axes.axhline(0, color="#777777", linewidth=0.8, zorder=1.5)
        elif not points and 0 < values.min() < NEAR_ZERO * size:
            axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(_Thousands())
    axes.set_xlabel(textwrap.fill(chart.x_unit, 60))
    axes.set_ylabel(textwrap.fill(chart.unit, 30))
    axes.grid(axis="both" if points else "y")
