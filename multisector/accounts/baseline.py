"""From an economy's outlook to the reference path that every model is made to follow."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from multisector.accounts.calibration import per
from multisector.accounts.economy import Economy
from multisector.accounts.outlook import COMMON, DATES, is_plain
from multisector.inputs import Array
from multisector.support.errors import InputError, Problem

LONGEST = 80
USUAL_STOCKS, ONE_OFF_HALF_LIFE = 0.02, 5
"""A stock change below 0, or above this share of output, is a one-off. It halves in so many years."""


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
    """GDP grows with labour and productivity. Exports follow their markets, and home demand is the rest.

    Where their growth is blank, exports are such that the trade balance keeps its share of GDP.
    """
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
    labour, productivity, energy, emission = (index_from_rates(economy[symbol], years) for symbol in COMMON)
    gdp = labour * productivity

    output, uses = table.output.to_numpy(), table.final_uses
    inverse = table.leontief_inverse().to_numpy()
    earned = per(output - table.flows.sum() - table.imported_inputs, output)
    content = earned @ inverse
    shapes, one_off = _shapes(economy, len(years))
    at_home = sum(uses[use].to_numpy()[:, None] * shape for use, shape in shapes.items())
    passing, sold = uses["stocks"].to_numpy()[:, None] * one_off, uses["exports"].to_numpy()

    # The GDP and the trade balance that come with the one-offs, and with a unit of home demand or of exports.
    imported, bought = per(table.imported_inputs, output) @ inverse, table.imported_final_uses
    rest = earned @ output * gdp - content @ passing
    of_home = -imported @ at_home - sum(bought[use].to_numpy() @ shape for use, shape in shapes.items())
    of_passing = -imported @ passing - bought["stocks"].to_numpy() @ one_off
    of_exports = (1 - imported) @ sold
    wanted = (of_home[0] + of_passing[0] + of_exports) * gdp - of_passing
    forgone = of_home / (content @ at_home)
    level = per(wanted - forgone * rest, of_exports - forgone * (content @ sold))
    if not (abs(level / gdp - 1) < 0.5).all():  # exports are too small to keep the balance
        level = gdp
    exports = index_from_rates(economy["export_growth"], years, blank=level[1:] / level[:-1] - 1)
    home = (rest - content @ sold * exports) / (content @ at_home)
    if (home <= 0).any():
        year = years[int((home <= 0).argmax())]
        text = f"by {year} exports would take all that the economy can make. Lower export_growth."
        raise InputError(Problem(economy.inputs.places_of("export_growth")[0], text))

    made = inverse @ (at_home * home + np.outer(sold, exports) + passing)
    if (negative := np.argwhere(made.T < -1e-6 * output.sum())).size:
        year, sector = years[negative[0, 0]], table.sectors[negative[0, 1]]
        text = (
            f'by {year} the output of "{sector}" would be negative, as a negative final use of it outgrows '
            "the others. Bring export_growth closer to the growth of GDP and demand_drift closer to 0, or "
            "join the sector to another with --groups."
        )
        raise InputError(Problem("Outlook", text))
    demand = {use: shape * home for use, shape in shapes.items()} | {"exports": np.ones_like(made) * exports}
    demand["stocks"] += one_off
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
        {use: by_sector(index) for use, index in demand.items()},
        by_sector(made),
        by_sector(needed * jobs.sum() * labour / needed.sum(axis=0)),
        "assumption: follows the plain outlook, which has round figures and no estimates for this country"
        if is_plain(economy.inputs)
        else "assumption: follows the outlook in the economy workbook",
        economy["from_process"],
    )


def _shapes(economy: Economy, length: int) -> tuple[dict[str, Array], Array]:
    """By use at home, each product's index where home demand stays 1; and that of one-off stock changes."""
    table, time = economy.table, np.arange(length)
    uses = table.final_uses + table.imported_final_uses
    consumed = (uses["households"] + uses["government"]).to_numpy()
    drift = (1 + economy.inputs.array("demand_drift")[:, None]) ** time
    drift *= consumed.sum() / (consumed @ drift) if consumed.any() else 1
    stocks = table.final_uses["stocks"].to_numpy()
    unusual = per(abs(stocks - stocks.clip(0, USUAL_STOCKS * table.output.to_numpy())), abs(stocks))[:, None]
    level = np.ones_like(drift)
    shapes = {"households": drift, "government": drift, "investment": level, "stocks": level - unusual}
    return shapes, unusual * 0.5 ** (time / ONE_OFF_HALF_LIFE)


def index_from_rates(rates: pd.Series, years: list[int], blank: Array | float = 0.0) -> Array:
    """From rates at some dates. `blank` has the rates by year for which a blank cell stands."""
    rates = rates.rename(int).sort_index()
    typed, left = (np.interp(years[1:], rates.index, part) for part in (rates.fillna(0), rates.isna()))
    return np.cumprod([1, *(1 + typed + left * blank)])
