"""From inputs to the sets and parameters of a Pyomo model, and from its components back to tables."""

from __future__ import annotations

import copy
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyomo.core as pyo
from pyomo.core.base.param import IndexedParam, ParamData, ScalarParam

from multisector.inputs import Array, Inputs
from multisector.modelling.evaluation import Evaluator
from multisector.support.labels import listing

Model: TypeAlias = pyo.ConcreteModel
Relation: TypeAlias = Any
"""What a constraint's rule returns."""
Term: TypeAlias = Any
"""A Pyomo expression or a number."""
Sector: TypeAlias = str
Year: TypeAlias = int
REBUILD = "Change it with inputs.changed(...) and build the model again."
"""The remedy for a change to a Param that the equations, as they were built, cannot follow."""


def new_model(inputs: Inputs) -> Model:
    """A ConcreteModel with every set and parameter of the inputs, and `inputs` itself.

    Numbers are mutable Params. An element that the workbook leaves blank, with no default, has no value.
    """
    m = pyo.ConcreteModel(name=inputs.schema.title)
    m.inputs = inputs
    for name, labels in inputs.sets.items():
        m.add_component(name, pyo.Set(initialize=labels, dimen=1))
    for symbol, parameter in inputs.schema.parameters.items():
        unit = inputs.unit(parameter.unit)
        values = inputs.filled(symbol)
        add_param(
            m,
            symbol,
            parameter.index,
            _whole(values) if parameter.kind == "integer" else values,
            parameter.meaning + (f" [{unit}]" if unit else ""),
            mutable=parameter.changes_in_place,
            sparse=parameter.sparse,
        )
    return m


def _whole(values: Array) -> Array:
    numbers = [int(v) if np.isfinite(v) else v for v in values.ravel().tolist()]
    return np.array(numbers, dtype=object).reshape(values.shape)


def add_param(
    m: Model,
    name: str,
    index: Sequence[str],
    values: Array,
    doc: str,
    *,
    mutable: bool = True,
    sparse: bool = False,
) -> None:
    """Give the model a Param over the sets named in `index`, from an array in their order."""
    sets = [m.component(s) for s in index]
    if sparse:
        labels = [np.array(list(s), dtype=object)[at] for s, at in zip(sets, values.nonzero(), strict=True)]
        pairs = zip(zip(*labels, strict=True), values[values != 0].tolist(), strict=True)
    else:
        pairs = zip(itertools.product(*sets), values.ravel().tolist(), strict=True)
    given: dict[Any, Any] = {k: v for k, v in pairs if v == v}  # NaN is no value
    if len(sets) < 2:
        given = {k[0] if k else None: v for k, v in given.items()}
    more = {"default": 0} if sparse else {}
    param = pyo.Param(
        *sets, initialize={} if sets else given, within=pyo.Any, mutable=mutable, doc=doc, **more
    )
    m.add_component(name, param)
    if sets:  # Pyomo would check every index against the sets that it has just come from
        for key, number in given.items() if mutable else ():
            given[key] = element = ParamData(param)
            element._index, element._value = key, number
        param._data.update(given)


class _FixedIndexed(IndexedParam):  # type: ignore[misc]
    mutable = False


class _FixedScalar(ScalarParam):  # type: ignore[misc]
    mutable = False


def keep_names(m: Model, *symbols: str) -> None:
    """Let immutable Params stand in the equations by name. Call it before the rules that use them.

    Pyomo puts the value of an immutable Param in the place of its name. Each of these becomes one that it
    keeps, whose `mutable` is still False and which still refuses a change. As with a mutable Param,
    `m.p[i]` is then no number, and a test on it needs `pyo.value`. So leave lags and texts as they are.
    """
    for symbol in symbols:
        old = m.component(symbol)
        sets = list(old.index_set().subsets()) if old.is_indexed() else []
        values = dict(old.extract_values_sparse())
        new = (_FixedIndexed if sets else _FixedScalar)(
            *sets,
            initialize=values,
            default=old.default(),
            within=pyo.Any,
            mutable=True,
            validate=_Unchanged(symbol, values, old.default()),
            doc=old.doc,
        )
        m.del_component(symbol)
        m.add_component(symbol, new)


@dataclass
class _Unchanged:
    """A Param's `validate` rule, which takes no value but the one that it was built with."""

    symbol: str
    values: dict[Any, float]
    default: Any

    def __call__(self, m: Model, value: Any, *labels: Any) -> bool:
        key = labels if len(labels) > 1 else labels[0] if labels else None
        if value != self.values.get(key, self.default):
            raise TypeError(
                f"model.{self.symbol} is immutable, since the model was built from its value. {REBUILD}"
            )
        return True


