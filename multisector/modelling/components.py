"""What a model holds, as every solver reads it. A component is either honoured or refused by name."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import pyomo.core as pyo
from pyomo.core.expr import identify_variables

from multisector.modelling.internals import is_half_of_a_complementarity
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

# Kinds go by the name of their type, since importing Pyomo's extensions would slow every run.
UNDERSTOOD = frozenset({
    *("Var", "Constraint", "Objective", "Block"),
    # These ask for nothing by themselves. They count through the rows that use them.
    *("Set", "SetOf", "RangeSet", "ContinuousSet", "Param", "Expression", "ExternalFunction"),
    *("BooleanVar", "Port", "Connector", "Suffix", "BuildAction", "BuildCheck"),
})  # fmt: skip
NO_BOUND = 1e20
"""A bound of this size or more is none, as it is for HiGHS and Ipopt."""


def _apply(name: str, options: str = "") -> str:
    return f'pyomo.environ.TransformationFactory("{name}").apply_to(model{options})'


_CHOOSE = f"fix the indicator_var of each Disjunct, and call {_apply('gdp.fix_disjuncts')}"
_DISCRETISE = f"call {_apply('dae.finite_difference', ', nfe=10')}"
_BIG_M = f"call {_apply('gdp.bigm')}, with bounds on its variables"
_SOS = 'write it with binary variables (a Piecewise does so with pw_repn="INC")'
# By kind: the remedy where the solver takes integer variables, and where it does not.
_REMEDIES = {
    "Disjunction": (_BIG_M, _CHOOSE),
    "Disjunct": (f"put it in a Disjunction and {_BIG_M}", _CHOOSE),
    "LogicalConstraint": (
        f"install SymPy and call {_apply('core.logical_to_linear')}",
        f"fix its Boolean variables, install SymPy and call {_apply('core.logical_to_linear')}",
    ),
    "Complementarity": (
        f"call {_apply('mpec.simple_disjunction')}, and then the same with gdp.bigm",
        "write the side that binds as an equation, and the other as an inequality to be checked",
    ),
    "SOSConstraint": (_SOS, "choose the variables that may differ from 0, and fix the others"),
    "PiecewiseLinearFunction": (
        f"call {_apply('contrib.piecewise.multiple_choice')}",
        "write the piece that applies as an equation",
    ),
    "Arc": (f"call {_apply('network.expand_arcs')}",) * 2,
    "DerivativeVar": (_DISCRETISE,) * 2,
    "Integral": (_DISCRETISE,) * 2,
}


def refuse_unknown(model: Any, *, integers: bool = False) -> None:
    """Raise InputError for all that is in force and not understood. `integers`: the solver takes those."""
    problems = []
    for component in model.component_objects(active=True):
        if not (kind := _unknown_kind(component)):
            continue
        drop = "deactivate" if hasattr(component, "deactivate") else "delete"
        if kind in _REMEDIES:
            remedy = f"Either {_REMEDIES[kind][not integers]}; or {drop} it."
        else:
            remedy = f"Write it with Var and Constraint, or {drop} it."
        problems.append(Problem(component.name, f"the solver cannot take this {kind} as it stands. {remedy}"))
    if (dual := model.component("dual")) is not None and dual.ctype is not pyo.Suffix:
        problems.append(Problem("dual", "this name is kept for the shadow prices. Give yours another."))
    if problems:
        raise InputError(problems)


def _unknown_kind(component: Any) -> str | None:
    kind: str = component.ctype.__name__
    if kind == "Suffix" and component.local_name == "sosno" and component.export_enabled():
        return "SOSConstraint"  # AMPL's way to state one
    if kind == "Constraint" and is_half_of_a_complementarity(component):
        return "Complementarity"
    if kind in UNDERSTOOD:
        return None
    elements = component.values() if component.is_indexed() else [component]
    return kind if any(_in_force(element) for element in elements) else None


def _in_force(element: Any) -> bool:
    while element is not None and getattr(element, "active", True):
        element = element.parent_block()
    return element is None


def _once(components: Iterable[Any], ordered: bool) -> Iterator[Any]:
    """Each element once, in the place of its own component if that is among them, and not a Reference's."""
    seen: set[int] = set()
    for component in sorted(components, key=lambda c: (c.is_reference(), c.name if ordered else "")):
        items = sorted(component.items(), key=lambda item: str(item[0])) if ordered else component.items()
        is_view = component.is_reference() or not _in_force(component.parent_block())
        for _, element in items:
            if id(element) not in seen and (not is_view or _in_force(element)):
                seen.add(id(element))
                yield element


def active_elements(model: Any, kind: type, *, ordered: bool = False) -> list[Any]:
    """The constraints or objectives in force. If `ordered`, by name and index."""
    return [e for e in _once(model.component_objects(kind, active=True), ordered) if e.active]


def variables_in_use(model: Any, rows: Iterable[Any], *, ordered: bool = False) -> list[Any]:
    """The variables of active blocks, and those of other blocks that these constraints or objectives use."""
    variables = list(_once(model.component_objects(pyo.Var, active=True), ordered))
    blocks = [b for c in model.component_objects() if isinstance(c, pyo.Block) for b in c.values()]
    if all(block.active for block in blocks):
        return variables
    known = set(map(id, variables))
    used = {id(v): v for row in rows for v in identify_variables(row.expr) if id(v) not in known}
    return variables + sorted((v for v in used.values() if v.model() is model.model()), key=lambda v: v.name)


def refuse_fractions(variables: Iterable[Any]) -> None:
    """Raise InputError if equations have given a discrete variable a value that it cannot have."""
    for variable in variables:
        if variable.value is not None and not variable.is_continuous() and not is_in_domain(variable):
            text = f"the equations make it {variable.value:.10g}, which is not in {variable.domain}."
            raise InputError(Problem(variable.name, f"{text} Make it real, or change its equation."))


def is_in_domain(variable: Any) -> bool:
    """Whether a variable's value is one that it may have, but for rounding."""
    level, whole = variable.value, round(variable.value)
    return (whole if abs(level - whole) <= 1e-9 * max(1, abs(whole)) else level) in variable.domain


def idle_objectives(
    model: Any, reason: str = "the equations leave nothing to choose", but: Any = None
) -> list[str]:
    """A note on the active objectives, `but` for the model's own, in a run where they can play no part."""
    names = [objective.name for objective in active_elements(model, pyo.Objective) if objective is not but]
    return [f"Your objective {listing(names)} plays no part here: {reason}."] if names else []
