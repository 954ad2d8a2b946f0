"""A seeded economy in which sectors get their output from any number of plants and load periods."""

import numpy as np

from multisector import Inputs
from tests.bergman_por.economies import economy


def with_plants(plants=4, periods=3, n=8, seed=0, yearly=False, sectors=(1,), works=False, **values):
    """Each of the `sectors` has an activity and a capacity for each plant and period.

    Plants differ in fuel use, and with `works` also in labour and capital. If `yearly`, each plant has one
    capacity for all periods together. Plants and periods are numbered on from one sector to the next.
    """
    base, random, count = economy(n, seed=seed, **values), np.random.default_rng(seed), len(sectors)
    data, rows = base.array, [0, n, n + 1] if works else [0]
    load = random.uniform(0.3, 0.7, (count, periods)) * plants
    use = np.tile(random.uniform(0.2, 1, (len(rows), count, plants)), periods)
    h_use = np.tile(np.eye(plants), periods) / periods if yearly else np.eye(plants * periods)

    # The activities take so little that their inputs and rents fit in the accounts.
    room = np.minimum(data("flows")[0], data("capital_income"))[list(sectors)]
    if works:
        use *= random.uniform(0.9, 1, use.shape)  # so that no two plans cost the same
        room = np.minimum(room, data("labour_income")[list(sectors)]) / 3
    R = np.zeros((n + 3, len(rows)))
    R[rows, range(len(rows))] = 0.8 * min(room / load.sum(axis=1))

    names = [
        f"Plant {t // periods * plants + p} in {t}" for t in range(count * periods) for p in range(plants)
    ]
    sets = {name: base.sets[name] for name in ("sectors", "goods")} | {
        "activities": names,
        "capacities": [f"Plant {p}" for p in range(count * plants)] if yearly else names,
        "external": ["Fuel", "Work", "Buildings"][: len(rows)],
        "internal": [f"Period {t}" for t in range(count * periods)],
    }
    indices = {"sectors", "goods"}
    kept = {s: data(s) for s, p in base.schema.parameters.items() if indices.issuperset(p.index)}
    submodel = {
        "activity_of": [f"S{j}" for j in sectors for _ in range(plants * periods)],
        "product_of": [f"S{j}" for j in sectors for _ in range(periods)],
        "b0": load.ravel(),
        "S0": random.uniform(0.9, 1.1, count * len(h_use)),
        "g": np.vstack([-use.reshape(len(rows), -1), np.repeat(np.eye(count * periods), plants, axis=1)]),
        "h_use": np.kron(np.eye(count), h_use) if count > 1 else h_use,
        "R": R,
    }
    return Inputs.create(base.schema, sets, kept | submodel)
