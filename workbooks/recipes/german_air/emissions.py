"""Germany's emissions by sector: EMEP reports them by source, and a key shares each source out."""

from pathlib import Path

import pandas as pd

from multisector.support.errors import InputError
from workbooks.recipes.sources import emep, find

REPORTED = {"SO2": "SOx", "NOx": "NOx", "CO": "CO", "VOC": "NMVOC"}
"""The paper's pollutants that have a series, and EMEP's names for them."""
CO2_CREDIT = "Eurostat's input-output manual, Germany in 1995 (through rOpenGov/iotables)"

HEATING, DRIVING = "Households' heating", "Households' cars"
FUELS = {HEATING: "Electricity and gas", DRIVING: "Refining"}
"""The good whose consumption each of the households' emissions goes with."""

_FACTORIES = (
    "Chemicals, Construction materials, Metallurgy, Machinery, Wood and paper, Light industries, Food"
)
KEY = {
    "Agriculture": "1 A 4 c, 4",
    "Electricity and gas": "1 A 1 a",
    "Water and waste": "6",
    "Mining": "1 A 1 c, 1 B",
    "Refining": "1 A 1 b, 1 B 2 a iv, 1 B 2 c",
    "Chemicals": "1 A 2 c, 2 B, 3 C",
    "Construction materials": "2 A",
    "Metallurgy": "1 A 2 a, 1 A 2 b, 2 C",
    "Wood and paper": "1 A 2 d, 2 D",
    "Food": "1 A 2 e, 2 D 2",
    "Construction": "1 A 2 f ii",
    "Trade": "1 B 2 a v",
    "Transport": "1 A 3",
    "Services": "1 A 5, 7 A",
    "Trade, Services": "1 A 4 a",
    _FACTORIES: "1 A 2 f i, 2 E, 2 F, 2 G",
    f"{_FACTORIES}, Construction": "3",
    HEATING: "1 A 4 b",
    DRIVING: "1 A 3 b i, 1 A 3 b iv, 1 A 3 b v",
}
"""Who emits, and the NFR codes of what. The longest code that fits counts; sectors share by output."""

_CO2_KEY = {
    "CPA_A": "Agriculture",
    "CPA_B-E": f"Electricity and gas, Water and waste, Mining, Refining, {_FACTORIES}",
    "CPA_F": "Construction",
    "CPA_G-I": "Trade, Transport",
    "CPA_J-N": "Services",
    "CPA_O-T": "Services",
    "P3_S14": f"{HEATING}, {DRIVING}",
}


def reported(data: Path, pollutant: str, output: pd.Series) -> pd.DataFrame:
    """Thousand tonnes by year, for each sector and then each of `FUELS`. `output` is that of one year."""
    weights = pd.concat([output, pd.Series(1.0, list(FUELS))])
    sources = emep.by_source(data, "DE", REPORTED[pollutant])
    return pd.DataFrame({code: _shares(_emitters(code), weights) for code in sources.index}) @ sources


def carbon_dioxide(data: Path, nitrogen_oxides: pd.Series) -> pd.Series:
    """Thousand tonnes in 1995. Sectors share like NOx, a sign of burning, and the two fuels equally."""
    weights = nitrogen_oxides.mask(nitrogen_oxides.index.isin(list(FUELS)), 1)
    table = pd.read_csv(find(data, "other/germany_1995_emissions.csv"))
    amounts = table[table["airpol"] == "CO2"].set_index("induse")["value"]
    parts = [amounts[code] * _shares(emitters, weights) for code, emitters in _CO2_KEY.items()]
    return pd.concat(parts, axis="columns").sum(axis="columns")


def _emitters(source: str) -> str:
    codes = {code: emitters for emitters, listed in KEY.items() for code in listed.split(", ")}
    fitting = [code for code in codes if f"{source} ".startswith(f"{code} ")]
    if not fitting:
        raise InputError(f'EMEP reports the source "{source}", which no sector emits. Add it to KEY.')
    return codes[max(fitting, key=len)]


def _shares(emitters: str, weights: pd.Series) -> pd.Series:
    among = weights[emitters.split(", ")]
    return (among / among.sum()).reindex(weights.index, fill_value=0)
