"""What a model tells the command `new` about its satellite. Each has a `FORM` in calibration/form.py."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from multisector.accounts.classification import Activities
from multisector.inputs import Inputs


@dataclass(frozen=True)
class Form:
    """The columns that a model's `calibrate` takes."""

    columns: Mapping[str, str]
    """By name: the meaning and unit, in which `{money}` is the table's unit."""
    choices: Mapping[str, Sequence[str]]
    """The words that each column of roles may hold."""
    propose: Callable[[Activities], Mapping[str, pd.Series]] | None = None
    """Those columns, from what the sectors do."""
    other_rows: Sequence[str] = ()
    """Rows for emissions that no sector causes."""
    emissions: Sequence[str] = ()
    """The columns that those rows may have."""
    finish: Callable[[Inputs], Inputs] | None = None
    """What a first workbook needs besides calibration."""
    without_imports: str = ""
    """What it means for the results if the table has no matrix of imports."""
