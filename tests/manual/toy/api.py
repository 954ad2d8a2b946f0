"""The public functions, and the description by which `multisector` knows the model."""

from toy.calibration import calibrate
from toy.equations import build
from toy.inputs import SCHEMA
from toy.solving import Runner, solve

from multisector.accounts.satellite import Form
from multisector.api import Description


def run(path, scenario=None, *, changes=()):
    return solve(build(load(path, scenario, changes=changes)))


def _schema():
    return SCHEMA


def _satellite():
    return Form(columns={}, choices={})


def _runner():
    return Runner


MODEL = Description(
    name="toy",
    examples={"toy_tiny": "Small enough to check with a pencil"},
    schema=_schema,
    build=build,
    solve=solve,
    run=run,
    calibrate=calibrate,
    satellite=_satellite,
    runner=_runner,
)
example, load = MODEL.example, MODEL.load
