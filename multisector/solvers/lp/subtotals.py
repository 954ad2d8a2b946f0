"""A sparser form of a matrix: a sum of terms that many rows hold in proportion is written once."""

from __future__ import annotations

import numpy as np

from multisector.solvers.expressions.matrix import Integers, Matrix

_LEAST_TERMS = 8
_LEAST_ROWS = 3
_ROUNDING = 1e-12
"""Terms are in proportion if they miss that by no more than this share of their size."""


def with_subtotals(matrix: Matrix) -> Matrix:
    """The same programme, with a further free variable and a row that defines it for each shared sum.

    These come after the matrix's own rows and variables, which keep their levels and their duals.
    """
    subtotal_of, defined = [], []
    for starts, length in _shared_runs(matrix):
        entries = starts[:, None] + np.arange(length)
        values = matrix.value[entries]
        terms = values[0] / np.abs(values[0]).max()
        factors = values[:, :1] / terms[0]
        fits = (np.abs(values - factors * terms) <= _ROUNDING * np.abs(values)).all(axis=1)
        fits &= (matrix.column[entries] == matrix.column[entries[0]]).all(axis=1)
        if fits.sum() >= _LEAST_ROWS:
            subtotal_of.append((entries[fits], factors[fits, 0]))
            defined.append((matrix.column[entries[0]], terms))
    if not defined:
        return matrix

    m, n, count = matrix.rows, matrix.columns, len(defined)
    kept, parts = np.ones(len(matrix.value), dtype=bool), []
    for k, ((entries, factors), (columns, terms)) in enumerate(zip(subtotal_of, defined, strict=True)):
        kept[entries] = False
        parts.append((matrix.row[entries[:, 0]], np.full(len(factors), n + k), factors))
        parts.append((np.full(len(terms) + 1, m + k), np.append(columns, n + k), np.append(terms, -1.0)))
    parts.insert(0, (matrix.row[kept], matrix.column[kept], matrix.value[kept]))
    row, column, value = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(row, kind="stable")
    lower, upper = (
        np.concatenate([bounds[:m], np.zeros(count), bounds[m:], np.full(count, free)])
        for bounds, free in ((matrix.lower, -np.inf), (matrix.upper, np.inf))
    )
    return Matrix(m + count, n + count, row[order], column[order], value[order], lower, upper)


def _shared_runs(matrix: Matrix) -> list[tuple[Integers, int]]:
    """Runs of neighbouring entries that look alike in several rows: where each starts, and their length."""
    row, column, value = matrix.row, matrix.column, matrix.value
    # A link joins an entry to the next. It is known by its column and by the leading digits of their ratio.
    with np.errstate(over="ignore"):
        digits = (value[1:] / value[:-1]).astype(np.float32).view(np.uint32)
    _, link, uses = np.unique(column[:-1].astype(np.int64) << 32 | digits, False, True, True)
    shared = (uses[link] >= _LEAST_ROWS) & (row[1:] == row[:-1])
    edges = np.flatnonzero(np.diff(shared, prepend=False, append=False))
    starts, lengths = edges[::2], edges[1::2] - edges[::2] + 1
    long = lengths >= _LEAST_TERMS
    runs: dict[tuple[int, int], list[int]] = {}
    for start, length in zip(starts[long].tolist(), lengths[long].tolist(), strict=True):
        runs.setdefault((link[start], length), []).append(start)
    return [(np.array(alike), length) for (_, length), alike in runs.items() if len(alike) >= _LEAST_ROWS]
