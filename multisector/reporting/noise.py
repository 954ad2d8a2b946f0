"""What a solver leaves of 0, such as -8e-11, is shown as 0. This is the rule by which it is known."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from multisector.inputs import Array
from multisector.results import Results
from multisector.results.charts import Chart

NOISE = 1e-10
"""A figure below this share of the largest in the same unit is noise."""
ALWAYS_REAL = 1e-7
"""A figure of this size is never noise, however large the others are."""
SHORTEST_SERIES, WIDEST_SERIES = 3, 100
"""So many figures of one sign, within this factor of each other, are real: noise is not so steady."""

Kind = TypeVar("Kind", bound=Results)


def is_noise(values: Any, scale: Any) -> Any:
    return np.abs(values) <= np.minimum(NOISE * scale, ALWAYS_REAL)


def without_noise(results: Kind) -> Kind:
    """A copy to show, with 0 for noise. The residuals of checks stay as they are."""
    scales: dict[str, float] = defaultdict(float)
    tables = {name: entry for name, entry in results.table_entries.items() if name != "checks"}
    sizes: list[tuple[Any, Any]] = [(e.unit, abs(e.value)) for e in results.figure_entries.values()]
    for frame, unit in [
        *((e.value, e.unit) for e in tables.values()),
        *((c.data, c.unit) for c in results.charts),
    ]:
        rows = _sizes(frame).max(axis=1, initial=0)
        sizes += (
            zip(_row_units(frame), rows, strict=True) if _row_units(frame) else [(unit, rows.max(initial=0))]
        )
    for unit, size in sizes:
        if unit and np.isfinite(size):
            scales[unit] = max(scales[unit], size, _natural(unit))

    figures = {
        name: replace(entry, value=0.0) if is_noise(entry.value, scales[entry.unit]) else entry
        for name, entry in results.figure_entries.items()
    }
    for name, entry in tables.items():
        units = _row_units(entry.value)
        scale = np.array([[scales[unit]] for unit in units]) if units else scales[entry.unit]
        tables[name] = replace(entry, value=_cleaned(entry.value, scale))
    charts = [replace(chart, data=_cleaned(chart.data, scales[chart.unit])) for chart in results.charts]
    return replace(
        results, figure_entries=figures, table_entries=results.table_entries | tables, charts=charts
    )


def chart_without_noise(chart: Chart) -> Chart:
    """The same for a chart that stands alone."""
    scale = max(_sizes(chart.data).max(initial=0), _natural(chart.unit))
    return replace(chart, data=_cleaned(chart.data, scale))


def _natural(unit: str) -> float:
    """A per cent is one of 100, even if nothing changes."""
    return 100.0 * unit.startswith(("%", "per cent"))


def _row_units(frame: pd.DataFrame) -> list[str]:
    has_units = frame.columns.nlevels == 1 and list(frame.columns).count("unit") == 1
    return list(map(str, frame["unit"])) if has_units else []


def _sizes(frame: pd.DataFrame) -> Array:
    return np.nan_to_num(np.abs(frame.select_dtypes(float).to_numpy(dtype=float)), posinf=0)


def _cleaned(frame: pd.DataFrame, scale: Any) -> pd.DataFrame:
    """Where the unit is not known, the scale is that of the column."""
    columns = np.flatnonzero([dtype == np.float64 for dtype in frame.dtypes])
    values = frame.iloc[:, columns].to_numpy(dtype=float)
    by_column = np.nan_to_num(np.abs(values), posinf=0).max(axis=0, initial=0)
    noise = is_noise(values, np.where(scale, scale, by_column)) & (values != 0)
    if not noise.any():
        return frame
    noise &= ~_is_series(values)[:, None] & ~_is_series(values.T)
    cleaned = frame.copy()
    cleaned.iloc[:, columns] = np.where(noise, 0.0, values)
    return cleaned


def _is_series(lines: Array) -> Array:
    one_sign = (lines > 0).all(axis=1) | (lines < 0).all(axis=1)
    steady = np.abs(lines).max(axis=1) <= WIDEST_SERIES * np.abs(lines).min(axis=1)
    return np.asarray(one_sign & steady & (lines.shape[1] >= SHORTEST_SERIES))
