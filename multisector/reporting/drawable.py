"""Charts made ready for matplotlib and for Excel alike."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from multisector.reporting.noise import chart_without_noise
from multisector.results.charts import Chart, legible
from multisector.support.labels import printable


def drawable(charts: Iterable[Chart]) -> list[Chart]:
    """The charts that show something, cut to what fits, and without characters that a file cannot hold."""
    return [_printable(legible(chart)) for chart in map(chart_without_noise, charts) if not chart.nil]


def _printable(chart: Chart) -> Chart:
    def label(text: object) -> object:
        return printable(text) if isinstance(text, str) else text

    return replace(
        chart,
        title=printable(chart.title),
        data=chart.data.rename(index=label, columns=label),
        unit=printable(chart.unit),
        x_unit=printable(chart.x_unit),
        family=tuple(map(printable, chart.family)),
    )
