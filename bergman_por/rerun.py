"""The model in a study of many runs."""

from __future__ import annotations

from collections.abc import Sequence

import bergman_por
from multisector.inputs import Inputs
from multisector.modelling import Model
from multisector.results import Results
from multisector.studies import runner


class Runner(runner.Runner):
    keywords = ("form", "solver")

    def build(self, inputs: Inputs) -> Model:
        return bergman_por.build(inputs, self.options.get("form") or "optimisation")

    def solve(self, model: Model) -> Results:
        return bergman_por.solve(model, self.options.get("solver"))

    def takes(self, model: Model, inputs: Inputs, symbols: Sequence[str]) -> bool:
        return False
