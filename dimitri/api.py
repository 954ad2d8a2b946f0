"""The public functions, in the order of a run. Each imports the room that does its work."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from multisector.api import Book, Description, Texts

if TYPE_CHECKING:
    import pandas as pd

    from dimitri.calibration.calibrate import Year
    from dimitri.solving.rerun import Runner
    from multisector import Inputs, IOTable, Results
    from multisector.accounts.satellite import Form
    from multisector.inputs.schema import Schema
    from multisector.modelling import Model


EXAMPLES = {
    "dimitri_netherlands": "The Netherlands, 2000-2012: 28 sectors, with the observed series",
    "dimitri_tiny": "Small enough to check with a pencil",
}


def run(path: Book, scenario: str | None = None, *, changes: Texts = ()) -> Results:
    """Load, build and solve."""
    return solve(build(load(path, scenario, changes=changes)))


def build(inputs: Inputs) -> Model:
    """The square system of all years, which has no objective."""
    from dimitri.equations import build

    return build(inputs)


def solve(model: Model) -> Results:
    """Simulate the model as it now stands, and report it. Raises SolveError if a year has no solution."""
    from dimitri.solving.solve import solve

    return solve(model)


def calibrate(
    table: IOTable,
    satellite: pd.DataFrame | None = None,
    *,
    sources: Mapping[str, str] | None = None,
    horizon: int | None = None,
    later: Sequence[Year] = (),
) -> Inputs:
    """Inputs whose base year is `table`, for `horizon` years (10 unless given). Raises InputError.

    `satellite` has a row per sector and any of these columns. One that is left out gets a default,
    marked as an assumption in `inputs.sources`.

    - `supplies` and `technology_in` (buildings, machines, vehicles): the kind of capital good that
      a sector's products are, and the kind that carries its own technology;
    - `buildings`, `machines` and `vehicles`: investment by the sector that uses it, in any unit;
    - `employment` (thousand persons), `energy` (PJ), `CO2` (million kg) and `acid` (million mol H+);
    - `output_growth` (the past trend) and `demand_growth`: real, per year.

    `sources` says by column whose figures they are: `{"employment": "data: EU KLEMS"}`.

    For a back-test, `later` holds a table and a satellite for each year after the base year, in its
    prices. They give final demand, the observed series and, from the last, the technology of new
    capacity, and nothing else.
    """
    from dimitri.calibration.calibrate import calibrate

    return calibrate(table, satellite, sources=sources, horizon=horizon, later=later)


def validate(model: Model) -> Results:
    """Simulate the model as it now stands, and compare it with the observed series in its inputs."""
    from dimitri.analyses.back_test import validate

    return validate(model)


def decompose(model: Model) -> Results:
    """Run the model as it now stands, then with its structure fixed, then with its efficiency fixed too.

    All three runs install the technologies that the first one chose.
    """
    from dimitri.analyses.decompose import decompose

    return decompose(model)


def _schema() -> Schema:
    from dimitri.inputs.parameters import SCHEMA

    return SCHEMA


def _satellite() -> Form:
    from dimitri.calibration.form import FORM

    return FORM


def _runner() -> type[Runner]:
    from dimitri.solving.rerun import Runner

    return Runner


MODEL = Description(
    name="dimitri",
    examples=EXAMPLES,
    schema=_schema,
    build=build,
    solve=solve,
    run=run,
    calibrate=calibrate,
    satellite=_satellite,
    runner=_runner,
)
example, load = MODEL.example, MODEL.load
