"""The model in a study of many runs."""

import toy

from multisector.studies import runner


class Runner(runner.Runner):
    def build(self, inputs):
        return toy.build(inputs)

    def solve(self, model):
        return toy.solve(model)
