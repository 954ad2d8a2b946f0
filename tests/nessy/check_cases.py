"""Where tests/equations/test_run_checks.py puts faults, and the equations that no check covers."""

import nessy
from tests.multisector.editing import tiny

BUILDS = [lambda: nessy.build(tiny("nessy"))]
UNCHECKED = dict.fromkeys(
    [
        "district_use",
        "given_investment",
        "given_labour",
        "given_restoration_budget",
        "given_restoration_investment",
        "given_total_investment",
        "initial_assets",
        "initial_nature",
        "initial_restoration_assets",
        "output",
        "production_function",
        "restoration_function",
        "restoration_output",
    ],
    "no check yet",
)
