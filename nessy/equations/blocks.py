"""How a user's block reaches the equations, and how a standard block finds out whether it is on.

While the model is built it has these dicts, each of name: function.

m.demands         (d, i, t): goods of sector i that the block uses up, in the balance (4)
m.shipments       (d, i, t): goods that it takes out of the district, net, in (4)
m.loads           (d, p, t): its load on indicator p, as a positive number, in (7) and (11)
m.inflows         (d, p, t): what it adds to R itself, in (7) and (11)
m.row_factors     (matrix, d, label, t): multiplies a row of "A", "Az", "D", "Dz" or "E", in (10)
m.column_factors  the same for a column
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from multisector.inputs import Inputs
from multisector.modelling import Model, Term, add_param

Block = Callable[[Model], None]
Terms = dict[str, Callable[..., Term]]

DICTS = ("demands", "shipments", "loads", "inflows", "row_factors", "column_factors", "scaled_levels")


@dataclass(frozen=True)
class StandardTerm:
    """A term of (4), (7) or (11) that is switched on. A user's block may call, replace or delete it."""

    name: str
    function: Callable[..., Term]

    def __call__(self, *index: str | int) -> Term:
        return self.function(*index)


def switch_on(terms: Terms, name: str, function: Callable[..., Term]) -> None:
    terms[name] = StandardTerm(name, function)


def is_standard(terms: Terms, name: str) -> bool:
    term = terms.get(name)
    return isinstance(term, StandardTerm) and term.name == name


def own_names(terms: Terms) -> list[str]:
    return [name for name in terms if not is_standard(terms, name)]


def own_terms(terms: Terms, *index: str | int) -> Term:
    """The sum of what users' blocks have entered in one of the dicts."""
    return sum(terms[name](*index) for name in own_names(terms))


@contextmanager
def open_to_blocks(m: Model) -> Iterator[None]:
    """An entry made after the build would have no effect, so the dicts do not outlive it."""
    for name in DICTS:
        setattr(m, name, {})
    yield
    for name in DICTS:
        delattr(m, name)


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
