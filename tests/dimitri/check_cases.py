"""Where tests/equations/test_run_checks.py puts faults, and the equations that no check covers."""

import dimitri
from tests.multisector.editing import tiny

BUILDS = [lambda: dimitri.build(tiny("dimitri").scenario("Carbon levy"))]
UNCHECKED = {}
