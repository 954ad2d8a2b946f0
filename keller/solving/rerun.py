"""The Keller model in a study of many runs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from keller.equations import build
from keller.inputs.idle import without_idle
from keller.inputs.kinds import CAPITAL_SERVICES, LABOUR
from keller.inputs.kinds import FLEXIBLE as FLEXIBLE_PRICE
from keller.results.effects import FLEXIBLE, RIGID
from keller.results.tables import EXACT
from keller.solving.solve import NO_SOLVER, PreparedModel, solve
from multisector.inputs import Inputs
from multisector.modelling import Model, restore
from multisector.results import Results
from multisector.results.charts import Chart
from multisector.results.outcome import Outcome
from multisector.solvers.nlp.executables import find_solver
from multisector.studies import runner
from multisector.support.errors import InputError

PATHS = {
    "prices": "Market prices of labour and capital",
    "employment": "Employment by kind of labour",
    "output": "Output by firm",
    "group_cv_own": "Real income by group",
}


class Runner(runner.Runner):
    """The policy dt changes in place. All else feeds the calibration, and so rebuilds."""

    def __init__(self, inputs: Inputs, **options: Any) -> None:
        super().__init__(inputs, **options)
        self._exact, self._solver = bool(options.get("exact")), options.get("solver")
        if self._solver is not None and not self._exact:
            raise InputError(NO_SOLVER)
        if self._solver is not None:
            find_solver(self._solver)

    def build(self, inputs: Inputs) -> Model:
        return build(inputs, exact=self._exact)

    def solve(self, model: Model) -> Results:
        return solve(model, solver=self._solver)

    def prepare(self, model: Model) -> None:
        super().prepare(model)
        self._prepared = PreparedModel(model, self._solver)

    def rerun(self, model: Model, symbols: Sequence[str]) -> Outcome:
        model.inputs = without_idle(model.inputs)
        if self._exact:
            restore(self._start)
        else:
            self._prepared.system.read_policy()
        return self.outcome(self._prepared.results(brief=True))

    def rebuild(self, inputs: Inputs) -> Outcome:
        return self.outcome(PreparedModel(self.build(inputs), self._solver).results(brief=True))

    def paths(self, results: Results) -> Iterator[Chart]:
        inputs = results.inputs
        rigid = any((i.array("rigidity") != FLEXIBLE_PRICE).any() for i in (self.inputs, inputs))
        factors = np.array(inputs.sets["goods"])[
            np.isin(inputs.array("good_kind"), (LABOUR, CAPITAL_SERVICES))
        ]
        for name, title in PATHS.items():
            table, unit = results[name], results.table_entries[name].unit
            table = table[table.index.isin(factors)] if name == "prices" else table
            for regime in (FLEXIBLE, RIGID)[: 1 + rigid] if len(table) else ():
                yield Chart(f"{title}: {regime}", table[[regime + EXACT * self._exact]], unit, "bar")
