"""What power costs to make, in euros per MWh, which is millions of euros per TWh."""

from __future__ import annotations

from dataclasses import dataclass

CREDIT = "PyPSA technology-data, costs for 2020 (terms not verified)"
DOLLARS_PER_EURO = 1.053
INTEREST, GRID, HOURS_STORED = 0.07, 10.0, 8
FUEL_PRICES = {"coal": 15.0, "gas": 45.0, "oil": 50.0, "uranium": 2.5, "wood": 9.35}
"""Per MWh of fuel. The first three are round figures for 2022."""
FOSSIL = ("coal", "gas", "oil")


@dataclass(frozen=True)
class Plant:
    """The first five figures are PyPSA's; `load` is assumed."""

    investment: float
    """Euros per kW."""
    life: float
    fixed_upkeep: float
    """Per cent of the investment, each year."""
    variable_upkeep: float = 0
    efficiency: float = 1
    load: float = 1
    """Output as a share of what it would make if it always ran in full."""
    fuel: str = ""

    @property
    def _outlay(self) -> float:
        return self.investment / (8.76 * self.load)

    @property
    def capital(self) -> float:
        return float(self._outlay * INTEREST / (1 - (1 + INTEREST) ** -self.life))

    @property
    def upkeep(self) -> float:
        """With any fuel that is not fossil, since a table does not show who supplies that."""
        fuel = 0 if self.fuel in FOSSIL else FUEL_PRICES.get(self.fuel, 0) / self.efficiency
        return self._outlay * self.fixed_upkeep / 100 + self.variable_upkeep + fuel

    @property
    def fossil(self) -> dict[str, float]:
        return {self.fuel: FUEL_PRICES[self.fuel] / self.efficiency} if self.fuel in FOSSIL else {}


GAS = Plant(1176, 25, 3.33, 5.88, 0.56, 0.6, "gas")
WIND = Plant(1494, 27, 1.25, 2.0, load=0.3)
SOLAR = Plant(707, 35, 2.01, load=0.15)
_OIL = Plant(458, 25, 2.57, 8.01, 0.35, 0.3, "oil")
_BIOMASS = Plant(2951, 30, 4.53, 0, 0.468, 0.6, "wood")
_UNFUELLED = Plant(0, 1, 0, 10.0)
EXISTING = {
    "coal": Plant(4812, 40, 1.31, 4.1, 0.356, 0.6, "coal"),
    "gas": GAS,
    "oil": _OIL,
    "other fossil": _OIL,
    "nuclear": Plant(10806, 40, 1.27, 4.46, 0.326, 0.85, "uranium"),
    "bioenergy": _BIOMASS,
    "biomass": _BIOMASS,
    "wind": WIND,
    "solar": SOLAR,
    "hydro": _UNFUELLED,
    "other renewables": _UNFUELLED,
}
"""By the name of a source in the economy workbook."""


def _together(*parts: tuple[float, Plant], grid: float = 0) -> dict[str, float]:
    return {
        "capital": grid + sum(share * plant.capital for share, plant in parts),
        "upkeep": sum(share * plant.upkeep for share, plant in parts),
    }


_STANDING_BY = Plant(606, 25, 1.78)
_BATTERIES = (1, Plant(361, 10, 0.2)), (HOURS_STORED, Plant(310, 20, 0))
_WIND_AND_SOLAR = (0.5, WIND), (0.5, SOLAR), (1, _STANDING_BY)
UNSTORED = "New wind and solar"
NEW = {
    UNSTORED: _together(*_WIND_AND_SOLAR, grid=GRID),
    "New wind and solar with storage": _together(*_WIND_AND_SOLAR, *_BATTERIES, grid=GRID),
    "New gas": _together((1, GAS)) | GAS.fossil,
}
"""By new plant, its costs by kind."""

SOURCE = (
    f"data: {CREDIT}: investment, life, upkeep and efficiency, not deflated\n"
    f"assumption: the same costs in every country, at {DOLLARS_PER_EURO} dollars to the euro and "
    f"{INTEREST:.0%} interest; how many hours plants run; the upkeep of hydro power; fuel at "
    f"{', '.join(f'{price:g} ({fuel})' for fuel, price in FUEL_PRICES.items())} euros per MWh\n"
    f"assumption: new wind and solar come in equal parts, with gas turbines standing by for their average "
    f"output and {GRID:g} euros per MWh for grids; storage is {HOURS_STORED} hours of that output"
)
