"""Which of the model's own equations a user has rewritten, deactivated or deleted."""

from __future__ import annotations

from typing import Any

import pyomo.core as pyo

from multisector.modelling import Model, Term


def record(m: Model) -> None:
    """Call this when the model has been built."""
    m.as_built = {c.local_name: _statement(c) for c in m.component_objects((pyo.Constraint, pyo.Expression))}


def rewritten(m: Model) -> list[str]:
    """Their names. The system is square, so an added row or a fixed variable must replace one of them."""
    names = [
        name
        for name, parts in m.as_built.items()
        if list(map(id, _statement(m.component(name)))) != list(map(id, parts))
    ]
    applied = m.component("applied")
    return names if applied is None or applied.fixed else [*names, applied.name]


def _statement(component: Any) -> list[Term]:
    if component is None or component.ctype not in (pyo.Constraint, pyo.Expression):
        return []
    return [part.expr for part in component.values() if part.active]
