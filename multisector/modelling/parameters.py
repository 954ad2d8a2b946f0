"""From inputs to the sets and Params of a Pyomo model, and from changed Params back to inputs."""

from __future__ import annotations

import copy
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyomo.core as pyo
from pyomo.core.base.param import IndexedParam, ScalarParam

from multisector.inputs import Array, Inputs
from multisector.modelling.internals import fill_param
from multisector.modelling.values import array

Model: TypeAlias = pyo.ConcreteModel
Relation: TypeAlias = Any
"""What a constraint's rule returns."""
Term: TypeAlias = Any
"""A Pyomo expression or a number."""
Sector: TypeAlias = str
Year: TypeAlias = int
REBUILD = "Change it with inputs.changed(...) and build the model again."
"""The remedy for a change to a Param that the equations, as they were built, cannot follow."""


def new_model(inputs: Inputs, kind: type = pyo.ConcreteModel) -> Model:
    """A ConcreteModel with every set and parameter of the inputs, and `inputs` itself.

    Numbers are mutable Params. An element that the workbook leaves blank, with no default, has no value.
    """
    m = kind(name=inputs.schema.title)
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
    if sets:
        fill_param(param, given)


class _FixedIndexed(IndexedParam):
    mutable = False


class _FixedScalar(ScalarParam):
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
            initialize={} if sets else values,
            default=old.default(),
            within=pyo.Any,
            mutable=True,
            validate=_Unchanged(symbol, values, old.default()),
            doc=old.doc,
        )
        m.del_component(symbol)
        m.add_component(symbol, new)
        if sets:
            fill_param(new, values)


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
        param.store_values(dict(zip(keys, numbers, strict=True)), check=False)  # the inputs have been checked
    model.inputs = new
