"""The Leontief inverse of a table, and why there may be none."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

if TYPE_CHECKING:
    from multisector.accounts.iotable import IOTable

MARGIN = 1e-9


def _input_coefficients(table: IOTable) -> NDArray[np.float64]:
    """Domestic inputs per unit of output; 0 in a sector that has no output."""
    flows, output = table.flows.to_numpy(), table.output.to_numpy()
    return np.divide(flows, output, out=np.zeros(flows.shape), where=output > 0)


def production_problems(table: IOTable) -> list[Problem]:
    """Negative output, and sectors that together use up at least as much as they make."""
    if (negative := table.output < 0).any():
        sectors = listing(f'"{sector}"' for sector in table.output.index[negative])
        return [Problem("the table", f"output is negative in {sectors}. Correct it.")]
    if not table.output.any():
        return [Problem("the table", "no sector has any output. Check the row or column of output.")]
    a = _input_coefficients(table)
    if np.abs(a).sum(axis=0).max() < 1 - MARGIN:
        return []
    roots, vectors = np.linalg.eig(a)
    if not (large := np.abs(roots) > 1 - MARGIN).any():
        return []
    used = np.abs(a).sum(axis=0)
    at_fault = (np.abs(vectors[:, large]).max(axis=1) > MARGIN) & (used > 1 - MARGIN)
    sectors = listing(f'"{table.sectors[j]}" ({show(used[j])})' for j in np.argsort(-used) if at_fault[j])
    text = (
        "some sectors together use up at least as much as they make, so no final demand can be met (the "
        f"largest eigenvalue is {show(np.abs(roots).max())}, and must be below 1). Inputs per unit of output "
        f"are 1 or more in {sectors}. Check their output and flows, and that both are in one unit."
    )
    return [Problem("the matrix is not productive", text)]


def inverse(table: IOTable) -> pd.DataFrame:
    if problems := production_problems(table):
        raise InputError(problems)
    a = _input_coefficients(table)
    return pd.DataFrame(np.linalg.inv(np.eye(len(a)) - a), table.sectors, table.sectors)
