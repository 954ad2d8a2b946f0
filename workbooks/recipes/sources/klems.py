"""EU KLEMS, 2017 release: output, labour and capital of "NL", "DE" and "SE", by 28 industries.

Money is in millions of the national currency, and volumes in prices of 2010. A figure that
EU KLEMS does not give is NaN.
"""

import io
from functools import cache
from pathlib import Path

import pandas as pd

from workbooks.recipes.sources import find

CREDIT = "EU KLEMS 2017"
ASSETS = ("IT", "CT", "Soft_DB", "TraEq", "OMach", "OCon", "RStruc", "Cult", "RD", "OIPP")

# EU KLEMS gives depreciation rates for the parts of these industries, and stocks only for the whole.
_RATED_IN_PARTS = {"G": ["45", "46", "47"], "H": ["49-52", "53"], "R-S+T": ["R", "S"]}


def concordance(folder: Path) -> pd.Series:
    """The industry that each of WIOD's 56 belongs to."""
    pairs = pd.read_csv(find(folder, "klems/concordance_wiod56_euklems28.csv"), dtype=str)
    return pairs.set_index("wiod2016_code")["euklems2017_code"].rename_axis(None)


def series(folder: Path, country: str, variable: str) -> pd.DataFrame:
    """A variable such as "EMP", "GO_P" or "K_GFCF", industry by year.

    The industry "R-S+T" is the sum of two rows. Its indices and growth rates, which cannot be
    added, are those of R-S, by far the larger.
    """
    kind = "capital" if variable.split("_")[0] in ("I", "Iq", "Ip", "K", "Kq") else "output"
    sheet = _sheet(find(folder, f"klems/{country}_{kind}_17*.xlsx"), variable)
    sheet = sheet.rename(columns=lambda heading: int(heading[-4:]))
    sheet.loc["R-S+T"] = sheet.loc["R-S"] + (sheet.loc["T"] if _is_additive(variable) else 0)
    return sheet.loc[concordance(folder).unique()]


def total(folder: Path, country: str, variable: str) -> pd.Series:
    """A variable of the output file for the whole economy, by year."""
    sheet = _sheet(find(folder, f"klems/{country}_output_17*.xlsx"), variable)
    return sheet.loc["TOT"].rename(lambda heading: int(heading[-4:]))


def output_prices(folder: Path, country: str) -> pd.DataFrame:
    """Price indices, industry by year. Swedish chemicals have none, and get that of all manufacturing."""
    prices = series(folder, country, "GO_P")
    if country == "SE":
        sheet = _sheet(find(folder, "klems/SE_output_17*.xlsx"), "GO_P")
        prices.loc["20-21"] = sheet.loc["C"].to_numpy()
    return prices


def by_asset(folder: Path, country: str, variable: str, year: int) -> pd.DataFrame:
    """Investment ("I", "Iq") or the capital stock ("K", "Kq") in one year, industry by asset."""
    return pd.DataFrame({asset: series(folder, country, f"{variable}_{asset}")[year] for asset in ASSETS})


def depreciation_rates(folder: Path, country: str) -> pd.DataFrame:
    """Geometric rates, industry by asset. Where only its parts have rates, an industry gets their mean."""
    rates = _sheet(find(folder, f"klems/{country}_capital_17*.xlsx"), "Deprate").copy()
    rates = rates.rename(columns=lambda heading: heading.removeprefix("dpr_"))
    for industry, parts in _RATED_IN_PARTS.items():
        rates.loc[industry] = rates.loc[parts].mean(skipna=False)
    return rates.loc[concordance(folder).unique(), list(ASSETS)]


def _is_additive(variable: str) -> bool:
    levels = ("VA", "GO", "II", "VA_QI", "GO_QI", "II_QI", "COMP", "LAB", "CAP", "EMP", "EMPE")
    return variable in levels or variable.startswith(("H_", "I_", "Iq_", "K_", "Kq_"))


@cache
def _book(path: Path) -> pd.ExcelFile:
    return pd.ExcelFile(io.BytesIO(path.read_bytes()), engine="calamine")


@cache
def _sheet(path: Path, name: str) -> pd.DataFrame:
    sheet = pd.read_excel(_book(path), name, dtype={"code": str})
    return sheet.set_index("code").rename_axis(None).drop(columns="desc").astype(float)
