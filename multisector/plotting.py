"""Charts drawn by matplotlib, with no need for a display."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from multisector.charts import COLOURS, Chart, band_pairs, bar_rows, legible, shorten

WIDTH, HEIGHT, BAR_ROW = 6.2, 3.7, 0.2
"""In inches."""
MOST_TICKS, MOST_MARKERS = 8, 60
STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e3e3e3",
    "legend.frameon": False,
}


class _Figure(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


class _Thousands(ScalarFormatter):
    """Ticks in full, with no offset, and with their thousands set apart."""

    def __init__(self) -> None:
        super().__init__(useOffset=False, useMathText=False)
        self.set_powerlimits((-6, 13))

    def __call__(self, x: float, pos: int | None = None) -> str:
        text = super().__call__(x, pos)
        whole, point, fraction = text.partition(".")
        digits = whole.lstrip("-\N{MINUS SIGN}")
        grouped = f"{int(digits):,}".replace(",", " ") if digits.isdigit() else digits
        return whole.removesuffix(digits) + grouped + point + fraction


def draw(charts: Sequence[Chart]) -> Figure:
    """One figure with a panel per chart, two abreast."""
    charts = [legible(chart) for chart in charts]
    across = 2 if len(charts) > 1 else 1
    rows = [charts[n : n + across] for n in range(0, len(charts), across)]
    heights = [max(HEIGHT, *(1.3 + BAR_ROW * bar_rows(chart) for chart in row)) for row in rows]
    with matplotlib.rc_context(STYLE):
        figure = _Figure(figsize=(WIDTH * across, sum(heights) or 1), layout="constrained")
        if not charts:
            figure.text(0.5, 0.5, "These results have no charts.", ha="center")
            return figure
        # A subfigure each, so that one chart's long labels do not squeeze the charts above it.
        panels = figure.subfigures(len(rows), across, squeeze=False, height_ratios=heights)
        for chart, panel in zip(charts, panels.flat, strict=False):
            axes = panel.subplots()
            handles = {"bar": _bars, "band": _band}.get(chart.kind, _lines)(axes, chart)
            panel.suptitle(textwrap.fill(chart.title, 62), fontsize=10.5, fontweight="bold")
            if len(handles) > 1:
                names = [shorten(name) for name in _names(chart)]
                abreast = max(1, 90 // (max(map(len, names)) + 7))
                panel.legend(handles, names, loc="outside lower center", ncols=abreast, handlelength=1.5)
    return figure


def _lines(axes: Axes, chart: Chart) -> list[Any]:
    index = chart.data.index
    numeric = pd.api.types.is_numeric_dtype(index)
    x = index.to_numpy(dtype=float) if numeric else np.arange(len(index))
    marked = len(x) == 1 or (chart.kind == "curve" and len(x) <= MOST_MARKERS)
    handles = [
        axes.plot(x, column.to_numpy(), color=colour, linewidth=1.8, marker="o" if marked else "", ms=4)[0]
        for (_, column), colour in zip(chart.data.items(), COLOURS, strict=False)
    ]
    if chart.kind == "scatter":
        for line in handles:
            line.set(linestyle="", marker="o", alpha=0.6)
    if not numeric:
        step = len(x) // MOST_TICKS + 1
        axes.set_xticks(x[::step], [shorten(label) for label in index[::step]], rotation=30, ha="right")
    elif chart.kind in ("curve", "scatter"):
        axes.xaxis.set_major_locator(MaxNLocator(6))
        axes.xaxis.set_major_formatter(_Thousands())
    else:
        whole = pd.api.types.is_integer_dtype(index)
        axes.xaxis.set_major_locator(MaxNLocator(10, integer=whole, steps=[1, 2, 5, 10], min_n_ticks=1))
        axes.ticklabel_format(axis="x", useOffset=False)
    axes.yaxis.set_major_formatter(_Thousands())
    axes.set_xlabel(textwrap.fill(chart.x_unit, 70))
    axes.set_ylabel(textwrap.fill(chart.unit, 40))
    axes.grid(axis="both" if chart.kind == "curve" else "y")
    return handles


def _bars(axes: Axes, chart: Chart) -> list[Any]:
    y, thickness = np.arange(len(chart.data)), 0.75 / max(1, chart.data.shape[1])
    handles = [
        axes.barh(y - 0.375 + (n + 0.5) * thickness, column.to_numpy(), thickness, color=COLOURS[n])
        for n, (_, column) in enumerate(chart.data.items())
    ]
    axes.set_yticks(y, [shorten(label) for label in chart.data.index])
    axes.set_ylim(max(1, len(y)) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(_Thousands())
    axes.set_xlabel(textwrap.fill(chart.unit, 50))
    axes.grid(axis="x")
    return handles


def _names(chart: Chart) -> list[Any]:
    names = list(chart.data.columns)
    if chart.kind != "band":
        return names
    return [*(f"{names[low]} to {names[high]}" for low, high in band_pairs(chart)), names[len(names) // 2]]


def _band(axes: Axes, chart: Chart) -> list[Any]:
    values, middle = chart.data.to_numpy().T, chart.data.iloc[:, [chart.data.shape[1] // 2]]
    if chart.across:
        _bars(axes, Chart("", middle * np.nan, chart.unit))
        y = np.arange(len(middle))
        shades = [
            axes.barh(y, values[b] - values[a], 0.6, values[a], color=COLOURS[0], alpha=0.25)
            for a, b in band_pairs(chart)
        ]
        return [*shades, *axes.plot(middle.to_numpy(), y, "o", color=COLOURS[0])]
    shades = [
        axes.fill_between(middle.index, values[a], values[b], color=COLOURS[0], alpha=0.2)
        for a, b in band_pairs(chart)
    ]
    return [*shades, *_lines(axes, Chart("", middle, chart.unit, x_unit=chart.x_unit))]
