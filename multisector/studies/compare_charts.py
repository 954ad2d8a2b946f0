"""A model's own charts, drawn again with a line or a bar for each run."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from multisector.charts import Chart
from multisector.results import Results
from multisector.studies.compare_figures import difference, difference_unit, largest

FEW, LEADING = 5, 2
"""Of a chart with few lines, the leading ones get a chart each. More lines are sectors or the like."""
MOST_BARS = 12


def overlays(base: str, runs: Mapping[str, Results]) -> list[Chart]:
    """The charts in which the runs differ or, if there are none, those that they share."""
    groups: dict[tuple[str, str, str], dict[str, Chart]] = {}
    for name, run in runs.items():
        for chart in run.charts:
            groups.setdefault((chart.title, chart.unit, chart.kind), {})[name] = chart
    charts = [
        chart
        for group in groups.values()
        if list(group) != [base] or len(runs) == 1
        for chart in _overlay(base, group)
    ]
    return [chart for chart in charts if _tells_apart(chart.data)] or charts


def _overlay(base: str, charts: Mapping[str, Chart]) -> Iterator[Chart]:
    first = next(iter(charts.values()))
    series = list(dict.fromkeys(column for chart in charts.values() for column in chart.data.columns))
    if len(series) <= FEW:
        for column in series if first.kind == "bar" else series[:LEADING]:
            data = {name: chart.data[column] for name, chart in charts.items() if column in chart.data}
            title = first.title if len(series) == 1 or column == first.title else f"{first.title}: {column}"
            yield Chart(title, _side_by_side(data), first.unit, first.kind, first.x_unit, MOST_BARS)
    if first.kind == "line" and len(series) > LEADING + 1 and len(first.data):
        yield _last_year(base, charts)


def _last_year(base: str, charts: Mapping[str, Chart]) -> Chart:
    """Many lines as bars: how far each ends from the base or, without a base, where it ends."""
    first = next(iter(charts.values()))
    year = first.data.index[-1]
    data = _side_by_side({name: chart.data.reindex([year]).iloc[0] for name, chart in charts.items()})
    title, unit = f"{first.title} in {year}", first.unit
    if base in charts and len(charts) > 1:
        values = data.to_numpy(dtype=float)
        # The base stays, at 0, so that each run has the same colour in every chart.
        data = pd.DataFrame(difference(values, values[:, :1], largest(values)), data.index, data.columns)
        title, unit = f"{title}: difference from the base", difference_unit(unit)
    return Chart(title, data, unit, "bar", most_bars=MOST_BARS)


def _side_by_side(series: Mapping[str, pd.Series]) -> pd.DataFrame:
    data = pd.concat(series, axis=1, names=["scenario"], sort=False)
    return data.sort_index() if data.index.dtype.kind in "if" else data


def _tells_apart(data: pd.DataFrame) -> bool:
    values = data.to_numpy(dtype=float, na_value=np.nan)
    if values.shape[1] == 1:
        return True
    gaps = difference(values, values[:, :1], largest(values))
    return bool(np.nan_to_num(gaps).any() or (np.isnan(values) != np.isnan(values[:, :1])).any())
