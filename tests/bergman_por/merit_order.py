"""A seeded economy whose electricity comes from any number of plants in any number of load periods."""

import numpy as np

from multisector import Inputs
from tests.bergman_por.economies import economy


def with_plants(plants=4, periods=3, n=8, seed=0, yearly=False, **values):
    """Sector S1 has an activity and a capacity for each plant and period. Plants differ in fuel use.

    If `yearly`, each plant has one capacity for all periods together.
    """
    base, random, count = economy(n, seed=seed, **values), np.random.default_rng(seed), plants * periods
    names = [f"Plant {p} in {t}" for t in range(periods) for p in range(plants)]
    load = random.uniform(0.3, 0.7, periods) * plants
    fuel = np.tile(random.uniform(0.2, 1, plants), periods)
    h_use = np.tile(np.eye(plants), periods) / periods if yearly else np.eye(count)
    R = np.zeros((n + 3, 1))
    R[0] = 0.8 * min(base.array("flows")[0, 1], base.array("capital_income")[1]) / load.sum()
    sets = {name: base.sets[name] for name in ("sectors", "goods")} | {
        "activities": names,
        "capacities": [f"Plant {p}" for p in range(plants)] if yearly else names,
        "external": ["Fuel"],
        "internal": [f"Period {t}" for t in range(periods)],
    }
    indices = {"sectors", "goods"}
    kept = {s: base.array(s) for s, p in base.schema.parameters.items() if indices.issuperset(p.index)}
    submodel = {
        "activity_of": ["S1"] * count,
        "product_of": ["S1"] * periods,
        "b0": load,
        "S0": random.uniform(0.9, 1.1, len(h_use)),
        "g": np.vstack([-fuel, np.repeat(np.eye(periods), plants, axis=1)]),
        "h_use": h_use,
        "R": R,
    }
    return Inputs.create(base.schema, sets, kept | submodel)
