"""The public functions, in the order of a run. Each imports the room that does its work."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from multisector.api import Book, Description, Texts, several

if TYPE_CHECKING:
    import pandas as pd

    from multisector import Inputs, IOTable, Results
    from multisector.accounts.satellite import Form
    from multisector.inputs.changes import Change
    from multisector.inputs.schema import Schema
    from multisector.modelling import Model
    from multisector.solvers.nlp.executables import Choice
    from nessy.analyses.control.report import Optimum
    from nessy.analyses.estimation.fit import Fit
    from nessy.equations import Block
    from nessy.solving.rerun import Runner

EXAMPLES = {
    "nessy_germany": "Germany: the air-pollution model (11), with series to fit",
    "nessy_russia": "Russia: the nature-economy model (4)-(10), with 13 sectors and 8 indicators",
    "nessy_tiny": "Two districts, small enough to check with a pencil",
}


def run(path: Book, scenario: str | None = None, *, changes: Texts = (), mode: str | None = None) -> Results:
    """Load, build and solve, in the workbook's `mode` unless it is given as `"supply"` or `"demand"`."""
    return solve(build(load(path, scenario, changes=[*several(changes), *option_changes(mode)])))


def build(inputs: Inputs, *, blocks: Mapping[str, Block | None] | None = None) -> Model:
    """The square system of all years, in the mode of the inputs. It has no objective.

    In `blocks`, a new name adds a block, a standard name replaces that block, and None drops it.
    """
    from nessy.equations import build

    return build(inputs, blocks=blocks)


def solve(
    model: Model, *, mode: str | None = None, stop_after: int | None = None, start_at: int | None = None
) -> Results:
    """Simulate the model as it now stands, and report it. Raises SolveError if a year has no solution.

    `mode` switches it to "supply" or "demand". After `stop_after=2005` you can change the model and go on
    with `start_at=2006`, which keeps the earlier years as they are.
    """
    from nessy.solving.solve import solve

    return solve(model, mode=mode, stop_after=stop_after, start_at=start_at)


def calibrate(
    table: IOTable,
    satellite: pd.DataFrame | None = None,
    *,
    sources: Mapping[str, str] | None = None,
    horizon: int = 20,
    growth: float = 0.02,
    district: str = "Region",
) -> Inputs:
    """Inputs for one district, whose first year is `table`, and `horizon` more years. Raises InputError.

    Investment, net exports and consumption grow at `growth`. `satellite` has a row per sector and any
    of these columns. One that is left out gets a default, marked as an assumption, and with the
    defaults all output grows at `growth` too.

    - `employment` (thousand persons) and `capital` (at the start of the year, in the table's unit);
    - `investment`, by the sector that uses it, in any unit;
    - `capital_share`: the elasticity of output to capital, with the rest of 1 for labour;
    - `depreciation`, `labour_growth` and `technical_progress`, per year;
    - `CO2`, `SO2`, `NOx`, `CO` and `VOC` (thousand tonnes), also in a row `Households`. Each becomes
      an indicator; these have no default.

    `sources` says by column whose figures they are: `{"employment": "data: EU KLEMS"}`.
    """
    from nessy.calibration.calibrate import calibrate

    return calibrate(table, satellite, sources=sources, horizon=horizon, growth=growth, district=district)


def optimise(model: Model, *, solver: Choice = None) -> Optimum:
    """Choose investment, restoration, air cleaning, technology and utilisation after the base year.

    The model keeps the optimal path and `model.dual`, and gains the inactive block `model.control`, which
    holds the limits and rules. Raises `multisector.SolveError`, with how far the limits must move.
    """
    from nessy.analyses.control.optimise import optimise

    return optimise(model, solver=solver)


def fit(inputs: Inputs) -> Fit:
    """Least-squares estimates from the series on sheet Observed, between fit_from and fit_to."""
    from nessy.analyses.estimation.fit import fit

    return fit(inputs)


def option_changes(mode: str | None = None) -> list[Change]:
    """The changes to the inputs that this option of `run` stands for."""
    from multisector.inputs.changes import Change

    return [] if mode is None else [Change("mode", "set", mode)]


def _schema() -> Schema:
    from nessy.inputs.parameters import SCHEMA

    return SCHEMA


def _satellite() -> Form:
    from nessy.calibration.form import FORM

    return FORM


def _runner() -> type[Runner]:
    from nessy.solving.rerun import Runner

    return Runner


MODEL = Description(
    name="nessy",
    examples=EXAMPLES,
    schema=_schema,
    build=build,
    solve=solve,
    run=run,
    calibrate=calibrate,
    satellite=_satellite,
    runner=_runner,
    option_changes=option_changes,
)
example, load = MODEL.example, MODEL.load
