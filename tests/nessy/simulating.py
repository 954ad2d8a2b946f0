"""Simulate a test economy, and hold it against the oracle."""

import numpy as np

from multisector.modelling import array
from multisector.solvers.recursive import solve_by_year
from nessy.equations.build import build


def solved(inputs, blocks=None):
    m = build(inputs, blocks=blocks)
    solve_by_year(m, m.years)
    return m


def differences(m, expected):
    """The symbols in which the model departs from the oracle."""
    found = {s: array(m.component(s)) for s in expected}
    found = {s: values[..., : len(m.years)] if values.ndim else values for s, values in found.items()}
    return [s for s in expected if not np.allclose(found[s], expected[s], rtol=1e-10, atol=1e-10)]
