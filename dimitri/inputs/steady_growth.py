"""The start that blanks stand for: each sector as if it had always grown at its rate g."""

from __future__ import annotations

import numpy as np

from multisector.inputs import Array, Inputs


def growth(inputs: Inputs) -> Array:
    """Past growth rates, by sector and lag."""
    return np.broadcast_to(inputs.array("g")[:, None], inputs.shape("gx0"))


def age_profile(inputs: Inputs) -> Array:
    """Shares by sector, kind and age: each vintage is 1 + g times the one before it."""
    ages, life = np.array(inputs.sets["ages"]), inputs.array("dep")[:, :, None]
    log_size = np.where(ages <= life, -ages * np.log1p(inputs.array("g"))[:, None, None], -np.inf)
    size = np.exp(log_size - log_size.max(axis=2, keepdims=True))
    return size / size.sum(axis=2, keepdims=True)


def capacity(inputs: Inputs) -> Array:
    """Capacity by sector and kind at which (4) installs just what keeps it growing at g."""
    factor, theta = 1 + inputs.array("g")[:, None], inputs.array("theta")
    shares = age_profile(inputs)
    installed = factor * shares[:, :, 0]
    lasting = np.array(inputs.sets["ages"]) <= (inputs.array("dep") - theta)[:, :, None]
    planned = inputs.array("x0")[:, None] * factor ** (theta + 1)
    return planned / (theta * installed + (shares * lasting).sum(axis=2))