def array(component: Any, evaluate: Evaluator | None = None) -> Array:
    """The present values of a Param, Var or Expression, shaped by its sets; NaN where there is none.

    Calls that share an Evaluator work out the Expressions that they have in common once.
    """
    if not component.is_indexed():
        return np.array(pyo.value(component, exception=False), dtype=float)
    sets = list(component.index_set().subsets())
    shape = [len(s) for s in sets]
    plain = len(sets) > 1 and all(s.dimen == 1 for s in sets)  # Pyomo's own product is much slower
    keys = list(itertools.product(*sets) if plain else component.index_set())
    elements = component._data
    if component.ctype is pyo.Expression:
        number = (evaluate or Evaluator()).number
        values = {k: number(e) for k, e in elements.items()}
    elif len(elements) == len(keys) and (component.ctype is pyo.Var or component.mutable):
        values = {k: e._value for k, e in elements.items() if e._value is not pyo.Param.NoValue}
    else:
        values = component.extract_values()
    return np.array([values.get(k) for k in keys], dtype=float).reshape(shape)


def levels_of(model: Model) -> list[tuple[Any, float | None]]:
    """Every variable with its present value, for `restore`."""
    return [(variable, variable.value) for variable in model.component_data_objects(pyo.Var)]


def restore(levels: Iterable[tuple[Any, float | None]]) -> None:
    for variable, level in levels:
        variable.set_value(level, skip_validation=True)


def present_inputs(model: Model) -> Inputs:
    """The model's inputs, or an unchecked copy of them if a Param has been changed since it was built."""
    inputs: Inputs = model.inputs
    present = inputs
    for symbol in inputs.schema.parameters:
        if not (param := model.component(symbol)).mutable:
            continue
        values, built = array(param), inputs.filled(symbol)
        differs = (values != built) & ~(np.isnan(values) & np.isnan(built))
        if differs.any():
            if present is inputs:
                present = copy.copy(inputs)
                present.values, present.places, present.faulty = (
                    dict(inputs.values),
                    dict(inputs.places),
                    set(),
                )
            places = np.where(differs, f"model.{symbol}", inputs.places_of(symbol)).astype(object)
            present.store(symbol, values, places)
    return present


def differences(old: Inputs, new: Inputs, symbol: str) -> Array:
    """Where a parameter differs between two inputs with the same sets, once its blanks are filled."""
    before, after = old.filled(symbol), new.filled(symbol)
    return np.asarray((before != after) & ~(pd.isna(before) & pd.isna(after)))


def changed_symbols(old: Inputs, new: Inputs) -> list[str]:
    """The parameters that differ between two inputs with the same sets."""
    return [
        symbol
        for symbol, parameter in new.schema.parameters.items()
        if (parameter.fallback or old.values[symbol] is not new.values[symbol])
        and differences(old, new, symbol).any()
    ]


def put_inputs(model: Model, old: Inputs, new: Inputs) -> None:
    """Give a model whose Params hold `old` the values of `new`. Those that differ must be mutable."""
    for symbol in changed_symbols(old, new):
        parameter, param = new.schema.parameters[symbol], model.component(symbol)
        differs = differences(old, new, symbol)
        values = new.filled(symbol)[differs]
        numbers = (_whole(values) if parameter.kind == "integer" else values).tolist()
        if not parameter.index:
            param.set_value(numbers[0])
            continue
        places = zip(parameter.index, differs.nonzero(), strict=True)
        labels = [np.array(new.sets[s], dtype=object)[at] for s, at in places]
        keys = labels[0] if len(labels) == 1 else zip(*labels, strict=True)
        for index, number in zip(keys, numbers, strict=True):
            param._data[index]._value = number  # the inputs have been checked
    model.inputs = new


def labelled(values: Array, years: Sequence[int], /, **levels: Iterable[Any]) -> pd.DataFrame:
    """An array whose last axis is the years as a table, with the labels of its other axes by their names."""
    index = pd.MultiIndex.from_product([list(labels) for labels in levels.values()], names=list(levels))
    rows = index if len(levels) > 1 else index.get_level_values(0)
    return pd.DataFrame(values.reshape(len(rows), len(years)), rows, pd.Index(years, name="year"))


def frame(component: Any, rows: str | list[str] = "sector", columns: str = "year") -> pd.DataFrame:
    """A component with two or more indices as a table, the last index along the top."""
    *down, across = (list(s) for s in component.index_set().subsets())
    index = pd.Index(down[0], name=rows) if len(down) == 1 else pd.MultiIndex.from_product(down, names=rows)
    values = array(component).reshape(len(index), len(across))
    return pd.DataFrame(values, index, pd.Index(across, name=columns))


def in_force(constraint: Any) -> Array:
    """Which rows of an equation a user has left active, shaped by its sets."""
    shape = [len(s) for s in constraint.index_set().subsets()]
    active = {index for index, row in constraint.items() if row.active}
    return np.array([index in active for index in constraint.index_set()], dtype=bool).reshape(shape)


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
