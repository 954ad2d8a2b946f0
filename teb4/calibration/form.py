"""The satellite sheet of TEB-4, and the roles that sectors get from their activities."""

from __future__ import annotations

import pandas as pd

from multisector.classification import GOODS, MINING, UTILITIES, Activities
from multisector.satellite_form import Form
from teb4.calibration.satellite import CHOICES, EMISSIONS, HOUSEHOLDS, OTHER
from teb4.inputs import SCHEMA


def _propose(sectors: Activities) -> dict[str, pd.Series]:
    """As in sections 2.3 and 2.6 of the paper."""
    programme = sectors.mostly(*MINING, *UTILITIES, "real estate", "public administration")
    return {
        "role": sectors.label("services", goods=sectors.mostly(*GOODS), trade=sectors.mostly("trade")),
        "investment": sectors.label("planned", programme=programme),
    }


FORM = Form(
    {
        "role": "Trade earns its margins on goods",
        "investment": "Chosen by the plan, or given as a programme",
        "employment": "Thousand persons",
        "capital_formation": "Investment by the sector that uses it, in any unit",
        "depreciation": "In the unit of capital_formation",
        "capital": "The stock, in the unit of capital_formation",
        "acid": "Emission, million mol H+",
        "hydrocarbons": "Emission, million kg",
        **{
            f"{name}_growth": "Real, per year: 0.02 is 2%"
            for name in ("output", "productivity", "consumption", "export")
        },
    },
    {name: SCHEMA.parameters[name].choices for name in CHOICES},
    _propose,
    (HOUSEHOLDS, OTHER),
    EMISSIONS,
)
