"""The loaded programme as inputs, so that `run` follows it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.inputs.checks import check_inputs
from multisector.modelling import Model, array, present_inputs
from nessy.inputs.symbols import SUPPLY

SOURCE = "assumption: the programme that optimise found"


def _share(part: Array, whole: Array, otherwise: Array | float) -> Array:
    """The solver's ceilings hold to rounding, which could leave a share a hair outside 0 to 1."""
    shares = np.divide(part, whole, out=np.full(part.shape, otherwise, dtype=float), where=whole > 0)
    return np.clip(shares, 0, 1)


def programme_inputs(m: Model) -> Inputs:
    """The model's inputs with the programme in their tables, in supply mode.

    The scenarios are left out: they were written as changes to another programme.
    """
    inputs = present_inputs(m)
    I = array(m.I)
    total = I.sum(axis=1, keepdims=True)
    values = {
        "I_set": total[:, 0],
        "I_share": _share(I, total, inputs.filled("I_share")),
        "u": _share(array(m.X), array(m.F), 1),
        "tau": np.zeros(inputs.shape("tau")),
    }
    if hasattr(m, "Iz"):
        values |= {"Iz_set": array(m.Iz), "u_z": _share(array(m.z), array(m.Fz), 1)}
    if hasattr(m, "Ia"):
        values["q"] = _share(array(m.Ia), total, 0)
    if hasattr(m, "IT"):
        values["IT_extra"] = np.zeros(inputs.shape("IT_extra"))
        values["IT_extra"][[d in m.innovators for d in m.districts]] = array(m.IT)
    about = replace(inputs.about, title=f"{inputs.about.title or 'NESSY'}: the optimal programme")
    new = replace(
        inputs,
        about=about,
        scenarios={},
        values=dict(inputs.values),
        places={symbol: places for symbol, places in inputs.places.items() if symbol not in values},
        sources=inputs.sources | dict.fromkeys(values, SOURCE),
        notes=[],
        faulty=set(),
        unchanged=None,
    )
    for symbol, value in values.items():
        new.store(symbol, value)
    new.store("mode", np.array(SUPPLY, dtype=object))
    check_inputs(new, [])
    return new
