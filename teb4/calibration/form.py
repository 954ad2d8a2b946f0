"""The satellite sheet of TEB-4, and the roles that sectors get from their activities."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from multisector.accounts.classification import GOODS, MINING, UTILITIES, Activities
from multisector.accounts.satellite import Form
from multisector.inputs import Inputs
from multisector.inputs.changes import Change
from multisector.support.errors import Problem
from teb4.calibration.satellite import CHOICES, EMISSIONS, GROWTH, HOUSEHOLDS, OTHER
from teb4.inputs.parameters import SCHEMA

LARGEST_SHORTFALL = 0.03
"""Of base-year employment. Steady growth at the default rates falls short by about 0.02."""
MANY_SECTORS = 70
"""With more, a plan can take minutes."""
_GROWTH = [f"{name}_growth" for name in GROWTH]


def _propose(sectors: Activities) -> dict[str, pd.Series]:
    """As in sections 2.3 and 2.6 of the paper."""
    programme = sectors.mostly(*MINING, *UTILITIES, "real estate", "public administration")
    return {
        "role": sectors.label("services", goods=sectors.mostly(*GOODS), trade=sectors.mostly("trade")),
        "investment": sectors.label("planned", programme=programme),
    }


def _limit_shortfall(inputs: Inputs) -> Inputs:
    """No goal values capacity after the horizon, so an unlimited plan ends in a slump.

    At the user's own rates of growth, nothing says what limit can be met.
    """
    if not set(_GROWTH) <= set(inputs.defaults):
        text = "no goal has a limit, so a plan may run down capital and employment in its last years."
        return replace(inputs, notes=[*inputs.notes, Problem("Goals", f"{text} Give W an upper limit.")])
    rule = f"employment stays within {LARGEST_SHORTFALL:.0%} of its target, or a plan would end in a slump"
    limit = Change("goal_U", "set", round(LARGEST_SHORTFALL * float(inputs["l0"].sum()), 6), "W")
    return replace(
        inputs.changed(limit),
        changes=(),
        unchanged=None,
        notes=inputs.notes,
        sources=inputs.sources | {"goal_U": f"assumption: {rule}"},
        defaults=inputs.defaults | {"limit on goal W": rule},
    )


def _finish(inputs: Inputs) -> Inputs:
    if (count := len(inputs.sets["industries"])) > MANY_SECTORS:
        text = f"a plan for {count} sectors can take minutes to solve. For quick runs, add --groups."
        inputs = replace(inputs, notes=[*inputs.notes, Problem("", text)])
    return _limit_shortfall(inputs)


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
        **dict.fromkeys(_GROWTH, "Real, per year: 0.02 is 2%"),
    },
    {name: SCHEMA.parameters[name].choices for name in CHOICES},
    _propose,
    (HOUSEHOLDS, OTHER),
    EMISSIONS,
    _finish,
)
