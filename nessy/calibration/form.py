"""The satellite sheet of NESSY, in which no sector has a special role."""

from multisector.accounts.satellite import Form
from nessy.calibration.satellite import HOUSEHOLDS, POLLUTANTS

FORM = Form(
    {
        "employment": "Thousand persons",
        "capital": "Fixed assets at the start of the year, in {money}",
        "investment": "By the sector that uses it, in any unit",
        "capital_share": "Elasticity of output to capital",
        **dict.fromkeys(("depreciation", "labour_growth", "technical_progress"), "Per year: 0.02 is 2%"),
        **dict.fromkeys(POLLUTANTS, "Emission, thousand tonnes"),
    },
    choices={},
    other_rows=(HOUSEHOLDS,),
    emissions=POLLUTANTS,
)
