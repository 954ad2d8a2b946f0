"""Scripts that rebuild the example workbooks.

A recipe is a module named like its workbook, with a function `build(data: Path) -> Inputs`.
Its list `SWEEP`, if it has one, holds the rows of the sheet Sweep.
Packages in this folder hold what recipes share.
"""

import importlib
import pkgutil
from dataclasses import replace
from pathlib import Path

from multisector.inputs import Inputs
from multisector.inputs.schema import Record

WORKBOOKS = Path(__file__).resolve().parents[1]


def names() -> list[str]:
    """The workbooks that have a recipe."""
    return [m.name for m in pkgutil.iter_modules(__path__) if not m.ispkg and not m.name.startswith("_")]


def build(name: str, data: Path) -> Inputs:
    """A workbook's inputs, from the published statistics in the folder `data`."""
    recipe = importlib.import_module(f"{__name__}.{name}")
    inputs: Inputs = recipe.build(data)
    rows = tuple(map(Record, getattr(recipe, "SWEEP", ())))
    return replace(inputs, records={**inputs.records, "sweep": rows}) if rows else inputs
