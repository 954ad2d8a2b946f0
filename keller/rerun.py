"""The model in a study of many runs."""

from __future__ import annotations

from collections.abc import Sequence

import keller
from multisector.inputs import Inputs
from multisector.modelling import Model
from multisector.results import Results
from multisector.studies import runner


class Runner(runner.Runner):
    keywords = ("exact", "solver")

    def build(self, inputs: Inputs) -> Model:
        return keller.build(inputs, exact=bool(self.options.get("exact")))

    def solve(self, model: Model) -> Results:
        return keller.solve(model, self.options.get("solver"))

    def takes(self, model: Model, inputs: Inputs, symbols: Sequence[str]) -> bool:
        return False
