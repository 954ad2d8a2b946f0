"""The two files on CO2 that the package ships, and what they say about each country's figures."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from multisector.accounts.economy_tables import HOUSEHOLDS, ORIGINS
from workbooks.recipes.economies.co2.errors import EUROPE, errors, fuel_errors, summary
from workbooks.recipes.economies.co2.fuels import CARRIERS, POWER
from workbooks.recipes.economies.co2.published import FUELS, YEAR, Country
from workbooks.recipes.economies.co2.rules import (
    ACCOUNTS,
    CEILING,
    OECD,
    PURCHASES,
    Estimate,
    estimate,
    intensities,
    rule_for,
)

SHIPPED = Path(__file__).resolve().parents[4] / "multisector" / "economies" / "data"

_CARRIED = (
    "are carried to 2022: power by the generation mix, and the rest by the trends of broad sectors and "
    "fuels. Outliers are held within a band."
)
_RULES = {
    ACCOUNTS: f"The emission accounts by industry of 2016 {_CARRIED}",
    OECD: f"The OECD's estimates by industry of 2018 {_CARRIED} Households get the rest of all combustion.",
    PURCHASES: "There are no figures by industry. The totals of three broad sectors in 2021 are spread by "
    "the table's output and fuel purchases, at the intensities of the median country.",
}
_CREDITS = (
    "estimate: CO2 is computed, with changes, from figures of the European Commission's Joint Research "
    "Centre (Corsatea et al. 2019; citation asked, no licence stated), the OECD through the IMF (terms not "
    "known), Our World in Data (presumably the Global Carbon Budget and Climate Watch; terms not known) and "
    "Ember (said to be CC BY 4.0)."
)
_ORIGINS = (
    "estimate: The parts of CO2 by fuel start from the generation mix for power, and from an assumed mix "
    "for each other emitter, and are scaled to the national totals by fuel. Cement and lime go to minerals, "
    "and flaring to extraction and refining. In three countries this put {:.0f} to {:.0f}% of CO2 to the "
    "wrong fuel. Power, mining, refining, chemicals and metals could not be tested."
)
_NAMES = {POWER: "Electricity", "C19": "Refining", "C23": "The minerals industry", "C24A": "Iron and steel"}


def _doubts_on_totals(country: Country, kt: pd.Series) -> Iterator[str]:
    territory = country.territory.sum(axis=1)
    if (share := kt[CARRIERS].sum() / kt.sum()) > 0.2:
        yield f"Ships and aircraft emit {share:.0%} of the total, and were not observed after 2018."
    ratio = kt.drop(CARRIERS).sum() / territory[YEAR]
    if rule_for(country) == ACCOUNTS and not 0.9 < ratio < 1.15:
        yield (
            f"Without ships and aircraft, residents emit {ratio:.2f} times the territory's total. The gap is "
            "that of 2016, and is all taken to be road fuel bought across the border."
        )
    if abs(change := territory[YEAR] / territory[YEAR - 1] - 1) > 0.15:
        yield f"The territory's total changed by {change:+.0%} in 2022, and it is not known in which sectors."
    if len(country.broad):
        ratio = country.territory.loc[YEAR - 1, FUELS].sum() / country.broad.loc[YEAR - 1].sum()
        if not 0.8 < ratio < 1.2:
            yield f"The national total by fuel, which is used, is {ratio:.2f} times that by broad sector."
    else:
        yield "There are no totals by broad sector, so all but power follow the national totals by fuel."


def _doubts_on_emitters(country: Country, kt: pd.Series, held: pd.Series) -> Iterator[str]:
    if (share := held.abs().sum() / kt.sum()) > 0.1:
        yield f"Implausible figures by industry were changed, by {share:.0%} of the total in all."
    if not 0.04 < (share := kt[HOUSEHOLDS] / kt.drop(CARRIERS).sum()) < 0.42:
        yield f"Households have an unusual {share:.0%} of what is emitted on land."
    intense = (kt / country.output).loc[lambda kg: kg > CEILING]
    for code, kg in intense.items():
        yield (
            f"{_NAMES.get(str(code), code)} emits {kg:.1f} kg per US dollar of output, so 50 dollars a tonne "
            f"would cost it {kg * 0.05:.0%} of its sales."
        )
    if len(intense):
        yield "That may come from low prices, or from a table that understates the output."


def _source(country: Country, found: Estimate, typical: pd.DataFrame) -> str:
    rule, kt = rule_for(country), found.kt.sum(axis=1)
    miss = typical.loc[rule]
    lines = [
        f"estimate: CO2 of residents, with their ships and aircraft abroad, is {_mt(kt.sum())}, against "
        f"{_mt(country.territory.loc[YEAR].sum())} on the territory. {_RULES[rule]} All is scaled to the "
        "national totals by fuel.",
        f"estimate: Tested on {miss['countries']:.0f} European countries in 2016, this rule for CO2 missed "
        f"the total by {miss['total']:.0f}% on average, households by {miss['households']:.0f}% and the "
        f"median sector by {miss['median sector']:.0f}%. It put {miss['misplaced']:.0f}% of the industries' "
        "CO2 in the wrong one of 25 sectors." + ("" if rule == ACCOUNTS else " Elsewhere it may do worse."),
    ]
    if doubts := [*_doubts_on_totals(country, kt), *_doubts_on_emitters(country, kt, found.held)]:
        lines.append(" ".join(["estimate: Some of this country's CO2 is doubtful.", *doubts]))
    return "\n".join([*lines, _CREDITS])


def _mt(kt: float) -> str:
    return f"{kt / 1e3:,.{0 if kt >= 1e5 else 1 if kt >= 1e3 else 2}f} Mt"


def _with_shares(kt: pd.DataFrame) -> pd.DataFrame:
    """To the tonne, with shares of four decimals. The largest takes the rounding, so they add up to 1."""
    total = kt.sum(axis=1).round(3)
    shares = kt.div(kt.sum(axis=1), axis=0).where(total > 0, 0.0).round(4)
    largest = shares.rank(axis=1, method="first", ascending=False) == 1
    shares += largest.mul((total > 0) - shares.sum(axis=1), axis=0)
    return pd.concat([total.rename("CO2"), shares.round(4).add_prefix("from_")], axis=1)


def write(countries: Mapping[str, Country], data: Path, folder: Path) -> list[Path]:
    known = intensities(countries.values())
    found = {code: estimate(country, known, rule_for(country)) for code, country in countries.items()}
    typical = summary(errors(countries, known)).loc[EUROPE]
    wrong_fuel = fuel_errors(countries, known, data)["split"]
    origins = dict.fromkeys(ORIGINS, _ORIGINS.format(wrong_fuel.min(), wrong_fuel.max()))
    lines = {code: {"CO2": _source(c, found[code], typical), **origins} for code, c in countries.items()}
    kt = pd.concat({code: one.kt for code, one in found.items()}, names=["country", "industry"])

    figures, sources = folder / "co2.csv.gz", folder / "co2_sources.json"
    _with_shares(kt).to_csv(figures, lineterminator="\n", compression={"method": "gzip", "mtime": 0})
    sources.write_text(json.dumps(lines, indent=1) + "\n", encoding="utf-8", newline="\n")
    return [figures, sources]
