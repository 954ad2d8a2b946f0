"""The public functions, in the order of a run. Each imports the room that does its work."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from multisector.api import Book, Description, Texts

if TYPE_CHECKING:
    import pandas as pd

    from bergman_por.solving.rerun import Runner
    from multisector import Inputs, IOTable, Results
    from multisector.accounts.satellite import Form
    from multisector.inputs.schema import Schema
    from multisector.modelling import Model
    from multisector.solvers.nlp.executables import Choice


EXAMPLES = {
    "bergman_por_sweden": "Sweden, 2010: 8 sectors",
    "bergman_por_sweden_3": "Sweden, 2010: 3 sectors",
    "bergman_por_sweden_power": "Sweden, 2010: 8 sectors, with a submodel of electricity",
    "bergman_por_tiny": "The paper's one-sector case, small enough to check with a pencil",
}


def run(
    path: Book,
    scenario: str | None = None,
    *,
    changes: Texts = (),
    form: str = "optimisation",
    solver: str | None = None,
) -> Results:
    """Load, build in the form `"optimisation"` or `"equations"`, and solve."""
    return solve(build(load(path, scenario, changes=changes), form=form), solver=solver)


def build(inputs: Inputs, *, form: str = "optimisation") -> Model:
    """The model in one of its two forms, `"optimisation"` or `"equations"`."""
    from bergman_por.equations import build

    return build(inputs, form=form)


def solve(model: Model, *, solver: Choice = None) -> Results:
    """The equilibrium of the model as it now stands. Raises SolveError with the diagnosis if there is none.

    `solver` is `"ipopt"`, `"pounce"` or a path. The solution is loaded into the model's variables, into
    `model.k` and into `model.dual`.
    """
    from bergman_por.solving.solve import solve

    return solve(model, solver=solver)


def calibrate(
    table: IOTable, satellite: pd.DataFrame | None = None, *, sources: Mapping[str, str] | None = None
) -> Inputs:
    """Inputs whose base year is `table`. Raises InputError.

    `satellite` has a row per sector and any of these columns. One that is left out gets a default,
    marked as an assumption in `inputs.sources`.

    - `role` (fuels, electricity, other);
    - `labour_share` of value added, with the labour of the self-employed;
    - `delta`, the rate of depreciation, and `capital`, the stock in the table's unit, which sets Q0;
    - the elasticities `sigma`, `sigma_E`, `sigma_M` and `eps`.

    `sources` says by column whose figures they are: `{"labour_share": "data: EU KLEMS"}`.
    Each product that households buy is a consumption good. `inputs.notes` lists what had to be moved.
    """
    from bergman_por.calibration.calibrate import calibrate

    return calibrate(table, satellite, sources=sources)


def submodel(inputs: Inputs, *, demand: float = 1.0, prices: Mapping[str, float] | None = None) -> Results:
    """Solve the submodels alone, (55)-(58), with the capacities S and the input_factor of `inputs`.

    `demand` is each sector's output over the base year's. `prices` gives the price of a sector's product,
    of "labour", "capital" or "complementary imports" over the base year's; the others stay as they were.
    """
    from bergman_por.results.submodels import submodel

    return submodel(inputs, demand=demand, prices=prices)


def _schema() -> Schema:
    from bergman_por.inputs.parameters import SCHEMA

    return SCHEMA


def _satellite() -> Form:
    from bergman_por.calibration.form import FORM

    return FORM


def _runner() -> type[Runner]:
    from bergman_por.solving.rerun import Runner

    return Runner


MODEL = Description(
    name="bergman_por",
    examples=EXAMPLES,
    schema=_schema,
    build=build,
    solve=solve,
    run=run,
    calibrate=calibrate,
    satellite=_satellite,
    runner=_runner,
    fallback_options={"form": "equations"},
)
example, load = MODEL.example, MODEL.load
