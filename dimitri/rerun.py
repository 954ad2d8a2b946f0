"""The model in a study of many runs."""

from __future__ import annotations

from collections.abc import Sequence

import dimitri
from multisector.inputs import Inputs
from multisector.modelling import Model
from multisector.results import Results
from multisector.studies import runner


class Runner(runner.Runner):
    def build(self, inputs: Inputs) -> Model:
        return dimitri.build(inputs)

    def solve(self, model: Model) -> Results:
        return dimitri.solve(model)

    def takes(self, model: Model, inputs: Inputs, symbols: Sequence[str]) -> bool:
        return False
