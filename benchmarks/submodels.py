"""Seeded activity-analysis submodels of any size for Bergman-Por, for benchmarks and tests."""

from __future__ import annotations

from typing import Any

import numpy as np

from multisector.inputs import Inputs

BOUGHT = 6
"""The most products that a submodel buys, besides labour."""
_SETS = ("activities", "external", "internal", "capacities")


def with_submodel(inputs: Inputs, sector: str, activities: int = 20, seed: int = 0) -> Inputs:
    """The same economy with a submodel of `sector`, beside any that it has.

    Plants of different cost share their capacity among up to 10 commodities, an activity for each. Together
    they can make twice the base year's output, and the dearest takes less than the accounts allow.
    """
    random, data = np.random.default_rng(seed), inputs.array
    n, sectors = inputs.sets["sectors"].index(sector), len(inputs.sets["sectors"])
    commodities = int(np.clip(activities // 8, 1, 10))
    plant, commodity = np.divmod(np.arange(activities), commodities)
    plants, each = int(plant[-1]) + 1, np.arange(activities)
    b0 = 100 * random.dirichlet(np.full(commodities, 20))

    capital = data("capital_income")[n] / (data("Q0") + data("delta")[n])
    rows = [*np.argsort(-data("flows")[:, n])[:BOUGHT], sectors, sectors + 1]
    base = np.append(data("flows")[:, n], [data("labour_income")[n], capital])
    rows = [row for row in rows if base[row] > 0]
    # The activities take so little that their rents fit in capital income.
    share = 0.5 * data("capital_income")[n] / data("output")[n]
    use = share * base[rows, None] / 100 * random.uniform(0.3, 1, (len(rows), plants))[:, plant]
    use *= random.uniform(0.9, 1, use.shape)
    made, h_use = np.zeros((commodities, activities)), np.zeros((plants, activities))
    made[commodity, each] = h_use[plant, each] = 1
    R = np.zeros((sectors + 3, len(rows)))
    R[rows, np.arange(len(rows))] = 1

    counts = activities, len(rows), commodities, plants
    sets = {s.name: inputs.sets[s.name] for s in inputs.schema.sets if s.derive is None}
    for name, word, count in zip(_SETS, ("activity", "input", "product", "plant"), counts, strict=True):
        sets[name] += tuple(f"{sector} {word} {k}" for k in range(count))
    added: dict[str, Any] = {
        "activity_of": [sector] * activities,
        "input_factor": np.ones(activities),
        "external_unit": [None] * len(rows),
        "product_of": [sector] * commodities,
        "b0": b0,
        "internal_unit": [None] * commodities,
        "S0": 200 * random.dirichlet(np.full(plants, 20)),
        "S": np.full(plants, np.nan),
        "capacity_unit": [None] * plants,
    }
    values = inputs.values | {symbol: [*data(symbol), *more] for symbol, more in added.items()}
    external, internal = np.split(data("g"), [len(inputs.sets["external"])])
    values["g"] = np.vstack([_diagonal(external, -use), _diagonal(internal, made)])
    values["h_use"], values["R"] = _diagonal(data("h_use"), h_use), np.hstack([data("R"), R])
    return Inputs.create(inputs.schema, sets, values, about=inputs.about)


def _diagonal(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.block(
        [[first, np.zeros((len(first), second.shape[1]))], [np.zeros((len(second), first.shape[1])), second]]
    )
