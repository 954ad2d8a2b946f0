"""Inputs from Python values: the work behind `Inputs.create`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from multisector.inputs.checks import Faulty, check_inputs
from multisector.inputs.schema import SOURCE_KINDS, Parameter, Record
from multisector.support.errors import InputError, Problem
from multisector.support.labels import Label, key, listing, unknown

if TYPE_CHECKING:
    from multisector.inputs.inputs import Array, Inputs

DEFAULT_SOURCE = "assumption: the model's default"
UNSTATED_SOURCE = "assumption: no source was stated"


def resolve_sets(inputs: Inputs, read: Callable[[Parameter], None]) -> list[Problem]:
    """Derive the sets that no table defines, calling `read` for each structural parameter on the way."""
    problems: list[Problem] = []
    waiting = [p for p in inputs.schema.parameters.values() if p.structural]
    for index_set in inputs.schema.sets:
        for parameter in list(waiting):
            if parameter.sets.issubset(inputs.sets):
                waiting.remove(parameter)
                read(parameter)
        try:
            if index_set.derive:
                inputs.sets[index_set.name] = tuple(index_set.derive(inputs))
        except InputError as error:
            problems += error.problems
        except (Faulty, KeyError):  # it rests on something whose fault has been reported
            continue
        if len(inputs.sets.get(index_set.name, ())) > index_set.most:
            count = len(inputs.sets.pop(index_set.name))
            text = f"there are {count}, above the limit of {index_set.most}. Use fewer."
            problems.append(Problem(index_set.name, text))
    return problems


def assemble(
    inputs: Inputs,
    sets: Mapping[str, Sequence[Label]],
    values: Mapping[str, Any],
    sources: Mapping[str, str],
    records: Mapping[str, Iterable[Mapping[str, Any]]],
) -> None:
    """Fill empty inputs, and check them. Raises InputError."""
    schema = inputs.schema
    inputs.records = {name: tuple(Record(dict(row)) for row in rows) for name, rows in records.items()}
    problems = [
        Problem("", unknown("parameter", symbol, schema.parameters))
        for symbol in (*values, *sources)
        if symbol not in schema.parameters
    ]
    for index_set in (s for s in schema.sets if s.derive is None):
        labels = inputs.sets[index_set.name] = tuple(str(label) for label in sets.get(index_set.name, ()))
        if len(set(map(key, labels))) < len(labels) or not (labels or index_set.may_be_empty):
            raise InputError(Problem(index_set.name, f"give each {index_set.noun} once, and at least one."))

    def read(parameter: Parameter) -> None:
        symbol = parameter.symbol
        source = sources.get(symbol, UNSTATED_SOURCE if symbol in values else DEFAULT_SOURCE)
        inputs.sources[symbol] = source
        try:
            if not source.startswith(SOURCE_KINDS):
                raise ValueError(f"its source must begin with one of {listing(SOURCE_KINDS)}.")
            inputs.store(symbol, _array(inputs, parameter, values.get(symbol)))
        except ValueError as error:
            raise InputError([*problems, Problem(f"parameter {symbol}", str(error))]) from None

    problems += resolve_sets(inputs, read)
    if problems:
        raise InputError(problems)
    for parameter in schema.parameters.values():
        if parameter.symbol not in inputs.values:
            read(parameter)
    check_inputs(inputs, [])


def _array(inputs: Inputs, parameter: Parameter, value: Any) -> Array:
    import pandas as pd

    shape = inputs.shape(parameter.symbol)
    dtype = object if parameter.is_text else float
    if isinstance(value, pd.DataFrame):
        value = value.stack(future_stack=True)
    if isinstance(value, pd.Series | Mapping):
        array = np.full(shape, None, dtype=dtype)
        positions = [{label: n for n, label in enumerate(inputs.sets[s])} for s in parameter.index]
        for index, element in value.items():
            labels = index if isinstance(index, tuple) else (index,)
            if not len(shape) - parameter.by_year <= len(labels) <= len(shape):
                raise ValueError(f"{index!r} must have a label for each of {listing(parameter.index)}.")
            for name, known, label in zip(parameter.index, positions, labels, strict=False):
                if label not in known:
                    raise ValueError(inputs.not_a_member(name, label))
            array[tuple(known[label] for known, label in zip(positions, labels, strict=False))] = element
    else:
        array = np.array(value, dtype=dtype)
        if parameter.by_year and array.shape == shape[:-1]:
            array = array[..., None]
        elif array.ndim and array.shape != shape:
            raise ValueError(f"its shape is {array.shape}, but its sets give {shape}.")
        array = np.array(np.broadcast_to(array, shape))
    missing = np.asarray(pd.isna(array))
    if parameter.is_text:
        array[~missing] = [inputs.spell(parameter, word) for word in array[~missing]]
    array[missing] = parameter.absent if parameter.blank or value is None else None
    if parameter.derived:
        array[missing & parameter.derived(inputs)] = np.nan
    return array
