"""Activity-analysis submodels (section 3): solved alone, and fitted to the base year."""

from __future__ import annotations

import numpy as np

from multisector.inputs import Array, Inputs


def base_rents(inputs: Inputs) -> Array:
    """By sector, what the capacities of its submodel earn in the base year."""
    if inputs.sets["activities"]:
        raise NotImplementedError
    return np.zeros(len(inputs.sets["sectors"]))
