"""How the rows of a linear programme move with a parameter, read from the Pyomo model itself."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from multisector.solvers.expressions.matrix import LOWER, UPPER, Floats, Side, read_rows
from multisector.solvers.lp.programme import LinearProgramme


@dataclass(frozen=True)
class Slope:
    """The change in one bound, and in its row's coefficients by column, per unit rise of a parameter."""

    side: Side
    bound: float
    coefficients: dict[int, float] = field(default_factory=dict)

    def at(self, x: Floats) -> float:
        """The rise of the bound alone that would have the same effect at a point."""
        return self.bound - sum(change * float(x[j]) for j, change in self.coefficients.items())


def slopes(programme: LinearProgramme, uses: Sequence[tuple[Any, Sequence[int]]]) -> Iterator[list[Slope]]:
    """For each element of a Param and the rows that are linear in it, the slopes of their bounds."""
    fixed = [variable for variable in programme.variables if variable.fixed]
    used = sorted({k for _, positions in uses for k in positions})
    before = dict(zip(used, read_rows([programme.components[k] for k in used], fixed), strict=True))
    for parameter, positions in uses:
        constraints = [programme.components[k] for k in positions]
        value = parameter.value
        step = max(1.0, abs(value))
        try:
            parameter.value = value + step
            after = read_rows(constraints, fixed)
        finally:
            parameter.value = value
        yield [
            slope
            for position, new in zip(positions, after, strict=True)
            for slope in _difference(programme, position, before[position], new, step)
        ]


def _difference(programme: LinearProgramme, position: int, old: Any, new: Any, step: float) -> list[Slope]:
    changes: dict[int, float] = {}
    for sign, terms in ((1, new[1]), (-1, old[1])):
        for variable, coefficient in zip(terms.linear_vars, terms.linear_coefs, strict=True):
            column = programme.position(variable) - programme.matrix.rows
            changes[column] = changes.get(column, 0.0) + sign * coefficient
    changes = {column: change / step for column, change in changes.items() if change}
    constant = new[1].constant - old[1].constant
    return [
        Slope((position, side), (new[n] - old[n] - constant) / step, changes)
        for n, side in ((0, LOWER), (2, UPPER))
        if old[n] is not None
    ]
