"""The check that, with nothing changed, the model returns the base year."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

from bergman_por.equations import build
from bergman_por.inputs import base_year
from bergman_por.results.checks import replication
from bergman_por.results.prices import prices
from bergman_por.results.tables import ACCURACY, base_tables, solution_tables
from bergman_por.solving.solve import equilibrate
from multisector.modelling import Model
from multisector.results import Results
from multisector.support.errors import InputError, SolveError

if TYPE_CHECKING:
    from multisector.solvers.nlp.executables import Choice


class BaseYear:
    """A model's base year. It serves every solve of that model, whatever its exogenous values."""

    def __init__(self, m: Model, solver: Choice = None) -> None:
        self.tables = base_tables(m)
        self._inputs, self._form, self._solver = m.inputs, m.form, solver

    def add_check(self, results: Results) -> None:
        """A solution that is not the base year says nothing of the calibration, so that is solved as well."""
        gap = replication(results.tables | {"economy": results["economy"][["solution"]]}, self.tables)
        if not gap <= ACCURACY:
            gap, notes = self._solved
            results.notes += notes
        results.add_check("base_year", gap, "With nothing changed, the model returns the base year")

    @cached_property
    def _solved(self) -> tuple[float, list[str]]:
        try:
            unchanged = build(base_year.unchanged(self._inputs), form=self._form)
            equilibrate(unchanged, self._solver)
            return replication(solution_tables(unchanged, prices(unchanged)), self.tables), []
        except (InputError, SolveError) as error:
            return math.nan, [f"The base year could not be solved. {error}"]
