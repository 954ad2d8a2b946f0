"""Statistics Netherlands, table 83300ENG: emissions to air by the Dutch economy, 1990-2021.

These are environmental accounts. They follow residents, as the input-output table does, so they
include Dutch ships and aircraft abroad, and exceed the emissions on Dutch territory.
"""

from pathlib import Path

import pandas as pd

from multisector.support.errors import InputError
from workbooks.recipes.sources import find

CREDIT = "Statistics Netherlands (CBS), table 83300ENG"

# Mol H+ per kg: two per mol of SO2 (64 g), one per mol of NOx as NO2 (46 g) and of NH3 (17 g).
_ACIDITY = {"SO2": 2000 / 64, "NOx": 1000 / 46, "NH3": 1000 / 17}

_NOT_INDUSTRIES = {"B000579": "total", "1050010": "households", "A045808": "landfills"}
_NOT_WANTED = ["B000580", "B000581"]  # the two parts of households
_JOINED = {"C29": "29-30", "C30": "29-30", "C31_C32": "31-33", "C33": "31-33", "R_S": "R-U"}


def air_emissions(folder: Path, year: int) -> pd.DataFrame:
    """Million kg, emitter by substance ("SO2", "NMVOC", "PM10"...), and "acid" in million mol H+.

    Emitters are "total", "households", "landfills" and NACE codes ("A", "10-12", "B-E"). The codes
    are nested, so choose among them before adding. Figures are rounded to 0.1 million kg.
    """
    rows = pd.read_csv(find(folder, "cbs/air_emissions.csv"), dtype={"DutchEconomy": str})
    rows = rows[(rows["year"] == year) & ~rows["DutchEconomy"].isin(_NOT_WANTED)]
    if rows.empty:
        raise InputError(f"{CREDIT} has no emissions for {year}.")
    emitters = rows["DutchEconomy"].map(_NOT_INDUSTRIES).fillna(rows["label"].str.split().str[0])
    emissions = rows.drop(columns=["DutchEconomy", "label", "year"]).set_axis(list(emitters)).astype(float)
    emissions = emissions.rename(columns=lambda heading: heading.rsplit("_", 1)[0])
    return emissions.assign(acid=sum(emissions[gas] * mol for gas, mol in _ACIDITY.items()))


def by_wiod_industry(folder: Path, year: int, output: pd.Series) -> pd.DataFrame:
    """The emissions of WIOD's 56 industries, "households" and "other" (landfills), which sum to the total.

    Industries that share an emitter share its emission by `output`. Their rounded figures are scaled
    to the published total of all industries.
    """
    emissions = air_emissions(folder, year)
    emitter = pd.Series({code: _emitter(code, emissions.index) for code in output.index})
    share = (output / output.groupby(emitter).transform("sum")).fillna(0)  # T and U have no output
    industries = emissions.loc[emitter].set_axis(output.index).mul(share, axis="index")
    industries *= (emissions.loc["A-U"] / industries.sum()).fillna(0)
    industries.loc["households"] = emissions.loc["households"]
    industries.loc["other"] = emissions.loc["total"] - industries.sum()
    return industries


def _emitter(code: str, emitters: pd.Index) -> str:
    """The narrowest emitter that holds one of WIOD's industries."""
    division = code[1:].replace("C", "")
    return _JOINED.get(code) or (division if division in emitters else code[0])


def household_motor_co2(folder: Path, year: int) -> float:
    """Million kg of CO2 from the vehicles of private households."""
    rows = pd.read_csv(find(folder, "cbs/air_emissions.csv"), dtype={"DutchEconomy": str})
    return float(rows.set_index(["DutchEconomy", "year"]).loc[("B000580", year), "TotalCO2_1"])


def energy_balance(folder: Path) -> pd.DataFrame:
    """PJ of all carriers together, year by item ("Verliezen bij distributie"); NaN where it is missing."""
    rows = pd.read_csv(find(folder, "cbs/energy_balance.csv"), dtype=str)
    rows = rows[rows["Energiedragers"] == "Totaal energiedragers"].drop(columns="Energiedragers")
    rows = rows.set_index(rows.pop("Perioden").str[:4].astype(int)).apply(pd.to_numeric, errors="coerce")
    return rows.rename(columns=lambda heading: heading.removesuffix(" (PJ)"))
