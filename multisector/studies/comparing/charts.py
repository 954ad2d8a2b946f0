"""A model's own charts, drawn again with a line or a bar for each run."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from multisector.results import Results
from multisector.results.charts import COLOURS, Chart
from multisector.studies.comparing.tables import SAME, THE_BASE, difference, difference_unit, largest

FEW, LEADING = 5, 2
"""Of a chart with few lines, the leading ones get a chart each. More lines are sectors or the like."""
MOST_BARS, ALL_BARS = 12, 18
"""A chart with more labels than the second is cut to the first."""


def overlays(base: str, runs: Mapping[str, Results], against: str = THE_BASE) -> list[Chart]:
    """The charts in which the runs differ or, if there are none, those that they share.

    More runs than there are colours get several sets of charts, each with the first run in it.
    """
    first, *others = runs
    each = len(COLOURS) - 1
    sets = [[first, *others[n : n + each]] for n in range(0, max(1, len(others)), each)]
    return [
        replace(chart, title=chart.title + f" (set {n} of {len(sets)})" * (len(sets) > 1))
        for n, names in enumerate(sets, 1)
        for chart in _one_set(base, {name: runs[name] for name in names}, against)
    ]


def _one_set(base: str, runs: Mapping[str, Results], against: str) -> list[Chart]:
    # In the scenarios' order, since a base in which nothing happens may lack their main charts.
    groups: dict[tuple[str, str, str], dict[str, Chart]] = {
        _key(chart): {} for name in sorted(runs, key=base.__eq__) for chart in runs[name].charts
    }
    for name, run in runs.items():
        for chart in run.charts:
            groups[_key(chart)][name] = chart
    charts = [
        chart
        for group in groups.values()
        if list(group) != [base] or len(runs) == 1
        for chart in _overlay(base, group, against)
    ]
    kept = [chart for chart in charts if _tells_apart(chart.data)] or charts
    family = tuple(name for name in runs if any(name in chart.data for chart in kept))
    return [replace(_named(chart), family=family) for chart in kept]


def _key(chart: Chart) -> tuple[str, str, str]:
    return chart.title, chart.unit, chart.kind


def _most_bars(data: pd.DataFrame) -> int:
    return MOST_BARS if len(data) > ALL_BARS else ALL_BARS


def _named(chart: Chart) -> Chart:
    """A chart of one run has no legend to name it."""
    names = chart.data.columns
    return replace(chart, title=f"{chart.title} ({names[0]})") if len(names) == 1 else chart


def _overlay(base: str, charts: Mapping[str, Chart], against: str) -> Iterator[Chart]:
    first = next(iter(charts.values()))
    series = list(dict.fromkeys(column for chart in charts.values() for column in chart.data.columns))
    leading = first.leading
    if leading is None:
        leading = 0 if len(series) > FEW else len(series) if first.kind == "bar" else LEADING
    drawn: list[tuple[list[str], pd.DataFrame]] = []
    for column in series[:leading]:
        data = _side_by_side({name: one.data[column] for name, one in charts.items() if column in one.data})
        if twin := next((names for names, other in drawn if _same(data, other)), None):
            twin.append(str(column))
        else:
            drawn.append(([str(column)], data))
    for names, data in drawn:
        whole = len(series) == 1 or names == [first.title]
        title = first.title if whole else f"{first.title}: {' = '.join(names)}"
        yield Chart(title, data, first.unit, first.kind, first.x_unit, _most_bars(data))
    if first.kind == "line" and not first.leading and len(series) > LEADING + 1 and len(first.data):
        yield _last_year(base, charts, against)


def _last_year(base: str, charts: Mapping[str, Chart], against: str) -> Chart:
    """Many lines as bars: how far each ends from the base or, without a base, where it ends."""
    first = next(iter(charts.values()))
    year = first.data.index[-1]
    data = _side_by_side({name: chart.data.reindex([year]).iloc[0] for name, chart in charts.items()})
    title, unit = f"{first.title} in {year}", first.unit
    if base in charts and len(charts) > 1:
        values = data.to_numpy(dtype=float)
        # The base stays, at 0, as the mark that the others differ from.
        data = pd.DataFrame(difference(values, values[:, :1], largest(values)), data.index, data.columns)
        title, unit = f"{title}: difference from {against}", difference_unit(unit)
    return Chart(title, data, unit, "bar", most_bars=_most_bars(data))


def _side_by_side(series: Mapping[str, pd.Series]) -> pd.DataFrame:
    data = pd.concat(series, axis=1, names=["scenario"], sort=False)
    return data.sort_index() if data.index.dtype.kind in "if" else data


def _same(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    if not (one.index.equals(other.index) and one.columns.equals(other.columns)):
        return False
    values, others = (data.to_numpy(dtype=float, na_value=np.nan) for data in (one, other))
    return bool(np.allclose(values, others, rtol=SAME, atol=0, equal_nan=True))


def _tells_apart(data: pd.DataFrame) -> bool:
    values = data.to_numpy(dtype=float, na_value=np.nan)
    if values.shape[1] == 1:
        return True
    gaps = difference(values, values[:, :1], largest(values))
    return bool(np.nan_to_num(gaps).any() or (np.isnan(values) != np.isnan(values[:, :1])).any())
