"""The published statistics on CO2, in kt, and how their industries match the OECD's 50."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from multisector.accounts.economy_tables import HOUSEHOLDS
from workbooks.recipes.sources import find

YEAR = 2022
FUELS = ["coal", "oil", "gas"]
WITNESSES = {"DE": "DEU", "NL": "NLD", "SE": "SWE"}
"""The countries whose figures for 2022 are at hand. They serve only to measure the errors."""
OUTSIDE_EUROPE = ["AUS", "BRA", "CAN", "CHN", "IDN", "IND", "JPN", "KOR", "MEX", "RUS", "TUR", "TWN", "USA"]
"""Here the JRC had no official accounts to start from. It gives Indonesia's airlines 152 Mt."""

# fmt: off
_NACE = {
    "B": "B05 B06 B07 B08 B09", "C10": "C10T12", "C13": "C13T15", "C17": "C17_18", "C18": "C17_18",
    "C24": "C24A C24B", "C30": "C301 C302T309", "C31": "C31T33", "C33": "C31T33", "J58": "J58T60",
    "J59": "J58T60", "J62": "J62_63", "R_S": "R S", "U": "T", "FC_HH": HOUSEHOLDS, "CON": HOUSEHOLDS,
}
_OECD_NAMES = {
    "Agriculture": "A01 A02", "Fishing": "A03", "Mining and quarrying, energy": "B05 B06",
    "Mining and quarrying, non": "B07 B08", "Mining support": "B09", "Food": "C10T12", "Textiles": "C13T15",
    "Wood": "C16", "Paper": "C17_18", "Coke": "C19", "Chemicals": "C20", "Pharma": "C21", "Rubber": "C22",
    "Other non-metallic": "C23", "Basic metals": "C24A C24B", "Fabricated": "C25", "Computer": "C26",
    "Electrical": "C27", "Machinery": "C28", "Motor": "C29", "Other transport": "C301 C302T309",
    "Manufacturing nec": "C31T33", "Electricity": "D", "Water supply": "E", "Construction": "F",
    "Wholesale": "G", "Land transport": "H49", "Water transport": "H50", "Air": "H51", "Warehousing": "H52",
    "Postal": "H53", "Accom": "I", "Publishing": "J58T60", "Telecom": "J61", "IT and": "J62_63",
    "Financial": "K", "Real estate": "L", "Professional": "M", "Administrative": "N", "Public admin": "O",
    "Education": "P", "Human health": "Q", "Arts": "R", "Other service": "S", "Activities of households": "T",
}
_KT_PER_TJ = {
    "coal": {"COAL_COKE_CRUDE": 0.095},
    "oil": {"DIESEL": 0.074, "FUEL_OIL": 0.077, "GASOLINE": 0.069, "JETFUEL": 0.072},
    "gas": {"NATGAS": 0.056},
}
"""The IPCC's default factors, rounded. Other oil products are left out, since many are not burnt."""
# fmt: on


@dataclass(frozen=True)
class Country:
    """All that is published on one country. A figure by industry has the OECD's codes, parted by spaces."""

    code: str
    output: pd.Series
    """Million USD in 2022, by industry; for households, their consumption."""
    purchases: pd.Series
    """Of coal, crude oil, gas and refined products, likewise."""
    territory: pd.DataFrame
    """By year: the fuels, cement, other_industry and flaring."""
    broad: pd.DataFrame
    """By year, from combustion in five broad sectors. It may be empty, as may `jrc`, `oecd` and `actual`."""
    generation: pd.DataFrame
    """TWh by year and source."""
    jrc: pd.DataFrame
    """By industry and year."""
    oecd: pd.DataFrame
    """By industry and year, without households and processes."""
    actual: pd.Series
    """By industry in 2022."""


def _from_nace(code: str) -> str:
    division = code if code in _NACE else code[:3]
    return _NACE.get(division, division if re.match("[ACH]|J61", division) else code[0])


def _from_name(name: str) -> str:
    (codes,) = (codes for start, codes in _OECD_NAMES.items() if name.startswith(start))
    return codes


def _of(frame: pd.DataFrame, country: str) -> pd.DataFrame:
    return frame[frame.index.get_level_values(0) == country].droplevel(0)


def _by_industry(frame: pd.DataFrame, codes: pd.Series) -> pd.DataFrame:
    return frame.filter(regex=r"^\d{4}$").rename(columns=int).groupby([frame["iso3"], codes]).sum()


def read(folder: Path) -> dict[str, Country]:
    def csv(pattern: str) -> pd.DataFrame:
        return pd.read_csv(find(folder, pattern))

    # A blank in these three files is a fuel or a source that the country does not use.
    territory = csv("co2/gcb_co2_by_fuel.csv").set_index(["iso3", "year"]).fillna(0) / 1e3
    broad = csv("co2/climatewatch_co2_by_sector.csv").set_index(["iso3", "year"]).fillna(0) / 1e3
    generation = csv("national/ember_generation_twh.csv").set_index(["ISO3", "Year"]).fillna(0)
    broad = broad.drop(columns=["industry", "land_use", "fugitive", "bunkers"])

    jrc, oecd = csv("co2/jrc_wiod_*.csv"), csv("co2/oecd_teco2_*.csv").query("measure == 'Mt'")
    jrc = _by_industry(jrc, jrc["industry"].map(_from_nace))
    oecd = _by_industry(oecd, oecd["industry"].map(_from_name)) * 1e3
    actual = pd.concat([csv("co2/co2_ghg_2022_*.csv"), csv("co2/co2_households_*.csv").assign(nace="FC_HH")])
    actual = actual.assign(iso3=actual["geo"].map(WITNESSES), nace=actual["nace"].map(_from_nace))
    actual = actual.groupby(["iso3", "nace"])[["co2_kt"]].sum()

    countries = {}
    for code in sorted(territory.index.unique(0)):
        table = pd.read_csv(find(folder, f"oecd2022/total/{code}{YEAR}ttl.csv"), index_col=0)
        table = table.loc[:, :"HFCE"].rename(columns={"HFCE": HOUSEHOLDS})
        output = table.loc["OUTPUT"].copy()
        output[HOUSEHOLDS] = table[HOUSEHOLDS].filter(like="TTL_").drop("TTL_INT_FNL").sum()
        purchases = table.loc[["TTL_B05", "TTL_B06", "TTL_C19"]].clip(lower=0).sum()
        countries[code] = Country(
            code,
            output,
            purchases,
            territory=_of(territory, code),
            broad=_of(broad, code),
            generation=_of(generation, code),
            jrc=_of(jrc, code),
            oecd=_of(oecd, code),
            actual=_of(actual, code)["co2_kt"],
        )
    return countries


def fuel_use(folder: Path, country: str, year: int) -> pd.DataFrame:
    """CO2 by emitter and fuel from the JRC's energy accounts, without the industries that transform fuels."""
    path = find(folder, f"energy/NAMEA_GEU5610_{country}.xls")
    used = pd.read_excel(path, sheet_name=str(year), index_col=0, engine="calamine")
    used = used.drop(["vB", "vC19", "vC20", "vC24", "vD", "vTOTII_new"])
    kt = pd.DataFrame({fuel: used[list(per)] @ pd.Series(per) for fuel, per in _KT_PER_TJ.items()})
    return kt.groupby(lambda code: _from_nace(code[1:])).sum()
