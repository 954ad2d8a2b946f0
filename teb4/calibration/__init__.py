"""The steps of `teb4.calibrate`. Each gives its parameters a value and says where that came from."""

from typing import Any

import numpy as np

Calibrated = dict[str, tuple[Any, str]]
"""By symbol: the value and its source."""


def per(amount: Any, base: Any) -> Any:
    """`amount` per unit of `base`, by position; 0 where there is no base, as in an empty sector."""
    amount, base = np.asarray(amount, dtype=float), np.asarray(base, dtype=float)
    return np.divide(amount, base, out=np.zeros(np.broadcast(amount, base).shape), where=base > 0)


def lines(*sources: str) -> str:
    """Sources as one text, a line each and none twice."""
    return "\n".join(dict.fromkeys(line for source in sources for line in source.splitlines()))
