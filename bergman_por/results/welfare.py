"""The equivalent variation of the linear expenditure system."""

from __future__ import annotations

import numpy as np

from multisector.inputs import Array
from multisector.modelling import Model, array


def equivalent_variation(m: Model, C: Array) -> float:
    """The least that it costs at base-year prices to be as well off as with C, less base-year spending."""
    beta, q = array(m.beta), array(m.q)
    utility = beta @ np.log(C - q)
    bought = np.ones(len(C), dtype=bool)
    while True:  # a good with a negative minimum drops out of the basket when income is low
        reached = beta @ np.log(np.where(bought, beta, -q))
        basket = q + beta * np.exp((utility - reached) / beta[bought].sum())
        positive = bought & (basket > 0)
        if positive.sum() in (0, bought.sum()):
            return float(basket[positive].sum() - array(m.C_base).sum())
        bought = positive
