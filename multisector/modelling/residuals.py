"""For the checks on a solution: which rows are in force, and by how much they miss."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

from multisector.inputs import Array
from multisector.support.labels import listing


def in_force(constraint: Any) -> Array:
    """Which rows of an equation a user has left active, shaped by its sets."""
    shape = [len(s) for s in constraint.index_set().subsets()]
    active = {index for index, row in constraint.items() if row.active}
    return np.array([index in active for index in constraint.index_set()], dtype=bool).reshape(shape)


def active_rows(model: Any, name: str, *sets: Any) -> Array:
    """As `in_force`, over these sets: a row that is deleted, or was never there, is not in force."""
    rows, shape = model.component(name), [len(s) for s in sets]
    active = {index for index, row in rows.items() if row.active} if rows is not None else set()
    indices = itertools.product(*sets) if len(sets) > 1 else sets[0] if sets else [None]
    return np.array([index in active for index in indices], dtype=bool).reshape(shape)


def deactivated(equations: Iterable[Any]) -> list[str]:
    """A note, if a user has deactivated rows of any of these equations."""
    names = [equation.name for equation in equations if not all(row.active for row in equation.values())]
    text = f"Deactivated in whole or in part: {listing(names)}. The checks leave those rows out."
    return [text] if names else []


def relative_gap(left: Any, right: Any, scale: Any = None) -> float:
    """The largest difference of two sides, relative to `scale` or else to the largest figure in them."""
    left, right = np.asarray(left, dtype=float), np.asarray(right, dtype=float)
    if scale is None:
        scale = max(np.abs(left).max(initial=0), np.abs(right).max(initial=0))
    scale = np.abs(np.asarray(scale, dtype=float))
    return float((np.abs(left - right) / np.where(scale > 0, scale, 1)).max(initial=0))


def worst(*residuals: float | Array) -> float:
    """The largest residual, or 0. Unlike `max`, it never passes over a NaN."""
    return float(np.max(np.hstack([0, *residuals])))
