"""Agents and goods with no entry in the accounts, and so no shares and no price. A run leaves them out."""

from __future__ import annotations

import copy
from collections.abc import Iterator

import numpy as np

from keller.inputs.lists import IDLE, labels
from multisector.inputs import Array, Inputs
from multisector.inputs.schema import CheckWarning
from multisector.support.errors import Problem

ENTRIES = ("e", "tax", "excise", "excess")


def _idle(inputs: Inputs) -> dict[str, Array]:
    """By set. One that has a part in the yield or the numeraire stays, and the checks refuse it."""
    data = inputs.array
    used = np.any([data(symbol) != 0 for symbol in ENTRIES], axis=(0, 3))
    agents = used.any(axis=1) | data("lump_sum").any(axis=1) | (np.nan_to_num(data("yield_share")) != 0)
    goods = used.any(axis=0) | (data("w") > 0)
    return {"agents": ~agents & used.any(), "goods": ~goods & used.any()}


def without_idle(inputs: Inputs) -> Inputs:
    """The inputs without idle agents and goods. Lists may still name those."""
    if inputs.faulty & {*ENTRIES, "lump_sum", "yield_share", "w"}:
        return inputs
    idle = _idle(inputs)
    if not any(mask.any() for mask in idle.values()):
        return inputs
    new = copy.copy(inputs)
    new.sets, new.values, new.places = dict(inputs.sets), {}, {}
    for name, mask in idle.items():
        members = np.array(labels(inputs, name), dtype=object)
        new.sets[name], new.sets[IDLE + name] = tuple(members[~mask]), tuple(members[mask])
    new.sets[IDLE + "groups"] = tuple(filter(None, inputs.array("group")[idle["agents"]]))
    for symbol, values in inputs.values.items():
        places = inputs.places_of(symbol)
        for axis, name in enumerate(inputs.schema.parameters[symbol].index):
            if name in idle:
                values, places = (part.compress(~idle[name], axis) for part in (values, places))
        new.store(symbol, values, places)
    return new


def idle_are_named(inputs: Inputs) -> Iterator[Problem]:
    for (name, mask), symbol in zip(_idle(inputs).items(), ("kind", "good_kind"), strict=True):
        for n in np.flatnonzero(mask):
            text = f"{inputs.sets[name][n]} has no trade in table e, so the results leave it out."
            yield CheckWarning(inputs.places_of(symbol)[n], text)
