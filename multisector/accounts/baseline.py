"""From an economy's outlook to the reference path that every model is made to follow."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from multisector.accounts.calibration import per
from multisector.accounts.economy import Economy
from multisector.accounts.outlook import DATES, RATES
from multisector.inputs import Array
from multisector.support.errors import InputError, Problem

LONGEST = 80


@dataclass(frozen=True)
class Baseline:
    """The reference path, at base-year prices. Every table has a column per year, the base year first.

    Attributes:
        index: A row each for `labour`, `productivity`, `gdp`, `exports`, `home_demand`, `energy_intensity`
            and `emission_intensity` (per unit of energy). All are 1 in the base year.
        final_uses: By use, an index of the demand for each sector's products.
        output, employment: By sector, in the economy's units. Unknown employment is spread like value added.
        source: What to write above figures that follow from it.
    """

    index: pd.DataFrame
    final_uses: dict[str, pd.DataFrame]
    output: pd.DataFrame
    employment: pd.DataFrame
    source: str
    _from_process: pd.DataFrame

    @property
    def years(self) -> list[int]:
        return list(self.index.columns)

    def emission_factor(self, pollutant: str) -> pd.DataFrame:
        """An index of emission per unit of output, or of consumption. That from processes stays."""
        process = self._from_process.loc[pollutant]
        burnt = self.index.loc["energy_intensity"] * self.index.loc["emission_intensity"]
        return pd.DataFrame(
            np.outer(1 - process, burnt) + process.to_numpy()[:, None], process.index, self.years
        )


def baseline(economy: Economy, until: int) -> Baseline:
    """GDP grows with labour and productivity. Exports follow their markets, and home demand is the rest."""
    table, base = economy.table, economy["base_year"]
    if not economy.inputs.sets[DATES]:
        raise InputError(
            Problem("Outlook", "the economy has no outlook. Fill in at least one row of this sheet.")
        )
    if not (isinstance(until, int) and base < until <= base + LONGEST):
        raise InputError(
            Problem("--until", f"it is {until}. Give a year from {base + 1} to {base + LONGEST}.")
        )
    years = list(range(base, until + 1))
    labour, productivity, exports, energy, emission = (_index(economy, symbol, years) for symbol in RATES)
    gdp = labour * productivity

    output, uses = table.output.to_numpy(), table.final_uses
    inverse = table.leontief_inverse().to_numpy()
    earned = per(output - table.flows.sum() - table.imported_inputs, output)
    content = earned @ inverse
    drift = (1 + economy.inputs.array("demand_drift")[:, None]) ** np.arange(len(years))
    consumed = (uses + table.imported_final_uses)[["households", "government"]].sum(axis="columns").to_numpy()
    drift *= consumed.sum() / (consumed @ drift)
    shapes = {use: drift if use in ("households", "government") else np.ones_like(drift) for use in uses}
    at_home = sum(uses[use].to_numpy()[:, None] * shapes[use] for use in uses if use != "exports")
    abroad = np.outer(uses["exports"], exports)
    home = (earned @ output * gdp - content @ abroad) / (content @ at_home)
    if (home <= 0).any():
        year = years[int((home <= 0).argmax())]
        text = f"by {year} exports would take all that the economy can make. Lower export_growth."
        raise InputError(Problem(economy.inputs.places_of("export_growth")[0], text))

    made = inverse @ (at_home * home + abroad)
    jobs = (
        economy.inputs.array("employment") if economy.knows("employment") else (earned * output).clip(min=0)
    )
    needed = per(jobs, output)[:, None] * made
    rows = {
        "labour": labour,
        "productivity": productivity,
        "gdp": gdp,
        "exports": exports,
        "home_demand": home,
    }
    rows |= {"energy_intensity": energy, "emission_intensity": emission}

    def by_sector(values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, table.sectors, years)

    return Baseline(
        pd.DataFrame(rows, years).T,
        {use: by_sector(shapes[use] * (exports if use == "exports" else home)) for use in uses},
        by_sector(made),
        by_sector(needed * jobs.sum() * labour / needed.sum(axis=0)),
        "assumption: follows the outlook in the economy workbook",
        economy["from_process"],
    )


def _index(economy: Economy, symbol: str, years: list[int]) -> Array:
    rates = economy[symbol].rename(int).sort_index()
    return np.cumprod([1, *(1 + np.interp(years[1:], rates.index, rates))])
