"""All that this package takes from Pyomo's private fields, each because the public way is much slower.

Before raising the upper bound on Pyomo in pyproject.toml, run tests/multisector/modelling/test_internals.py.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

stored_value: Callable[[Any], Any] = operator.attrgetter("_value")
