"""The satellite sheet of DIMITRI, and the kinds of capital good that go with each activity."""

from __future__ import annotations

import pandas as pd

from dimitri.calibration.satellite import CHOICES, KINDS, PHYSICAL
from multisector.accounts.classification import Activities
from multisector.accounts.satellite import Form


def _propose(sectors: Activities) -> dict[str, pd.Series]:
    buildings = sectors.mostly("construction", "real estate")
    return {
        "supplies": sectors.label("machines", buildings=buildings, vehicles=sectors.mostly("vehicles")),
        "technology_in": sectors.label("machines", vehicles=sectors.mostly("transport")),
    }


FORM = Form(
    {
        "supplies": "The kind of capital good that the sector's products are",
        "technology_in": "The kind that carries its own technology",
        **{kind: f"Investment in {kind} by the sector that uses them, in any unit" for kind in KINDS},
        **{name: f"In {unit}" for name, (_, _, unit) in PHYSICAL.items()},
        "output_growth": "The past trend, real, per year: 0.02 is 2%",
        "demand_growth": "Of final demand, real, per year",
    },
    dict.fromkeys(CHOICES, tuple(KINDS)),
    _propose,
)
