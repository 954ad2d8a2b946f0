"""Tax instruments: the trades that each falls on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from keller.inputs.kinds import BOTH, EXCISE, PURCHASES, SUPPLIES
from keller.inputs.lists import Vocabulary, by_kind, labels, left_out
from multisector.inputs import Array, Inputs
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key

UNIT = 0.01
"""One unit of an instrument, as a share of the market price."""


@dataclass(frozen=True)
class Instrument:
    """One unit adds 1 per cent of the market price to the tax on each of its trades.

    That raises a buyer's price and lowers a supplier's. An excise is 1 per cent of the base year's market
    price, indexed to the numeraire.
    """

    name: str
    is_excise: bool
    trades: tuple[tuple[str, str], ...]
    """Agent and good. Only trades that take place are listed."""


def instruments(inputs: Inputs, e: Array) -> dict[str, Instrument]:
    """The instruments, given one year's expenditure by agent and good. Raises InputError."""
    agents, goods = labels(inputs, "agents"), labels(inputs, "goods")
    groups = _groups(inputs)
    idle = left_out(inputs, "agents", "groups")
    on_agents = Vocabulary("agent or group", by_kind(inputs, "agents", "all") | idle | groups | _own(agents))
    on_goods = Vocabulary("good", by_kind(inputs, "goods", "all") | left_out(inputs, "goods") | _own(goods))
    unclear = {a for a in agents for g, members in groups.items() if key(a) == key(g) and members != (a,)}
    sides = {PURCHASES: e > 0, SUPPLIES: e < 0, BOTH: e != 0}
    problems = []

    def chosen(symbol: str, j: int, vocabulary: Vocabulary, among: tuple[str, ...]) -> Array:
        names: set[str] = set()
        for word in vocabulary.words(inputs.array(symbol)[j]):
            try:
                if vocabulary is on_agents and vocabulary.spell(word) in unclear:
                    raise ValueError(f"{word} is the name of an agent and of a group. Rename the group.")
                names.update(vocabulary.meanings[vocabulary.spell(word)])
            except ValueError as error:
                problems.append(Problem(inputs.places_of(symbol)[j], str(error)))
        return np.array([name in names for name in among])

    found = {}
    for j, name in enumerate(labels(inputs, "instruments")):
        cells = np.outer(chosen("on_agents", j, on_agents, agents), chosen("on_goods", j, on_goods, goods))
        at = np.argwhere(cells & sides[inputs.array("side")[j]]).tolist()
        trades = tuple((agents[a], goods[n]) for a, n in at)
        found[name] = Instrument(name, inputs.array("form")[j] == EXCISE, trades)
    if problems:
        raise InputError(problems)
    return found


def _own(names: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    return {name: (name,) for name in names}


def _groups(inputs: Inputs) -> dict[str, tuple[str, ...]]:
    groups: dict[str, tuple[str, ...]] = {}
    for agent, group in zip(labels(inputs, "agents"), group_names(inputs), strict=True):
        if group:
            groups[group] = (*groups.get(group, ()), agent)
    return groups


def group_names(inputs: Inputs) -> list[str]:
    """Each agent's group as it is first spelt, or "" for none."""
    first: dict[str, str] = {}
    return [first.setdefault(key(group), group or "") for group in inputs.array("group")]
