"""What a reader must know of a path: where it leaves what is possible, or misses the base year."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from multisector.modelling import Model, array
from multisector.modelling.stability import first, first_negative
from multisector.support.labels import listing
from multisector.support.numbers import show
from nessy.results.tables import Tables, part, utilisation

FULL = 1 + 1e-6
MISSED = 1e-3
"""The share of a sector's output, or of a flow, by which the base year may differ from the data."""
NEGATIVE = {
    "C": "Consumption is",
    "X": "Output is",
    "K": "Fixed assets are",
    "Kz": "Fixed assets of restoration are",
    "Ka": "Air-cleaning assets are",
    "z": "Restoration is",
}
UNCLIPPED = "Nothing is clipped, so the path is not feasible from then on."


def name_of(label: object) -> str:
    return " / ".join(label) if isinstance(label, tuple) else str(label)


def negatives(tables: Tables) -> list[str]:
    """A warning for each quantity that falls below zero, the earliest first."""
    paths = {subject: tables[name] for name, subject in NEGATIVE.items() if name in tables}
    if "R" in tables:
        paths["The state of nature is"] = tables["R"]
    found = []
    for subject, path in paths.items():
        own_units = path is tables.get("R") or path is tables.get("z")
        relative = path.div(path.abs().max(axis="columns"), axis="index") if own_units else path
        if at := first_negative(relative):
            where = (
                f"first for {name_of(at.sector)} in {at.year} ({show(float(path.at[at.sector, at.year]))})"
            )
            below = relative.index[(relative < -1e-9 * relative.abs().max()).any(axis="columns")]
            others = listing((name_of(label) for label in below if label != at.sector), 3)
            also = f", and also for {others}" if others else ""
            found.append((at.year, f"{subject} negative, {where}{also}. {UNCLIPPED}"))
    return [text for _, text in sorted(found)]


def over_capacity(tables: Tables) -> Iterator[str]:
    if "F" not in tables:
        return
    use = utilisation(tables)
    if at := first(use > FULL, use):
        worst = use.max(axis="columns").idxmax()
        year = use.loc[worst].idxmax()
        size = f"{use.at[worst, year]:.3f} times" if np.isfinite(use.at[worst, year]) else "it has no"
        yield (
            f"Demand passes capacity (8) in {(use > FULL).any(axis='columns').sum()} of {len(use)} sectors, "
            f"first for {name_of(at.sector)} in {at.year}, and most for {name_of(worst)} in {year} "
            f"({size} capacity). Output is not cut back: see table utilisation."
        )


def base_year_missed(m: Model, tables: Tables) -> Iterator[str]:
    """The first year should give back the data that it starts from."""
    base, X0 = m.years.first(), array(m.X0).ravel()
    scale = np.maximum(X0, MISSED * X0.max())
    for name, what in (("X", "output"), ("C", "consumption")):
        data = pd.Series(array(m.component(f"{name}0")).ravel(), tables[name].index)
        if (gap := (tables[name][base] - data).abs() / scale).max() > MISSED:
            at = gap.idxmax()
            yield (
                f"{base} does not reproduce the table: {what} of {name_of(at)} is "
                f"{show(float(tables[name].at[at, base]))}, but {name}0 is {show(float(data[at]))}. Either a "
                "change reaches into the base year, sigma times u is not 1, or the table does not balance."
            )
            break
    if "R" not in tables:
        return
    missed, R0 = [], array(m.R0)
    for n, p in enumerate(m.indicators):
        level = part(tables["R"], "indicator", p)[base].to_numpy()
        if p in m.flows and (np.abs(level - R0[:, n]) > MISSED * R0[:, n]).any():
            missed.append(f"{p} ({show(float(level.sum()))} against {show(float(R0[:, n].sum()))})")
    if missed:
        yield f"The loads of {base} do not add up to R0 for {listing(missed, 3)}."
