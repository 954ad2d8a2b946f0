"""Differences from the base, and the headline figures of a comparison."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from multisector.inputs import Array
from multisector.results import Entry, Results

SAME = 1e-9
"""Two figures that differ by less than this share of their size differ by rounding."""
DUST = 1e-12
"""A figure below this share of its scale is what rounding leaves of 0."""
NO_BASE = 1e-8
"""A base below this share of its scale, which a solver does not tell from 0, gives no per cent."""
PER_CENT = "% of the base's size; blank where the base is 0"

_IN_PER_CENT = re.compile(r"%|\bper cent\b|\bpoints?\b")
_FRACTION = re.compile(r"\bshares?\b|\b0 to 1\b|\bover capacity\b|^difference of indices")
_NO_LEVEL = re.compile(r"\brates?\b|^change\b|\bif chosen\b")


def is_level(unit: str) -> bool:
    """Does a per cent of a figure in this unit mean something? Not if it is a rate, a share or a change."""
    return bool(unit) and not any(words.search(unit) for words in (_IN_PER_CENT, _FRACTION, _NO_LEVEL))


def difference_unit(unit: str) -> str:
    """The unit of a difference between two figures in `unit`, which may name several."""
    if unit.startswith("%") and ";" not in unit:
        return "percentage points"
    if _IN_PER_CENT.search(unit):
        return f"{unit}; a difference of per cents is in points"
    return f"{unit}; for a ratio 0.01 is one point" if _FRACTION.search(unit) else unit


def difference(new: Array, base: Array, scale: Any) -> Array:
    """New less base, and 0 where that is a rounding error. `scale` is the size of such figures."""
    with np.errstate(invalid="ignore"):
        gap, size = new - base, np.maximum(abs(new), abs(base))
        rounding = (abs(gap) <= SAME * size) | (size <= DUST * np.maximum(scale, 1))
    return np.where(np.isfinite(gap), np.where(rounding, 0.0, gap), np.nan)


def per_cent(gap: Array, base: Array, scale: Any) -> Array:
    """A difference over the size of the base, so that a rise is positive also where the base is not."""
    usable = abs(base) > np.maximum(NO_BASE * scale, DUST)
    return np.asarray(100 * gap / np.where(usable, abs(base), np.nan))


def largest(values: Array) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def add_headlines(results: Results, names: Sequence[str], runs: Mapping[str, Results]) -> None:
    """The tables summary, difference and percent. `names` has the base first, and the runs that failed."""
    rows: dict[str, Entry] = {}
    for name, run in runs.items():
        for figure, entry in run.figure_entries.items():
            # The same name in another unit is another figure.
            label = figure if rows.get(figure, entry).unit == entry.unit else f"{figure} ({entry.unit})"
            rows.setdefault(label, Entry({}, entry.title, entry.unit)).value[name] = entry.value
    index, units = pd.Index(rows, name="figure"), np.array([row.unit for row in rows.values()])
    levels = np.array([[row.value.get(name, np.nan) for name in names] for row in rows.values()])

    def add(name: str, values: Array, title: str, units: list[str], remark: str = "") -> None:
        table = pd.DataFrame(values, index, names[len(names) - values.shape[1] :])
        _put_first(table, "unit", units)
        _put_first(table, "meaning", [row.title for row in rows.values()])
        results.add_table(name, table, title, remark, sheet="Headlines", show=bool(np.isfinite(values).any()))

    scale = np.array([[largest(levels[units == unit])] for unit in units])
    gaps = difference(levels[:, 1:], levels[:, :1], scale)
    shares = per_cent(gaps, levels[:, :1], scale)
    rates = np.array([not is_level(unit) for unit in units])
    shares[rates] = np.nan
    why = np.select([rates, np.isnan(gaps).all(axis=1)], ["see the difference", ""], "base is 0")
    add("summary", levels, "Headline figures", units.tolist())
    add("difference", gaps, "Difference from the base", list(map(difference_unit, units.tolist())))
    remarks = np.where(np.isnan(shares).all(axis=1), why, "%").tolist()
    add("percent", shares, "Difference in per cent", remarks, "of the base's size")


def _put_first(table: pd.DataFrame, heading: str, texts: list[str]) -> None:
    while heading in table.columns:  # a scenario may have any name
        heading += "_"
    table.insert(0, heading, texts)
