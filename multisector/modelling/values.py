"""The present values of a model's components, as arrays and tables."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyomo.core as pyo

from multisector.inputs import Array
from multisector.modelling.evaluation import Evaluator
from multisector.modelling.internals import stored_elements, stored_value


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
    elements = stored_elements(component)
    if component.ctype is pyo.Expression:
        number = (evaluate or Evaluator()).number
        values = {k: number(e) for k, e in elements.items()}
    elif len(elements) == len(keys) and (component.ctype is pyo.Var or component.mutable):
        values = {k: v for k, e in elements.items() if (v := stored_value(e)) is not pyo.Param.NoValue}
    else:
        values = component.extract_values()
    return np.array([values.get(k) for k in keys], dtype=float).reshape(shape)


def levels_of(model: pyo.ConcreteModel) -> list[tuple[Any, float | None]]:
    """Every variable with its present value, for `restore`."""
    return [(variable, variable.value) for variable in model.component_data_objects(pyo.Var)]


def restore(levels: Iterable[tuple[Any, float | None]]) -> None:
    for variable, level in levels:
        variable.set_value(level, skip_validation=True)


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
