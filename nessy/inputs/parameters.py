"""The parameter table of NESSY, gathered from a file per topic.

A block is on when its list has rows (indicators, restorers, groups) or its table has figures.
"""

from __future__ import annotations

from collections.abc import Callable

from multisector.inputs import Inputs
from multisector.inputs.horizon import years_after_base
from multisector.inputs.schema import IndexSet, Schema
from multisector.support.labels import Label
from nessy.inputs import estimation_tables as fit_inputs
from nessy.inputs.control_tables import CONTROL
from nessy.inputs.data_checks import CHECKS
from nessy.inputs.economy_tables import ECONOMY, STRUCTURE
from nessy.inputs.nature_tables import AIR, NATURE, RESTORATION
from nessy.inputs.plausibility import PLAUSIBILITY_CHECKS
from nessy.inputs.symbols import FLOW, POLLUTION, RESOURCE, D, G, I, P, T, Z


def _years(inputs: Inputs) -> range:
    return range(inputs["base_year"], years_after_base(inputs).stop)


def _indicators(*kinds: str) -> Callable[[Inputs], list[Label]]:
    def of_kind(inputs: Inputs) -> list[Label]:
        return [p for p, kind in zip(inputs.sets[P], inputs.array("kind"), strict=True) if kind in kinds]

    return of_kind


SETS = (
    IndexSet(D, "district", implied=True),
    IndexSet(I, "sector"),
    IndexSet(P, "indicator", may_be_empty=True),
    IndexSet(Z, "restoration sector", may_be_empty=True),
    IndexSet(G, "group", may_be_empty=True),
    IndexSet(T, "year", _years),
    IndexSet("stocks", "indicator", _indicators(RESOURCE, POLLUTION)),
    IndexSet("flows", "indicator", _indicators(FLOW)),
    *fit_inputs.SETS,
)

SCHEMA = Schema(
    model="nessy",
    title="NESSY",
    paper="The Nature-Economy Simulation SYstem of Safonov (1991), as applied to Russia and Western Germany",
    units={"money": "million", "labour": "thousand persons", "population": "million persons"},
    sets=SETS,
    tables=(*ECONOMY, *NATURE, *RESTORATION, *AIR, *STRUCTURE, *CONTROL, *fit_inputs.TABLES),
    block_sheets=(
        ("Nature", "Loads"),
        fit_inputs.SHEETS,
        ("Restoration", "Restoration inputs"),
        *(
            (sheet,)
            for sheet in ("Damage", "Migration", "Air cleaning", "Households", "RAS", "Technology", "Trade")
        ),
    ),
    checks=(*CHECKS, *PLAUSIBILITY_CHECKS),
)
