"""The headline figures and a model's tables with every run in them, and differences from the reference.

`base` is the reference's name among the runs, and `against` is what a title calls it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from multisector.inputs import Array
from multisector.reporting.noise import is_noise
from multisector.results import Entry, Results

SAME = 1e-9
"""Two figures that differ by less than this share of their size differ by rounding."""
DUST = 1e-12
"""A figure below this share of its scale is what rounding leaves of 0."""
NO_BASE = 1e-8
"""A base below this share of its scale, which a solver does not tell from 0, gives no per cent."""
THE_BASE = "the base"

_IN_PER_CENT = re.compile(r"%|\bper cent\b|\bpoints?\b")
_FRACTION = re.compile(r"\bshares?\b|\b0 to 1\b|\bover capacity\b|^difference of indices")
_NO_LEVEL = re.compile(r"\brates?\b|^change\b|\bif chosen\b")
Frames = Mapping[str, pd.DataFrame]
LEVEL = "scenario"
DESCRIPTIONS = ("meaning", "unit")
"""Columns that say what a row is, and so are the same in every run."""
MOST_ACROSS = 4
"""A table of up to so many columns, other than years, has the runs across. Any other has them down."""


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
        # A difference as large as the figures themselves is no noise of larger ones.
        rounding |= is_noise(gap, scale) & ~is_noise(size, scale)
    return np.where(np.isfinite(gap), np.where(rounding, 0.0, gap), np.nan)


def per_cent(gap: Array, base: Array, scale: Any) -> Array:
    """A difference over the size of the base, so that a rise is positive also where the base is not."""
    usable = abs(base) > np.maximum(NO_BASE * scale, DUST)
    return np.asarray(100 * gap / np.where(usable, abs(base), np.nan))


def largest(values: Array) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def add_headlines(results: Results, names: Sequence[str], runs: Mapping[str, Results], against: str) -> None:
    """The tables summary, difference and percent. `names` has the reference first, and runs that failed."""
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
    why = np.select([rates, np.isnan(gaps).all(axis=1)], ["see the difference", ""], f"{_noun(against)} is 0")
    add("summary", levels, "Headline figures", units.tolist())
    add("difference", gaps, f"Difference from {against}", list(map(difference_unit, units.tolist())))
    remarks = np.where(np.isnan(shares).all(axis=1), why, "%").tolist()
    add("percent", shares, f"Difference {_in_per_cent(against)}", remarks, f"of the {_noun(against)}'s size")


def _noun(against: str) -> str:
    return "base" if against == THE_BASE else "reference"


def _in_per_cent(against: str) -> str:
    return "in per cent" if against == THE_BASE else f"from {against} in per cent"


def _put_first(table: pd.DataFrame, heading: str, texts: list[str]) -> None:
    while heading in table.columns:  # a scenario may have any name
        heading += "_"
    table.insert(0, heading, texts)


def add_model_tables(results: Results, base: str, runs: Mapping[str, Results], against: str) -> None:
    """For a table `x`: `x` with every run and, where they mean something, `x_difference` and `x_percent`.

    Under another title or unit, as shadow prices are under another goal, it is another table.
    """
    groups: dict[str, dict[tuple[str, str], dict[str, Entry]]] = {}
    for run_name, run in runs.items():
        for name, entry in run.table_entries.items():
            groups.setdefault(name, {}).setdefault((entry.title, entry.unit), {})[run_name] = entry
    for name, kinds in groups.items():
        for entries in kinds.values():
            taken = name in results.table_entries
            _add_table(results, f"{name} ({next(iter(entries))})" if taken else name, base, entries, against)


def _add_table(results: Results, name: str, base: str, entries: Mapping[str, Entry], against: str) -> None:
    frames = {run: entry.value for run, entry in entries.items()}
    entry = next(iter(entries.values()))
    title, unit, sheet = entry.title, entry.unit, entry.sheet if entry.written else None
    if len(frames) > 1 and sheet and all(frame.equals(entry.value) for frame in frames.values()):
        which = "every run" if len(frames) == len(results["scenarios"]) else ", ".join(frames)
        results.add_table(f"{name}_common", entry.value, f"{title} (the same in {which})", unit, sheet=sheet)
        sheet = None
    if _are_lists(frames):
        results.add_table(name, pd.concat(frames, names=[LEVEL]), title, unit, sheet=sheet)
        return
    aligned, words = _aligned(frames)
    results.add_table(name, _joined(aligned, words), title, unit, sheet=sheet)
    if base in frames and len(frames) > 1 and all(map(_holds_figures, frames.values())):
        sheet = sheet and f"{sheet[:19]} difference"
        _add_differences(results, name, entry, sheet, base, aligned, words, against)


def _aligned(frames: Frames) -> tuple[Frames, pd.DataFrame | None]:
    """The tables with the same rows and columns and, set apart, any columns that describe the rows."""
    rows = _union(frame.index for frame in frames.values())
    columns = _union(frame.columns for frame in frames.values())
    words = None
    if described := [column for column in DESCRIPTIONS if columns.nlevels == 1 and column in columns]:
        words = pd.concat(frame.reindex(columns=described) for frame in frames.values())
        words = words[~words.index.duplicated()].reindex(rows)
        columns = columns.drop(described)
    return {run: frame.reindex(index=rows, columns=columns) for run, frame in frames.items()}, words


def _add_differences(
    results: Results,
    name: str,
    entry: Entry,
    sheet: str | None,
    base: str,
    aligned: Frames,
    words: pd.DataFrame | None,
    against: str,
) -> None:
    rows, columns = aligned[base].axes

    def add(kind: str, by_run: Mapping[str, Array], words: pd.DataFrame | None, what: str, unit: str) -> None:
        table = _joined({run: pd.DataFrame(own, rows, columns) for run, own in by_run.items()}, words)
        blank = not any(np.isfinite(own).any() for own in by_run.values())
        title = f"{entry.title}: difference {what}"
        results.add_table(f"{name}_{kind}", table, title, unit, sheet=None if blank else sheet)

    values = {run: frame.to_numpy(dtype=float, na_value=np.nan) for run, frame in aligned.items()}
    scale = max(map(largest, values.values()))
    old = values.pop(base)
    gaps = {run: difference(new, old, scale) for run, new in values.items()}
    row_units = []
    if words is not None and "unit" in words and len(words):
        row_units = words["unit"].astype(str).tolist()
        words = words.assign(unit=list(map(difference_unit, row_units)))
    unit = (
        difference_unit(entry.unit) if entry.unit or row_units else "a difference of per cents is in points"
    )
    add("difference", gaps, words, f"from {against}", unit)

    levels = np.array([[is_level(own)] for own in row_units or [entry.unit] * len(rows)], dtype=bool)
    if levels.any():
        shares = {run: np.where(levels, per_cent(gap, old, scale), np.nan) for run, gap in gaps.items()}
        unit = f"% of the {_noun(against)}'s size; blank where the {_noun(against)} is 0"
        add("percent", shares, None, _in_per_cent(against), unit)


def _holds_figures(frame: pd.DataFrame) -> bool:
    """Is every column a description, or of numbers other than years?"""
    return frame.empty or all(
        column in DESCRIPTIONS or (dtype.kind in "fi" and "year" not in str(column).split())
        for column, dtype in frame.dtypes.items()
    )


def _are_lists(frames: Frames) -> bool:
    """Does each run list rows of its own, such as the limits that bind?"""
    first = next(iter(frames.values()))
    return any(
        not (frame.index.is_unique and frame.columns.is_unique)
        or (not _holds_figures(frame) and not frame.index.equals(first.index))
        for frame in frames.values()
    ) or all(frame.empty for frame in frames.values())


def _union(indexes: Iterable[pd.Index]) -> pd.Index:
    """The labels of all, in the order in which they come; years in their own order."""
    first, *others = sorted(indexes, key=lambda index: index.empty)
    for other in others:
        if len(other) and not other.equals(first):
            first = first.append(other[~other.isin(first)])
            first = first.sort_values() if first.dtype.kind == "i" else first
    return first


def _joined(frames: Frames, words: pd.DataFrame | None) -> pd.DataFrame:
    """Tables with the same labels as one, in which the runs of each figure are neighbours."""
    first = next(iter(frames.values()))
    rows, columns = first.shape
    if columns <= MOST_ACROSS and first.columns.dtype.kind != "i" and first.columns.nlevels == 1:
        table = (
            pd.concat(frames, axis=1, names=[LEVEL]).swaplevel(axis=1).iloc[:, _turns(len(frames), columns)]
        )
        if words is None:
            return table
        headings = pd.MultiIndex.from_product([words.columns, [""]], names=table.columns.names)
        return pd.concat([table, words.set_axis(headings, axis=1)], axis=1)
    if words is not None:
        frames = {run: pd.concat([frame, words], axis=1) for run, frame in frames.items()}
    table = pd.concat(frames, names=[LEVEL]).iloc[_turns(len(frames), rows)]
    return table.reorder_levels([*range(1, table.index.nlevels), 0])


def _turns(blocks: int, size: int) -> list[int]:
    """The positions that take one from each block in turn."""
    return [block * size + n for n in range(size) for block in range(blocks)]
