"""Values and slopes of many Pyomo expressions at a time: all nodes of one kind and depth in one NumPy call.

`solvers.expressions.functions` does the same node by node, which is too slow for a path of many steps.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np
from pyomo.core import expr as nodes
from pyomo.core import value

from multisector.modelling.evaluation import fixed_value, may_vary
from multisector.solvers.expressions.matrix import Floats
from multisector.solvers.nlp.problem import Row
from multisector.support.errors import InputError, Problem

# An operation's value, and then its slope in each argument.
_RULES: dict[str, Callable[..., tuple[Any, ...]]] = {
    "prod": lambda u, w: (u * w, w, u),
    "mon": lambda u, w: (u * w, w, u),
    "div": lambda u, w: (u / w, 1 / w, -u / w**2),
    "pow": lambda u, w: (u**w, w * u ** (w - 1), u**w * np.log(u)),
    "neg": lambda u: (-u, -1),
    "exp": lambda u: (np.exp(u), np.exp(u)),
    "log": lambda u: (np.log(u), 1 / u),
    "sqrt": lambda u: (np.sqrt(u), 0.5 / np.sqrt(u)),
    "abs": lambda u: (np.abs(u), np.copysign(1, u)),
}
_CONSTANT, _VARIABLE, _NAMED, _SUM, _UNARY = "constant", "variable", "named", "sum", "unary"


class Tape:
    """The rows' bodies as functions of `variables`: the free ones, and the fixed ones with an id in `moved`.

    The Jacobian's entries are at `row` and `column`, sorted by row. Call `reread` if a Param changes.
    """

    def __init__(self, rows: Sequence[Row], moved: Collection[int] = ()) -> None:
        self.variables: list[Any] = []
        self._column: dict[int, int] = {}
        self._kinds: dict[type, str] = {}
        self._moved, self._rows = moved, len(rows)
        self._steps: list[tuple[Any, ...]] = []
        self._layers: list[tuple[slice, Any]] = []
        self._given: list[tuple[int, Any]] = []
        # Nodes are numbered layer by layer, the rows first. A node's arguments are neighbours.
        levels: list[float] = []
        leaves: list[tuple[int, int]] = []
        layer, owner = [row.body for row in rows], np.arange(len(rows))
        owners = [owner]
        while layer:
            first, parents = len(levels), []
            below: list[Any] = []
            groups: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
            after = first + len(layer)
            for k, node in enumerate(layer, first):
                try:
                    kind, part = self._read(node)
                except (ValueError, ArithmeticError, TypeError) as error:
                    place = rows[owner[k - first]].source.name
                    raise InputError(Problem(place, f"cannot be evaluated: {error}")) from error
                levels.append(part if kind is _CONSTANT else 0.0)
                if kind is _VARIABLE:
                    leaves.append((k, part))
                elif kind is not _CONSTANT:
                    groups[kind].append((k, after + len(below), len(part)))
                    below += part
                    parents += [k] * len(part)
                elif not isinstance(node, int | float):
                    self._given.append((k, node))
            self._steps += [(kind, *np.array(group).T) for kind, group in groups.items()]
            above = np.array(parents, dtype=np.intp)
            self._layers.append((slice(after, after + len(below)), above))
            layer, owner = below, owner[above - first]
            owners.append(owner)
        self._levels = np.array(levels)
        self._leaf, self._leaf_column = np.array(leaves, dtype=np.intp).reshape(-1, 2).T
        keys = np.concatenate(owners)[self._leaf] * len(self.variables) + self._leaf_column
        keys, self._entry = np.unique(keys, return_inverse=True)
        self.row, self.column = np.divmod(keys, len(self.variables))

    def reread(self) -> None:
        """Take the present values of the Params, and of the variables that were fixed."""
        for k, node in self._given:
            self._levels[k] = self._read(node)[1]

    @np.errstate(all="ignore")
    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """Each row's value, not finite where it is undefined, and the Jacobian's entries."""
        levels, slopes = self._levels.copy(), np.ones(len(self._levels))
        levels[self._leaf] = x[self._leaf_column]
        for kind, at, first, count in reversed(self._steps):
            if kind is _SUM:
                levels[at] = np.add.reduceat(np.append(levels, 0), np.ravel([first, first + count], "F"))[::2]
                continue
            levels[at], *parts = _RULES[kind](*(levels[first + k] for k in range(count[0])))
            for k, part in enumerate(parts):
                slopes[first + k] = part
        for layer, above in self._layers:  # the chain rule
            slopes[layer] *= slopes[above]
        return levels[: self._rows], np.bincount(self._entry, slopes[self._leaf], len(self.row)).astype(float)

    def _read(self, node: Any) -> tuple[str, Any]:
        """A node's kind, with its value, its column or its arguments."""
        kind = self._kinds.get(node.__class__) or self._kinds.setdefault(node.__class__, _kind(node))
        if kind is _CONSTANT:
            return kind, node if node.__class__ is float else float(value(node))
        if kind is _NAMED:
            return self._read(node.expr)
        if kind is _VARIABLE:
            if node.fixed and id(node) not in self._moved:
                return _CONSTANT, fixed_value(node)
            if id(node) not in self._column:
                self._column[id(node)] = len(self.variables)
                self.variables.append(node)
            return kind, self._column[id(node)]
        if kind is _UNARY:
            kind = node.getname()
        if kind is not _SUM and kind not in _RULES:
            raise ValueError(f'"{kind}" has no derivative here. Use arithmetic, exp, log, sqrt and abs.')
        return (kind, node.args) if node.nargs() else (_CONSTANT, 0.0)


def _kind(node: Any) -> str:
    if not may_vary(node):
        return _CONSTANT
    if node.is_variable_type():
        return _VARIABLE
    if node.is_named_expression_type():
        return _NAMED
    if isinstance(node, nodes.SumExpression):
        return _SUM
    return _UNARY if isinstance(node, nodes.UnaryFunctionExpression) else str(node.getname())
