"""How blocks reach one another. While the model is built it has these dicts, each of name: function.

m.demands         (d, i, t): goods of sector i that the block uses up, in the balance (4)
m.shipments       (d, i, t): goods that it takes out of the district, net, in (4)
m.loads           (d, p, t): its load on indicator p, as a positive number, in (7)
m.inflows         (d, p, t): what it adds to R itself, in (7)
m.row_factors     (matrix, d, label, t): multiplies a row of "A", "Az", "D", "Dz" or "E", in (10)
m.column_factors  the same for a column
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import prod

import numpy as np

from multisector.inputs import Inputs
from multisector.modelling import Model, Term, Year, add_param

LINKS = ("demands", "shipments", "loads", "inflows", "row_factors", "column_factors", "scaled_levels")


@contextmanager
def opened(m: Model) -> Iterator[None]:
    """An entry made after the build would have no effect, so the dicts do not outlive it."""
    for name in LINKS:
        setattr(m, name, {})
    yield
    for name in LINKS:
        delattr(m, name)


def product(m: Model, matrix: str, levels: Term, d: str, row: str, t: Year) -> Term:
    """One row of a structural matrix (10), as it is in year t, times the Var `levels`."""
    key = (matrix, id(levels), d, t)
    if key not in m.scaled_levels:  # all rows share them
        _, columns, _ = levels.index_set().subsets()
        factors = m.column_factors.values()
        m.scaled_levels[key] = {
            j: prod(f(matrix, d, j, t) for f in factors) * levels[d, j, t] for j in columns
        }
    coefficient = m.component(matrix)
    total = sum(coefficient[d, row, j, t] * level for j, level in m.scaled_levels[key].items())
    return row_factor(m, matrix, d, row, t) * total


def row_factor(m: Model, matrix: str, d: str, row: str, t: Year) -> Term:
    return prod(factor(matrix, d, row, t) for factor in m.row_factors.values())


def in_use(m: Model, *symbols: str) -> bool:
    """Does the workbook hold figures for any of these parameters? If not, they are frozen."""
    if any(has_figures(m.inputs, symbol) for symbol in symbols):
        return True
    freeze(m, symbols)
    return False


def has_figures(inputs: Inputs, symbol: str) -> bool:
    values = inputs.array(symbol)
    return bool(np.any((values != inputs.schema.parameters[symbol].absent) & ~np.isnan(values)))


def freeze(m: Model, symbols: Iterable[str]) -> None:
    """Make Params that no equation holds immutable: changing one is then an error, and not a silent no-op."""
    for symbol in symbols:
        doc, parameter = m.component(symbol).doc, m.inputs.schema.parameters[symbol]
        m.del_component(symbol)
        add_param(m, symbol, parameter.index, m.inputs.filled(symbol), doc, mutable=False)
