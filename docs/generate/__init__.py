"""The pages in docs/reference, with each model's equations and parameters, written from the code."""

from __future__ import annotations

import importlib
from pathlib import Path

from docs.generate.equations import equations_part
from docs.generate.parameters import parameters_part
from docs.generate.sections import SECTIONS

COMMAND = "python -m docs.generate"
NAMES = {
    "teb4": "TEB-4",
    "dimitri": "DIMITRI",
    "bergman_por": "Bergman-Por",
    "keller": "Keller",
    "nessy": "NESSY",
}
MODELS = tuple(SECTIONS)


def page_of(model: str) -> Path:
    return Path(__file__).parents[1] / "reference" / f"{model}.md"


def reference(model: str) -> str:
    """The text of a model's reference page."""
    schema = importlib.import_module(f"{model}.api").MODEL.schema()
    parts = [
        f"<!-- Written by {COMMAND}: do not edit. -->",
        f"# {NAMES[model]}: equations and parameters",
        f"[The model's page](../{model}.md) explains its use, its data and its departures from the paper.",
        "## Equations",
        equations_part(model),
        "## Parameters",
        parameters_part(schema),
    ]
    return "\n\n".join(parts) + "\n"
