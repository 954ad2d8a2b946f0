"""NESSY as a Pyomo model, built from blocks: a function each, which takes the model and adds to it.

Variables are indexed by district, then sector or indicator, then year. Stocks (K, Kz, Ka, KT, R) are those
at the start of a year and run over `m.dates`, one year longer than `m.years`. Whatever results report is
a Var, so that earlier years keep their values when a parameter is changed part of the way.

The given series are equations too, named `given_...`; `modes.set_mode` says which of them hold.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

from multisector.inputs import Inputs
from multisector.modelling import Model, new_model
from multisector.support.errors import InputError, Problem
from multisector.support.labels import unknown
from multisector.support.progress import stage
from nessy.equations import (
    air_cleaning,
    assets,
    balance,
    households,
    links,
    loads,
    migration,
    nature,
    production,
    programme,
    ras,
    restoration,
    technology,
    trade,
    variables,
    welfare,
)
from nessy.equations.modes import set_mode

__all__ = ["Block", "build"]

Block = Callable[[Model], None]

BLOCKS: dict[str, Block] = {
    "programme": programme.declare,
    "assets": assets.declare,
    "production": production.declare,
    "restoration": restoration.declare,
    "air_cleaning": air_cleaning.declare,
    "loads": loads.declare,
    "households": households.declare,
    "ras": ras.declare,
    "technology": technology.declare,
    "trade": trade.declare,
    "migration": migration.declare,
}
CLOSING: dict[str, Block] = {"balance": balance.declare, "nature": nature.declare, "welfare": welfare.declare}
"""These gather what the others have entered in `links`, so a user's own blocks come before them."""


@stage("Building the model")
def build(inputs: Inputs, *, blocks: Mapping[str, Block | None] | None = None) -> Model:
    """The work of `nessy.build`, which describes the arguments."""
    blocks, standard = dict(blocks or {}), BLOCKS | CLOSING
    for name, block in blocks.items():
        if block is None and name not in standard:
            raise InputError(Problem("blocks", unknown("block", name, standard)))
        if block is not None and not callable(block):
            raise InputError(Problem("blocks", f'"{name}" must be a function of the model, or None.'))
    chosen = {**standard, **blocks}
    m = new_model(inputs)
    variables.declare(m)
    with links.opened(m):
        for name in sorted(chosen, key=CLOSING.__contains__):
            if (declare := chosen[name]) is not None:
                declare(m)
    m.own_blocks = tuple(blocks)
    set_mode(m, inputs["mode"])
    return m
