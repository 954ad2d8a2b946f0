"""The two files on CO2 that the package ships, and what they say about each country's figures."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from multisector.accounts.economy_tables import HOUSEHOLDS, ORIGINS
from workbooks.recipes.economies.co2.errors import EUROPE, errors, summary
from workbooks.recipes.economies.co2.fuels import CARRIERS, POWER
from workbooks.recipes.economies.co2.published import YEAR, Country
from workbooks.recipes.economies.co2.rules import (
    ACCOUNTS,
    OECD,
    PURCHASES,
    Estimate,
    estimate,
    intensities,
    rule_for,
)

SHIPPED = Path(__file__).resolve().parents[4] / "multisector" / "economies" / "data"

_RULES = {
    ACCOUNTS: "The emission accounts by industry of 2016 are carried to 2022: power by the generation mix, "
    "and the rest by the trends of broad sectors and fuels.",
    OECD: "The OECD's estimates by industry of 2018 are carried to 2022: power by the generation mix, and the "
    "rest by the trends of broad sectors and fuels. Households get what those left of all combustion.",
    PURCHASES: "There are no figures by industry. The totals of three broad sectors in 2021 are spread by the "
    "table's output and fuel purchases, at the intensities of the median country.",
}
_OWN_SOURCE = {
    ACCOUNTS: "European Commission, Joint Research Centre (Corsatea et al. 2019), which asks to be cited and "
    "states no licence; ",
    OECD: "",
    PURCHASES: "European Commission, Joint Research Centre (Corsatea et al. 2019; no licence stated); ",
}
_CREDITS = (
    "OECD, CO2 by industry, through the IMF (terms not known); Global Carbon Budget and Climate Watch, through "
    "Our World in Data (origin presumed, terms not known); Ember (said to be CC BY 4.0). All are modified."
)
_ORIGINS = (
    "assumption: The parts of CO2 by fuel start from a usual mix for each industry, and from the generation mix "
    "for power, and are scaled to the national totals by fuel. Cement and lime go to minerals, and flaring to "
    "extraction and refining. The error of this split is not measured."
)
_NAMES = {POWER: "Electricity", "C23": "The minerals industry", "C24A": "Iron and steel"}


def _doubts(country: Country, found: Estimate) -> Iterator[str]:
    kt = found.kt.sum(axis=1)
    total, territory = kt.sum(), country.territory.loc[YEAR].sum()
    if (share := kt[CARRIERS].sum() / total) > 0.2:
        yield f"Ships and aircraft emit {share:.0%} of the total, and no figure for them is later than 2018."
    if total < 0.92 * territory:
        yield "The accounts lie well below the territory's total, and all of the gap is taken from oil."
    if (share := found.held.abs().sum() / total) > 0.1:
        yield f"Implausible figures by industry were changed, by {share:.0%} of the total in all."
    if len(country.broad):
        year = country.broad.index.max()
        ratio = country.territory.loc[year, ["coal", "oil", "gas"]].sum() / country.broad.loc[year].sum()
        if not 0.8 < ratio < 1.2:
            yield f"The national total by fuel is {ratio:.2f} times that by broad sector. The first is used."
    else:
        yield "There are no totals by broad sector, so all but power follow the national totals by fuel."
    if not 0.04 < (share := kt[HOUSEHOLDS] / (total - kt[CARRIERS].sum())) < 0.42:
        yield f"Households have an unusual {share:.0%} of what is emitted on land."
    for code, intensity in (kt / country.output).loc[lambda kg: kg > 5].items():
        yield (
            f"{_NAMES.get(str(code), code)} emits {intensity:.0f} kg per US dollar of output, so 50 dollars a "
            f"tonne would cost it {intensity * 0.05:.0%} of its sales. Its prices are low, or its output is "
            "understated."
        )


def _lines(country: Country, found: Estimate, typical: pd.DataFrame) -> dict[str, str]:
    rule = rule_for(country)
    total, territory = found.kt.sum().sum() / 1e3, country.territory.loc[YEAR].sum() / 1e3
    miss = typical.loc[rule]
    lines = [
        f"estimate: CO2 of residents, with their ships and aircraft abroad, is {total:,.{_decimals(total)}f} Mt, "
        f"against {territory:,.{_decimals(total)}f} Mt on the territory. {_RULES[rule]} Outliers are held "
        "within a band, and all is scaled to the national totals by fuel.",
        f"estimate: Tested on {miss['countries']:.0f} European countries in 2016, this rule for CO2 missed the "
        f"total by {miss['total']:.0f}% on average, households by {miss['households']:.0f}% and the median "
        f"sector by {miss['median sector']:.0f}%. It put {miss['misplaced']:.0f}% of the industries' CO2 in "
        "the wrong one of 25 sectors." + ("" if rule == ACCOUNTS else " Expect more outside Europe."),
    ]
    if doubts := " ".join(_doubts(country, found)):
        lines.append(f"estimate: This country's CO2 is doubtful. {doubts}")
    lines.append(f"estimate: CO2 is computed from: {_OWN_SOURCE[rule]}{_CREDITS}")
    return {"CO2": "\n".join(lines), **dict.fromkeys(ORIGINS, _ORIGINS)}


def _decimals(mt: float) -> int:
    return 0 if mt >= 100 else 1 if mt >= 1 else 2


def _with_shares(kt: pd.DataFrame) -> pd.DataFrame:
    """To the tonne, with shares of four decimals. The largest takes the rounding, so that they add up to 1."""
    total = kt.sum(axis=1).round(3)
    shares = kt.div(kt.sum(axis=1), axis=0).where(total > 0, 0.0).round(4)
    largest = shares.rank(axis=1, method="first", ascending=False) == 1
    shares += largest.mul((total > 0) - shares.sum(axis=1), axis=0)
    return pd.concat([total.rename("CO2"), shares.round(4).add_prefix("from_")], axis=1)


def write(countries: Mapping[str, Country], folder: Path) -> list[Path]:
    known = intensities(countries.values())
    found = {code: estimate(country, known, rule_for(country)) for code, country in countries.items()}
    typical = summary(errors(countries, known)).loc[EUROPE]
    lines = {code: _lines(country, found[code], typical) for code, country in countries.items()}
    kt = pd.concat({code: one.kt for code, one in found.items()}, names=["country", "industry"])

    figures, sources = folder / "co2.csv.gz", folder / "co2_sources.json"
    _with_shares(kt).to_csv(figures, lineterminator="\n", compression={"method": "gzip", "mtime": 0})
    sources.write_text(json.dumps(lines, indent=1) + "\n", encoding="utf-8", newline="\n")
    return [figures, sources]
