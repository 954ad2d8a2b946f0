"""From an input-output table to inputs."""

from toy.inputs import SCHEMA

from multisector.accounts.calibration import per
from multisector.inputs import About, Inputs


def calibrate(table, satellite=None, *, sources=None):
    values = {"a": per(table.flows, table.output), "y": table.final_uses.sum(axis=1)}
    return Inputs.create(
        SCHEMA,
        {"sectors": table.sectors},
        values,
        sources=dict.fromkeys(values, f"data: {table.source}"),
        about=About(f"The economy in {table.year}", "", {"money": table.unit}),
    )
