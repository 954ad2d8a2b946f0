"""Where a simulated path first goes wrong: below zero, out of all proportion, or up and down.

Paths are tables with a row per sector and a column per year. A yardstick has the same shape, and holds
the path that the model's given inputs would explain by themselves.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from multisector.support.numbers import show

ROUNDING = 1e-9
EXPLOSION = 5
"""Times the yardstick."""
SMALL = 0.001
"""A share of the whole economy's yardstick, below which no sector's yardstick is taken to be."""
SWING, SWINGS = 0.1, 5
"""A recession makes two swings and a double dip four."""


@dataclass(frozen=True)
class Onset:
    """The first sector and year in which something holds."""

    sector: str
    year: int


def first(holds: pd.DataFrame, size: pd.DataFrame | None = None) -> Onset | None:
    """The first year in which `holds` is true, and its sector of greatest `size`, or else its first."""
    mask = holds.to_numpy(dtype=bool)
    if not mask.any():
        return None
    column = int(mask.any(axis=0).argmax())
    rows = np.flatnonzero(mask[:, column])
    row = rows[0 if size is None else size.to_numpy()[rows, column].argmax()]
    return Onset(holds.index[row], int(holds.columns[column]))


def first_negative(paths: pd.DataFrame) -> Onset | None:
    """The first figure below zero by more than the rounding of its year's largest."""
    return first(paths < -ROUNDING * paths.abs().max(), -paths)


def first_explosion(paths: pd.DataFrame, yardstick: pd.DataFrame) -> Onset | None:
    """The first figure that is not finite, or is EXPLOSION times the highest yardstick so far."""
    highest = yardstick.abs().cummax(axis="columns").to_numpy()
    ratio = paths.abs() / np.maximum(highest, SMALL * highest.sum(axis=0))
    return first((ratio > EXPLOSION) | ~np.isfinite(paths), ratio)


def first_oscillation(paths: pd.DataFrame, yardstick: pd.DataFrame) -> Onset | None:
    """The first turning point of a path that swings SWINGS times, in itself and against its yardstick."""
    relative = paths / yardstick.where(yardstick > 0)
    holds = np.zeros(paths.shape, dtype=bool)
    for n, both in enumerate(zip(paths.to_numpy().tolist(), relative.to_numpy().tolist(), strict=True)):
        own, against = map(turning_points, both)
        if min(len(own), len(against)) >= SWINGS:
            holds[n, max(own[0], against[0])] = True
    spread = np.broadcast_to(
        relative.diff(axis="columns").abs().max(axis="columns").fillna(0).to_numpy()[:, None], paths.shape
    )
    return first(pd.DataFrame(holds, paths.index, paths.columns), pd.DataFrame(spread))


def turning_points(path: Sequence[float]) -> list[int]:
    """The positions of the peaks and troughs from which a path moves by more than SWING of the peak."""
    points: list[int] = []
    known = [n for n, value in enumerate(path) if value == value]
    peak = trough = known[0] if known else 0
    direction = 0
    for n in known:
        peak = n if path[n] > path[peak] else peak
        trough = n if path[n] < path[trough] else trough
        if direction >= 0 and path[peak] - path[n] > SWING * abs(path[peak]):
            points.append(peak)
            direction, trough = -1, n
        elif direction <= 0 and path[n] - path[trough] > SWING * abs(path[n]):
            points.append(trough)
            direction, peak = 1, n
    return [n for n in points if n != known[0]]


def instabilities(paths: pd.DataFrame, yardstick: pd.DataFrame, what: str = "output") -> list[str]:
    """A warning for each way in which the paths go wrong, the earliest first."""
    found = []
    if at := first_negative(paths):
        value = show(float(paths.at[at.sector, at.year]))
        found.append(
            (at.year, f"The run gives negative {what}, first for {at.sector} in {at.year} ({value}).")
        )
    if at := first_explosion(paths, yardstick):
        text = f"its {what} is more than {EXPLOSION} times what demand explains"
        found.append((at.year, f"The run explodes, first in {at.sector} in {at.year}: {text}."))
    if at := first_oscillation(paths, yardstick):
        text = f"its {what} swings {SWINGS} times or more by over {SWING:.0%}, beyond what demand explains"
        found.append((at.year, f"The run oscillates, first in {at.sector} from {at.year}: {text}."))
    return [text for _, text in sorted(found)]
