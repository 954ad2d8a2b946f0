"""The satellite sheet of the Keller model, and the tree that goes with each activity."""

from __future__ import annotations

import pandas as pd

from keller.calibration.names import GROUPS
from multisector.accounts.classification import GOODS, UTILITIES, Activities
from multisector.accounts.satellite import Form


def _propose(sectors: Activities) -> dict[str, pd.Series]:
    energy = sectors.mostly("fuel mining", "refining", "electricity", "gas")
    industry = sectors.mostly(*GOODS, *UTILITIES, "construction")
    return {"role": sectors.label("services", energy=energy, industry=industry)}


FORM = Form(
    {
        "role": "Sets the sector's tree, and which products are energy",
        "compensation": "Of employees, in {money}",
        "self_employed": "Their labour income, in {money}",
        "depreciation": "In {money}",
        "low_paid": "Share of the sector's wages: 0.15 is 15%",
        "high_paid": "Share of the sector's wages",
        "vat": "Rate on the sector's product: 0.2 is 20%",
        "excise_households": "Rate that households pay on the product",
        "excise_firms": "Rate that firms pay on the product",
        "eta": "Income elasticity of the product",
    },
    {"role": tuple(GROUPS)},
    _propose,
    without_imports="they do not compete with home products, and Import duty and the energy taxes miss them.",
)
