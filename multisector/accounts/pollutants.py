"""An economy's pollutants under their own names and units, with a user's own in their place."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from multisector.accounts.calibration import label_problems, lines, value_problems
from multisector.accounts.economy import KILOTONNES, Economy, factor
from multisector.accounts.economy_tables import HOUSEHOLDS
from multisector.inputs import Array
from multisector.inputs.schema import NON_NEGATIVE
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key


@dataclass(frozen=True)
class Pollutant:
    sectors: Array
    households: float
    unit: str
    source: str


def pollutants(
    economy: Economy, own: pd.DataFrame | None, sources: Mapping[str, str] | None, units: Mapping[str, str]
) -> tuple[dict[str, Pollutant], pd.DataFrame | None, dict[str, str]]:
    """The pollutants by name, and what is left of the user's `own` satellite and its `sources`.

    `units` are those of the model's own columns for emissions. Raises InputError.
    """
    stated, source = dict(sources or {}), economy.source("emission")
    found = {
        str(name): Pollutant(
            amounts.to_numpy()[:-1], amounts.iloc[-1], economy["emission_unit"][name], source
        )
        for name, amounts in economy.emissions.items()
    }
    if own is None:
        return found, None, stated
    if problems := label_problems(own, {}, economy.table.sectors, list(own), [HOUSEHOLDS]):
        raise InputError(problems)
    names = {key(name): name for name in (*units, *found)}
    taken = [str(column) for column in own if key(column) in names]
    for column in taken:
        name = names[key(column)]
        unit = units.get(column) or (found[name].unit if name in found else units[name])
        whose = stated.pop(column, f"data: {column} from the satellite")
        found[name] = _own(economy, own[column], unit, whose, found.get(name))
    rest = own.drop(columns=taken)
    if HOUSEHOLDS in rest.index and rest.loc[HOUSEHOLDS].isin([0, np.nan, None]).all():
        rest = rest.drop(HOUSEHOLDS)
    return found, rest, stated


def _own(economy: Economy, cells: pd.Series, unit: str, source: str, old: Pollutant | None) -> Pollutant:
    """A user's column. Where it has no figure for households, the economy's stands."""
    output, has_households = economy.table.output, pd.notna(cells.get(HOUSEHOLDS))
    cells = cells[[*output.index, *[HOUSEHOLDS] * has_households]]
    idle = (output == 0) & (pd.to_numeric(cells[output.index], errors="coerce") > 0)
    if problems := list(value_problems(cells, NON_NEGATIVE, {"must be 0 without output": idle})):
        raise InputError(problems)
    sectors = cells[output.index].to_numpy(dtype=float)
    if has_households or old is None or not old.households:
        return Pollutant(sectors, float(cells.get(HOUSEHOLDS, 0)), unit, source)
    if (factor(unit, KILOTONNES) or key(unit)) != (factor(old.unit, KILOTONNES) or key(old.unit)):
        text = (
            f"its {cells.name} is in {unit}, but the economy has that of households in {old.unit}. "
            "Put your figures in the economy workbook, and leave the column out."
        )
        raise InputError(Problem("satellite", text))
    return Pollutant(sectors, old.households, old.unit, lines(source, old.source))
