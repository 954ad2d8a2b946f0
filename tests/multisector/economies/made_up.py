"""A small invented economy, whose totals can be checked with a pencil."""

import numpy as np
import pandas as pd

from multisector.accounts.economy import Economy
from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, PRIMARY_INPUTS, VALUE_ADDED_PARTS, IOTable

SECTORS = ["Farms", "Refineries", "Factories", "Power", "Building", "Services"]
ROLES = ["agriculture", "refining", "other manufacturing", "electricity", "construction", "other services"]
CODES = ["A", "C19", "C10T18+C20T33", "D", "F", "GTT"]


def table():
    flows = np.array(
        [
            [100, 0, 400, 0, 0, 50],
            [50, 20, 100, 150, 40, 200],
            [150, 30, 900, 40, 400, 500],
            [20, 20, 200, 50, 10, 150],
            [10, 10, 50, 30, 200, 300],
            [120, 60, 700, 80, 250, 1800],
        ],
        dtype=float,
    )
    imported = 0.25 * flows * np.array([1, 2, 2, 0.2, 0, 0.4])[:, None]
    final = np.array(
        [
            [250, 0, 20, 10, 170],
            [240, 0, 0, 0, 200],
            [800, 50, 500, 30, 1600],
            [300, 0, 0, 0, 50],
            [50, 0, 1350, 0, 0],
            [3000, 2000, 300, 0, 690],
        ],
        dtype=float,
    )
    output = flows.sum(axis=1) + final.sum(axis=1)
    taxes = 0.01 * output
    value_added = output - flows.sum(axis=0) - imported.sum(axis=0) - taxes
    charges = np.zeros((3, 5))
    charges[1, :3] = 600, 20, 100
    return IOTable(
        output=pd.Series(output, SECTORS),
        flows=pd.DataFrame(flows, SECTORS, SECTORS),
        imported_flows=pd.DataFrame(imported, SECTORS, SECTORS),
        final_uses=pd.DataFrame(final, SECTORS, FINAL_USES),
        imported_final_uses=pd.DataFrame(
            np.outer([0.2, 0.3, 0.8, 0, 0, 0.05], [1, 0, 1, 0, 0]) * final, SECTORS, FINAL_USES
        ),
        primary_inputs=pd.DataFrame([0 * taxes, taxes, value_added], PRIMARY_INPUTS, SECTORS),
        final_charges=pd.DataFrame(charges, FINAL_CHARGES, FINAL_USES),
        value_added_parts=pd.DataFrame(np.outer([0.5, 0.02, 0.48], value_added), VALUE_ADDED_PARTS, SECTORS),
        unit="million EUR",
        year=2022,
        source="an invented table",
        codes=dict(zip(SECTORS, CODES, strict=True)),
    )


def economy():
    """Output is 18,800, employment 150, CO2 2,500 with 400 from households, and NOx 10."""
    base = table()
    value_added = base.primary_inputs.loc["value_added"].to_numpy()
    values = {
        "role": ROLES,
        "employment": [10, 1, 25, 2, 12, 100],
        "labour_income": 0.6 * value_added,
        "capital": 3 * value_added,
        "depreciation": 0.15 * value_added,
        "investment": 2820 * value_added / value_added.sum(),
        "emission_unit": ["kt", "kt"],
        "emission": [[100, 200, 500, 1000, 50, 250, 400], [2, 0.5, 1.5, 2, 0.5, 2, 1.5]],
        "from_coal": [[0, 0, 0.2, 0.6, 0, 0, 0], [0] * 7],
        "from_oil": [[1, 1, 0.2, 0, 1, 0.7, 0.6], [0] * 7],
        "from_gas": [[0, 0, 0.3, 0.4, 0, 0.3, 0.4], [0] * 7],
        "from_process": [[0, 0, 0.3, 0, 0, 0, 0], [0] * 7],
        "generation": [0.7, 1.0, 1.5, 1.0],
        "exchange_rate": 0.95,
    }
    sets = {"pollutants": ["CO2", "NOx"], "power_sources": ["Coal", "Gas", "Nuclear", "Wind"]}
    found = {symbol: (value, "assumption: invented") for symbol, value in values.items()}
    return Economy.create(base, found, sets=sets, title="Inventia in 2022")
