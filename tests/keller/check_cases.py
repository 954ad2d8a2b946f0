"""Where tests/equations/test_run_checks.py puts faults, and the equations that no check covers."""

import keller
from tests.multisector.editing import tiny

BUILDS = [lambda: keller.build(tiny("keller")), lambda: keller.build(tiny("keller"), exact=True)]
UNCHECKED = dict.fromkeys(["net_price", "p", "policy", "real_income", "spending", "t"], "no check yet")
