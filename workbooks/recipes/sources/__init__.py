"""Readers of published statistics, a module per publisher. Each takes the data folder."""

import os
from pathlib import Path

from multisector.support.errors import InputError

DATA_VARIABLE = "MULTISECTOR_DATA"


def default_data_folder() -> Path:
    """The folder that MULTISECTOR_DATA names, or else ../shared/data from the checkout."""
    checkout = Path(__file__).resolve().parents[3]
    return Path(os.environ.get(DATA_VARIABLE) or checkout.parent / "shared" / "data")


def find(folder: Path, pattern: str) -> Path:
    """The one file in the data folder that matches `pattern`."""
    found = sorted(folder.glob(pattern))
    if len(found) != 1:
        raise InputError(
            f"{folder} should hold one file {pattern}, and holds {len(found)}. "
            f"Name the folder of published statistics with --data or {DATA_VARIABLE}."
        )
    return found[0]
