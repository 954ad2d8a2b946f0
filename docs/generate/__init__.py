"""The parts Equations and Parameters of each model's page, written from the code."""

from __future__ import annotations

import importlib
from pathlib import Path

from docs.generate.equations import equations_part
from docs.generate.parameters import parameters_part
from docs.generate.sections import SECTIONS

COMMAND = "python -m docs.generate"
START = f"<!-- Written by {COMMAND}: do not edit from here to the end mark. -->"
END = "<!-- End of what is generated. -->"
MODELS = tuple(SECTIONS)


def page_of(model: str) -> Path:
    return Path(__file__).parents[1] / f"{model}.md"


def refreshed(model: str, text: str) -> str:
    """The text of a model's page, with what stands between its marks written afresh."""
    before, _, rest = text.partition(START)
    _, end, after = rest.partition(END)
    if not end:
        raise ValueError(f"docs/{model}.md needs the line {START} and, below it, the line {END}")
    schema = importlib.import_module(f"{model}.api").MODEL.schema()
    parts = [START, "## Equations", equations_part(model), "## Parameters", parameters_part(schema), END]
    return before + "\n\n".join(parts) + after
