"""A submodel of two plants, small enough for a pencil."""

import bergman_por
from bergman_por.inputs.parameters import SCHEMA
from multisector import Inputs

SETS = {
    "sectors": ["Power", "Rest"],
    "goods": ["All"],
    "activities": ["Hydro", "Thermal"],
    "external": ["Coal", "Work", "Plant"],
    "internal": ["Energy"],
    "capacities": ["River", "Boilers"],
}
G = {
    ("Energy", "Hydro"): 1,
    ("Work", "Hydro"): -1,
    ("Energy", "Thermal"): 1,
    ("Coal", "Thermal"): -2,
    ("Work", "Thermal"): -1,
    ("Plant", "Thermal"): -10,
}
H = {("River", "Hydro"): 1, ("Boilers", "Thermal"): 1}
R = {("Rest", "Coal"): 1, ("labour", "Work"): 1, ("capital", "Plant"): 1}


def pencil(sets=None, **values):
    """Power must make 10. Hydro costs 1 and can make 6; Thermal costs 2 + 1 + 10 * 0.1 = 4 and can make 8."""
    given = {
        "base_year": 2020,
        "Q0": 0.05,
        "delta": 0.05,
        "role": ["electricity", "other"],
        "output": [100, 1000],
        "labour_income": [40, 600],
        "capital_income": [40, 340],
        "flows": [[0, 60], [20, 0]],
        "consumption": [[40], [680]],
        "investment": [0, 200],
        "exports": [0, 300],
        "imports": [0, 200],
        "sigma": 0.5,
        "sigma_E": 0.5,
        "sigma_M": 2,
        "eps": -3,
        "activity_of": "Power",
        "product_of": "Power",
        "b0": 10,
        "S0": [6, 8],
        "g": G,
        "h_use": H,
        "R": R,
    }
    return Inputs.create(SCHEMA, SETS | (sets or {}), given | values)


def run(inputs, *changes):
    return bergman_por.solve(bergman_por.build(inputs.changed(*changes)))
