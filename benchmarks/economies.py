"""Seeded economies of any size, where those of the tests do not serve."""

from __future__ import annotations

import numpy as np

from dimitri.inputs.parameters import SCHEMA as DIMITRI
from keller.inputs.parameters import SCHEMA as KELLER
from multisector.inputs import Inputs
from nessy.inputs.parameters import SCHEMA as NESSY
from tests.keller.economies import parts as keller_parts
from tests.nessy.economies import base_consumption


def dimitri_economy(sectors: int, years: int) -> Inputs:
    """Two technologies per sector that compete under a levy. No element of A or B is 0."""
    rng = np.random.default_rng(0)
    names = [f"Sector {i + 1}" for i in range(sectors)]
    sets = {
        "sectors": names,
        "kinds": ["Buildings", "Machines", "Vehicles"],
        "technologies": [f"{name}, {age}" for age in ("old", "new") for name in names],
        "rows": ["Imports", "Wages", "Energy", "CO2"],
        "categories": ["Consumption", "Exports"],
    }
    values = {
        "base_year": 2000,
        "last_year": 2000 + years,
        "choice": "least cost",
        "x0": 100,
        "g": 0.02,
        "kappa": "Machines",
        "y": np.broadcast_to(28 * 1.02 ** np.arange(1, years + 1), (2, sectors, years)),
        "theta": np.tile([5, 2, 2], (sectors, 1)),
        "dep": np.tile([40, 12, 8], (sectors, 1)),
        "alpha": 0.25,
        "sector_of": names * 2,
        "status": ["installed"] * sectors + ["candidate"] * sectors,
        "A": rng.uniform(0.1, 0.6, (sectors, 2 * sectors)) / sectors,
        "role": ["imports", "wages", "energy", "emission"],
        "row_unit": {"Energy": "PJ", "CO2": "kt"},
        "V": rng.uniform(0.15, 0.25, (4, 2 * sectors)),
        "B": rng.uniform(0.2, 0.4, (3, sectors, 2 * sectors)) / sectors,
        "levy": 0.05,
    }
    return Inputs.create(DIMITRI, sets, values)


def keller_economy(agents: int, goods: int) -> Inputs:
    """Firms share one tree and households another, as in the Dutch workbook. All buy nearly every product."""
    firms = goods - 4  # there are also two kinds of labour, capital and imports
    households = agents - firms - 2
    sets, values = keller_parts(firms=firms, households=households, depth=1)
    nests = {
        "Production": (0.3, "Materials; Value added"),
        "Materials": (0.5, "all products; Imports"),
        "Value added": (0.8, "all labour; Capital"),
        "Utility": (0.7, "Consumption; all labour"),
        "Consumption": (0.9, "all products"),
        "Trade": (4.0, "all products; Imports"),
    }
    values["tree"] = ["Production"] * firms + ["Utility"] * households + [None, "Trade"]
    values["sigma"], values["members"] = map(list, zip(*nests.values(), strict=True))
    return Inputs.create(KELLER, {**sets, "nests": list(nests)}, values)


def nessy_economy(sectors: int, years: int) -> Inputs:
    """One district with eight resources, each with its restoration. No element of A, D or E is 0."""
    rng, n, k = np.random.default_rng(0), sectors, 8
    resources = [f"Resource {r + 1}" for r in range(k)]
    sets = {
        "districts": ["Region"],
        "sectors": [f"Sector {i + 1}" for i in range(n)],
        "indicators": resources,
        "restorers": [f"Restoring {name}" for name in resources],
    }

    def shares(columns: int) -> object:
        return rng.dirichlet(np.full(n, 20), columns).T[None]

    output = rng.uniform(250, 350, (1, n))
    values = {
        **{"base_year": 2000, "last_year": 1999 + years, "kind": "resource", "restores": resources},
        **{"X0": output, "S0": 0, "I0": 0.12 * output, "K0": 2 * output, "L0": 0.2 * output},
        **{"mu": 0.05, "alpha": 0.3, "beta": 0.6, "gamma": 0.005, "g_I": 0.02, "g_L": 0.005},
        **{"A": rng.uniform(0.2, 0.6, (1, n, n)) / n, "D": shares(n)},
        **{
            "R0": 900,
            "Rbar": 1000,
            "Q": -0.05 * np.eye(k)[None],
            "E": rng.uniform(0.01, 0.03, (1, k, n)) / n,
        },
        **{"Kz0": 10, "Iz0": 1, "Lz0": 1, "mu_z": 0.05, "sigma_z": 0.3, "Dz": shares(k)},
        **{"Az": rng.uniform(0.2, 0.6, (1, n, k)) / n},
    }
    return Inputs.create(NESSY, sets, {**values, "C0": base_consumption(sets, values)})
