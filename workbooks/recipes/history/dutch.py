"""Dutch energy use and emissions by EU KLEMS's 28 industries."""

from functools import cache
from pathlib import Path

import pandas as pd

from multisector.accounts.iotable import IOTable
from workbooks.recipes.sources import cbs, klems

ENERGY_CREDIT = "Statistics Netherlands (CBS), energy balance"
_SHARED = (
    "assumption: sectors that share an item of the energy balance share it by output, "
    "and Transport uses all motor fuel but that of households"
)
SOURCES = {
    "energy": f"data: {ENERGY_CREDIT}\n{_SHARED}",
    **dict.fromkeys(("CO2", "acid"), f"data: {cbs.CREDIT}"),
}
MOTOR_FUEL_CO2 = 73
"""Million kg per PJ, about that of petrol and diesel."""

# The industries that use each item of the balance, which is named by the end of its heading.
_SERVICES = "G I 58-60 61 62-63 K L M-N O P Q R-S+T"
_ITEMS = {
    "A": ["Landbouw", "Visserij"],
    "B": ["Olie- en gaswinning", "Delfstoffenwinning (geen olie en gas)"],
    "10-12": ["Voedings- en genotmiddelenindustrie"],
    "13-15": ["Textiel-, kleding- en lederindustrie"],
    "16-18": ["Papier- en grafische industrie", "Houtindustrie"],
    "19": ["Raffinaderijen", "Cokesfabrieken"],
    "20-21": ["Chemie en farmaceutische industrie"],
    "22-23": ["Bouwmaterialenindustrie"],
    "22-23 31-33": ["Nijverheid (exclusief de energiesector)/Onbekend"],
    "24-25": ["IJzer- en staalindustrie", "Non-ferrometalenindustrie"],
    "24-25 26-27 28": ["Metaalproducten en machine-industrie"],
    "29-30": ["Transportmiddelenindustrie"],
    "D-E": ["Saldo elektriciteit/WKK-omzetting", "Totaal energiebedrijven", "Verliezen bij distributie"],
    "F": ["Bouwnijverheid"],
    "H": ["Finaal energieverbruik/Vervoer/Totaal"],
    _SERVICES: ["Diensten, afval, water en reparatie"],
}
ESTIMATED = {"H", *(code for users in _ITEMS if " " in users for code in users.split())}
"""Industries whose energy use rests on an assumption, and so is no observation."""

_balance = cache(cbs.energy_balance)


def environment(data: Path, table: IOTable, output: pd.Series) -> pd.DataFrame:
    """Energy, CO2 and acid in the year of WIOD's `table`. `output` is that of the 28 industries."""
    emissions = cbs.by_wiod_industry(data, table.year, table.output).groupby(klems.concordance(data)).sum()
    balance, energy = _balance(data).loc[table.year], pd.Series(0.0, output.index)
    for names, items in _ITEMS.items():
        users = names.split()
        amount = sum(balance[balance.index.str.endswith(item)].item() for item in items)
        energy[users] += amount * output[users] / output[users].sum()
    energy["H"] -= cbs.household_motor_co2(data, table.year) / MOTOR_FUEL_CO2
    return pd.DataFrame({"energy": energy, "CO2": emissions["CO2ExclBiomass"], "acid": emissions["acid"]})
