"""Where tests/equations/test_run_checks.py puts faults, and the equations that no check covers."""

import bergman_por
from tests.multisector.editing import tiny

BUILDS = [
    lambda: bergman_por.build(tiny("bergman_por")),
    lambda: bergman_por.build(tiny("bergman_por"), form="equations"),
]
UNCHECKED = {}
