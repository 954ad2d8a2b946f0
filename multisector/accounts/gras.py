"""Generalised RAS: scale a matrix with entries of either sign to given row and column totals.

A positive cell is multiplied by r[i] s[j] and a negative one divided by it (Junius and Oosterhaven
2003; lines without a positive cell as in Temurshoev, Miller and Bouwmeester 2013).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing, unknown
from multisector.support.numbers import show

Array: TypeAlias = NDArray[np.float64]
Totals: TypeAlias = "pd.Series | Mapping[Any, float] | Iterable[float]"

TOLERANCE = 1e-11
"""A total may be missed by this share of the absolute figures in its line."""
SWEEPS, NEWTON_STEPS = 300, 60
VANISHED = 1e-9
"""A cell that shrinks so much more than the others is on its way to 0."""


class Scaling(NamedTuple):
    r: Array
    s: Array
    matrix: Array
    missed: NDArray[np.bool_]
    """For the rows and then the columns: is the total out of reach?"""


def gras(matrix: pd.DataFrame | Array, row_totals: Totals, column_totals: Totals) -> pd.DataFrame:
    """The matrix nearest to `matrix` that has these totals and the same signs and zeros.

    Raises InputError, naming the rows and columns, if the totals cannot be met.

    Parameters
    ----------
    matrix
        A DataFrame or an array, with a number of either sign in every cell.
    row_totals, column_totals
        Totals with labels are joined by label. A row or column whose total is NaN is left free.

    Returns
    -------
    DataFrame
        The scaled matrix, with the labels of `matrix`.

    Examples
    --------
    >>> import numpy as np
    >>> import multisector
    >>> multisector.gras(np.ones((2, 2)), [2, 6], [4, 4]).round(6).to_numpy().tolist()
    [[1.0, 1.0], [3.0, 3.0]]
    """
    frame = pd.DataFrame(matrix)
    cells = frame.apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float)
    if gaps := [f"({frame.index[i]}, {frame.columns[j]})" for i, j in np.argwhere(~np.isfinite(cells))]:
        raise InputError(Problem("GRAS", f"there is no number in {listing(gaps)}. Type 0 if it is nothing."))
    u, v = _aligned(row_totals, frame.index, "row"), _aligned(column_totals, frame.columns, "column")
    names = np.array([*(f'row "{x}"' for x in frame.index), *(f'column "{x}"' for x in frame.columns)])
    faults = [*_sign_faults(cells, u, names[: len(u)]), *_sign_faults(cells.T, v, names[len(u) :])]
    if abs(apart := u.sum() - v.sum()) > TOLERANCE * np.abs(u).sum():
        faults.append(
            f"the row totals add up to {show(u.sum())} and the column totals to {show(v.sum())}, "
            f"{show(abs(apart))} apart. Make the sums equal."
        )
    if not faults:
        found = scale(cells, u, v)
        if not found.missed.any():
            return pd.DataFrame(found.matrix, frame.index, frame.columns)
        faults.append(
            f"the zeros and signs of the cells leave no way to reach those of {listing(names[found.missed])}."
            " Correct these totals, or fill in a cell that should not be 0."
        )
    raise InputError(Problem("GRAS", f"the totals cannot be met: {fault}") for fault in faults)


def scale(cells: Array, row_totals: Array, column_totals: Array) -> Scaling:
    """Scale rows and columns in turn. Where that is slow, as in a sparse matrix, Newton's method ends it."""
    plus, minus = np.maximum(cells, 0), np.maximum(-cells, 0)
    totals = np.concatenate([row_totals, column_totals])
    r, s = np.ones(len(row_totals)), np.ones(len(column_totals))
    with np.errstate(all="ignore"):  # factors run away when the totals cannot be met
        for _ in range(SWEEPS):
            found = _scaled(cells, r, s, totals)
            if not found.missed.any():
                return found
            r = _factors(plus @ s, minus @ (1 / s), row_totals)
            s = _factors(r @ plus, (1 / r) @ minus, column_totals)
        finished = _newton(cells, r, s, totals)
        if finished.missed.any():
            return found
        change = np.where(cells != 0, finished.matrix / cells, np.nan)
        lost = change < VANISHED * np.nanmedian(change)
        return finished._replace(missed=np.concatenate([lost.any(axis=1), lost.any(axis=0)]))


