"""A model of one number, for trying what happens around the runs. Its workers need no Pyomo."""

from multisector import Inputs
from multisector.api import Description
from multisector.inputs.changes import Change
from multisector.inputs.schema import Parameter, Schema, Table

SCHEMA = Schema(
    "tests.multisector.studies.executing.fragile",
    "Fragile",
    "",
    {},
    (),
    (Table("numbers", "Numbers", "Numbers", (Parameter("a", (), "A number", fallback=lambda _: 1),)),),
)


def _schema():
    return SCHEMA


def _runner():
    from tests.multisector.studies.executing.fragile.rerun import Runner

    return Runner


Description(
    name=SCHEMA.model,
    examples={},
    schema=_schema,
    runner=_runner,
    **dict.fromkeys(("build", "solve", "run", "calibrate", "satellite")),
)


def inputs(a=1.0):
    return Inputs.create(SCHEMA, {}, {"a": a})


def runs(count, mishaps=None):
    """Run n multiplies by n. `mishaps` gives what else happens in some of them: see rerun.py."""
    return [[Change("a", "multiply", float(n), note=(mishaps or {}).get(n, ""))] for n in range(count)]


def answers(outcomes):
    return [outcome.summary.get("a") for outcome in outcomes]


def events(log, kind):
    """The number and the process of each event of this kind."""
    lines = [line.split() for line in log.read_text().splitlines()] if log.exists() else []
    return [(int(number), int(process)) for word, number, process in lines if word == kind]
