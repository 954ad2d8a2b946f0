"""The figures, tables, checks and charts of a solved model."""

from __future__ import annotations

from collections.abc import Mapping

from keller.effects import Effects, Solution
from multisector.modelling import Model
from multisector.results import Results


def incidence_results(
    model: Model, solution: Solution, exact: Mapping[str, Effects] | None = None, solver: str = ""
) -> Results:
    """The results of the linear `solution`, with beside it by regime the `exact` effects of the policy."""
    return Results(model.inputs, model, "Tax incidence", solver)