def _factors(plus: Array, minus: Array, totals: Array) -> Array:
    """The positive root of plus f - minus / f = total, in the form that loses no digits; else 1."""
    root = np.hypot(totals, 2 * np.sqrt(plus * minus))
    factors = np.where(totals >= 0, (totals + root) / (2 * plus), 2 * minus / (root - totals))
    return np.where(np.isfinite(factors) & (factors > 0), factors, 1)


def _sums(cells: Array) -> Array:
    return np.concatenate([cells.sum(axis=1), cells.sum(axis=0)])


def _scaled(cells: Array, r: Array, s: Array, totals: Array) -> Scaling:
    factor = np.outer(r, s)
    matrix = np.where(cells > 0, cells * factor, np.where(cells < 0, cells / factor, 0))
    size = _sums(np.abs(matrix))
    met = np.isfinite(size) & (np.abs(_sums(matrix) - totals) <= TOLERANCE * size)
    return Scaling(r, s, matrix, ~met & ~np.isnan(totals))


def _newton(cells: Array, r: Array, s: Array, totals: Array) -> Scaling:
    """Newton's method on the logarithms of the factors, none of which moves by more than 1 in a step."""
    found = _scaled(cells, r, s, totals)
    for _ in range(NEWTON_STEPS):
        sizes = np.abs(found.matrix)
        if not found.missed.any() or not np.isfinite(sizes).all():
            break
        lines = _sums(sizes)
        weight = np.where((lines > 0) & ~np.isnan(totals), lines**-0.5, 0)
        coupling = sizes * np.outer(weight[: len(r)], weight[len(r) :])
        # Only the products r s are determined, so the diagonal needs a little more than its 1.
        slopes = np.eye(len(totals)) * (1 + 1e-13)
        slopes[: len(r), len(r) :], slopes[len(r) :, : len(r)] = coupling, coupling.T
        step = weight * np.linalg.solve(slopes, weight * np.nan_to_num(totals - _sums(found.matrix)))
        growth = np.exp(step / max(1, np.abs(step).max()))
        found = _scaled(cells, found.r * growth[: len(r)], found.s * growth[len(r) :], totals)
    return found


def _sign_faults(lines: Array, totals: Array, names: Array) -> list[str]:
    plus, minus = (lines > 0).any(axis=1), (lines < 0).any(axis=1)
    faults = {
        "only zeros, but a total that is not 0": ~plus & ~minus & (np.abs(totals) > 0),
        "no negative cell, but a total of 0 or less": plus & ~minus & (totals <= 0),
        "no positive cell, but a total of 0 or more": ~plus & minus & (totals >= 0),
    }
    return [
        f"{listing(names[where])} {'has' if where.sum() == 1 else 'have'} {fault}. Correct cells or total."
        for fault, where in faults.items()
        if where.any()
    ]


def _aligned(totals: Totals, labels: pd.Index, noun: str) -> Array:
    if isinstance(totals, pd.Series | Mapping):
        given = dict(totals.items())
        faults = [unknown(noun, label, labels) for label in given if label not in labels]
        faults += [f'{noun} "{x}" has no total. Give NaN to leave it free.' for x in labels if x not in given]
        if len(given) < len(totals) or labels.has_duplicates:
            faults.append(f"two {noun}s have the same label. Rename one.")
        if faults:
            raise InputError(Problem("GRAS", fault) for fault in faults)
        totals = [given[label] for label in labels]
    try:
        values = np.array(list(totals), dtype=float)
    except (TypeError, ValueError):
        values = np.array([np.inf])
    if values.shape != (len(labels),) or np.isinf(values).any():
        raise InputError(Problem("GRAS", f"give {len(labels)} finite numbers as the {noun} totals."))
    return values
