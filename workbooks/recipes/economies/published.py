"""Published figures other than the tables: by industry, as each publisher groups them, and national."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from multisector.economies.shipped import YEAR, countries
from workbooks.recipes.sources import find, klems

KLEMS = {"DEU": "DE", "NLD": "NL", "SWE": "SE"}
"""The countries whose capital, investment and self-employed labour are known by industry."""
_GTAP = {
    "A01": "pdr wht gro v_f osd c_b pfb ocr ctl oap rmk wol",
    "A02": "frs",
    "A03": "fsh",
    "B05": "coa",
    "B06": "oil gas",
    "B07 B08 B09": "omn",
    "C10T12": "cmt omt vol mil pcr sgr ofd b_t",
    "C13T15": "tex wap lea",
    "C16": "lum",
    "C17_18": "ppp",
    "C19": "p_c",
    "C20 C21 C22": "crp",
    "C23": "nmm",
    "C24A": "i_s",
    "C24B": "nfm",
    "C25": "fmp",
    "C26": "ele",
    "C27 C28": "ome",
    "C29": "mvh",
    "C301 C302T309": "otn",
    "C31T33": "omf",
    "D": "ely gdt",
    "E": "wtr",
    "F": "cns",
    "G I": "trd",
    "H49 H52": "otp",
    "H50": "wtp",
    "H51": "atp",
    "H53 J61": "cmn",
    "J58T60 J62_63 M N": "obs",
    "K": "ofi isr",
    "L": "dwe",
    "O P Q": "osg",
    "R S T": "ros",
}


class Known(NamedTuple):
    """Figures by the publisher's codes, aggregates among them. TOTAL is the whole economy."""

    figures: pd.Series
    publisher: str
    year: int


@cache
def _csv(data: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(find(data, name))


def _of(frame: pd.DataFrame, country: str) -> pd.DataFrame:
    code = {"GRC": "EL", "GBR": "UK"}.get(country) or countries().loc[country, "code2"]
    return frame[frame["geo"] == code]


@cache
def persons(data: Path, country: str) -> Known | None:
    """Thousands employed, in the last year for which Eurostat has nearly all of its detail."""
    rows = _of(_csv(data, "eurostat/nama_10_a64_employment_2010_2018.csv.gz"), country)
    years = rows.pivot(index="nace_r2", columns="time", values="EMP_DC__THS_PER")
    if not years.count().any():
        return None
    year = years.columns[years.count() >= 0.9 * years.count().max()].max()
    figures = years[year].copy()
    figures["C17_C18"] = figures.reindex(["C17", "C18"]).sum(skipna=False)
    return Known(figures.dropna(), "Eurostat", int(year))


def _sections(data: Path, country: str) -> pd.DataFrame:
    rows = _of(_csv(data, "eurostat/nama_10_a64_employment_10groups_2015_2023.csv.gz"), country)
    return rows[rows["time"] == YEAR].set_index("nace_r2")


@cache
def recent_persons(data: Path, country: str) -> Known | None:
    """Thousands employed in 2022, in at most ten groups and in all."""
    figures = _sections(data, country)["EMP_DC__THS_PER"].dropna()
    return Known(figures, "Eurostat", YEAR) if "TOTAL" in figures else None


@cache
def unpaid_hours(data: Path, country: str) -> Known | None:
    """The hours of the self-employed for each hour of employees in 2022, by section."""
    rows = _sections(data, country).drop(["TOTAL", "C26"], errors="ignore")
    figures = (rows["EMP_DC__THS_HW"] / rows["SAL_DC__THS_HW"] - 1).dropna()
    return Known(figures, "Eurostat", YEAR) if len(figures) else None


@cache
def german(data: Path, variable: str) -> Known:
    """A variable such as EMP or K_GFCF in 2021, or in 2020 if only that has the detail."""
    kind = "capital" if variable.endswith("GFCF") else "national"
    sheet = pd.read_excel(find(data, f"klems/DE_{kind}_accounts_2021.xlsx"), variable, engine="calamine")
    years = sheet.set_index("nace_r2_code").rename(index={"TOT": "TOTAL"}).iloc[:, -2:]
    year = years.columns[-1] if years.count().iloc[-1] >= years.count().iloc[0] else years.columns[0]
    return Known(years[year].dropna(), "EUKLEMS & INTANProd", int(year))


@cache
def older(data: Path, country: str, variable: str) -> Known:
    """A variable of EU KLEMS 2017 in 2014, the last year that all three countries have in full."""
    figures = klems.series(data, KLEMS[country], variable)[2014].rename({"R-S+T": "R-T"})
    return Known(pd.concat([figures, pd.Series({"TOTAL": figures.sum()})]), klems.CREDIT, 2014)


def latest(data: Path, country: str, variable: str) -> Known | None:
    """A country's own capital, investment or value added."""
    if country == "DEU":
        return german(data, {"VA": "VA_CP"}.get(variable, variable))
    return older(data, country, variable) if country in KLEMS else None


@cache
def totals(data: Path, country: str) -> pd.DataFrame:
    """By year, as `multisector.economies.shipped.totals` describes them."""
    penn = _csv(data, "national/pwt110.csv")
    penn = penn[penn["countrycode"] == country].set_index("year")
    gdp = penn["cgdpo"] * penn["pl_gdpo"] * penn["xr"]
    carbon = _csv(data, "co2/gcb_co2_by_fuel.csv").set_index(["iso3", "year"]).loc[country]
    return pd.DataFrame(
        {
            "population": 1000 * penn["pop"],
            "employment": 1000 * penn["emp"],
            "gdp": gdp,
            "real_gdp": gdp[YEAR] * penn["rgdpna"] / penn["rgdpna"][YEAR],
            "capital": penn["cn"] * penn["pl_n"] * penn["xr"],
            "labour_share": penn["labsh"],
            "depreciation_rate": penn["delta"],
            "exchange_rate": penn["xr"],
            "CO2": carbon.sum(axis="columns", min_count=1) / 1000,
        }
    )


def generation(data: Path, country: str) -> pd.DataFrame:
    """TWh, year by source. Ember leaves a source blank where it reports none."""
    rows = _csv(data, "national/ember_generation_twh.csv")
    rows = rows[rows["ISO3"] == country].set_index("Year").drop(columns="ISO3")
    return rows.dropna(how="all").fillna(0.0).rename(columns=str.capitalize)


def elasticities(data: Path) -> pd.DataFrame:
    """By industry, the plain mean over its sectors in GTAP, whose figure is half that for new capital."""
    sectors = _csv(data, "parameters/gtap9_elasticities.csv").set_index("gtap_sector")
    means = pd.DataFrame(
        {code: sectors.loc[own.split()].mean() for codes, own in _GTAP.items() for code in codes.split()}
    ).T
    return pd.DataFrame(
        {"import_elasticity": means["armington_sigmam0"], "factor_elasticity": means["va_new_capital"] / 2}
    )
