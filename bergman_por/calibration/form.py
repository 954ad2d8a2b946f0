"""The satellite sheet of the Bergman-Por model, and which sectors are its two kinds of energy."""

from __future__ import annotations

import pandas as pd

from bergman_por.calibration.satellite import ELASTICITIES
from bergman_por.inputs.parameters import SCHEMA
from multisector.accounts.classification import MINING, UTILITIES, Activities
from multisector.accounts.satellite import Form


def _propose(sectors: Activities) -> dict[str, pd.Series]:
    """One sector at most has each role."""
    fuels = sectors.largest("refining", within=("refining", *MINING))
    electricity = sectors.largest("electricity", within=UTILITIES)
    return {"role": sectors.label("other", fuels=fuels, electricity=electricity)}


FORM = Form(
    {
        "role": "One sector at most makes fuels, and one electricity",
        "labour_share": "Of value added, with the self-employed: 0.6 is 60%",
        "capital": "The stock, in {money}",
        "delta": "Depreciation per year: 0.05 is 5%",
        **{symbol: SCHEMA.parameters[symbol].meaning for symbol in ELASTICITIES},
    },
    {"role": SCHEMA.parameters["role"].choices},
    _propose,
    without_imports="they do not compete with home products or count as energy: their price is Pbar, not PM.",
)
