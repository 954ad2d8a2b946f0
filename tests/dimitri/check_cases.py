"""Where tests/equations/test_run_checks.py puts faults, and the equations that no check covers."""

import dimitri
from tests.multisector.editing import tiny

BUILDS = [lambda: dimitri.build(tiny("dimitri"))]
UNCHECKED = dict.fromkeys(
    [
        "B_sum",
        "c_affordable",
        "new_capacity",
        "output_growth",
        "planned_capacity",
        "resources",
        "surplus",
        "trend",
        "wanted_capacity",
    ],
    "no check yet",
)
