"""Fixtures that all tests share."""

import gc
import os

import pytest

from multisector.support.progress import SWITCH
from workbooks.recipes.sources import DATA_VARIABLE, default_data_folder

os.environ[SWITCH] = "0"  # or what a command prints would depend on the speed of the machine
gc.set_threshold(100_000)  # Pyomo makes so many objects that the default spends its time looking through them


@pytest.fixture(scope="session")
def data_folder():
    """The folder of published statistics, which is not part of the project."""
    folder = default_data_folder()
    if not folder.is_dir():
        pytest.skip(f"the published statistics are not in {folder}; set {DATA_VARIABLE} to their folder")
    return folder
