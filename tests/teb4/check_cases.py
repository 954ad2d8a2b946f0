"""Where tests/equations/test_run_checks.py puts faults, and the equations that no check covers."""

import teb4
from tests.multisector.editing import tiny

BUILDS = [lambda: teb4.build(tiny("teb4"))]
UNCHECKED = dict.fromkeys(
    [
        "abatement_expansion_limit",
        "capacity_limit",
        "consumption_ceiling",
        "consumption_margin",
        "contraction_limit",
        "expansion_limit",
        "export_floor",
        "export_margin",
        "final_investment",
        "labour_supply",
        "mean_balance_floor",
        "objective",
        "programme_capacity",
    ],
    "no check yet",
)
