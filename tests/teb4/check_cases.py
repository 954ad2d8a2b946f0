"""Where tests/equations/test_run_checks.py puts faults, and the equations that no check covers."""

import teb4
from tests.multisector.editing import tiny

BUILDS = [lambda: teb4.build(tiny("teb4").scenario("Clean air"))]
UNCHECKED = {"objective": "a user may give the model any objective, and the results name it"}
