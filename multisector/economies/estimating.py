"""A country's shipped estimates, for what an economy made from the user's table lacks."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from multisector.accounts.calibration import Calibrated, lines, per
from multisector.accounts.economy import ELASTICITIES, Economy
from multisector.accounts.economy_households import GROUPS, purchases
from multisector.accounts.economy_tables import HOUSEHOLDS, ORIGINS
from multisector.accounts.iotable import IOTable
from multisector.accounts.outlook import DATES, PLAIN, is_plain
from multisector.accounts.units import money
from multisector.economies import outlooks, shipped
from multisector.economies.joining import HOW_TO_CODE, join, sector_classes
from multisector.economies.national import country_code, currency_of, exchange, per_dollar
from multisector.economies.quintiles import quintiles
from multisector.economies.shipped import YEAR
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

DOUBTFUL, FOREIGN = 1.15, 2.0
"""A table whose GDP misses the country's by the first factor gets a note, and by the second is refused."""
FAR = 3.0
"""A total that misses our estimate by this factor gets a note. Ships alone can double CO2."""
UNEVEN = ("D", "C20", "C23", "C24A")
"""Industries whose parts differ most in CO2 per unit of output."""


def check_country(table: IOTable, country: str, file: str = "") -> list[str]:
    """Refuse a table that is plainly another country's, or give notes on what is in doubt."""
    name, national = shipped.countries().loc[country, ["name", "currency"]]
    size, currency = money(table.unit)
    titled = re.match(r"([A-Z]{3})(_NIOT|_?\d{4}(ttl|dom))", file)
    if titled and (other := country_code(titled[1])) and other != country:
        raise InputError(
            Problem(file, f"by its name this is the table of {other}, not of {name}. Correct --country.")
        )
    if currency not in (national, "USD", "EUR") and per_dollar(currency, YEAR):
        raise InputError(
            Problem("--country", f"the table is in {currency}, but {name} has {national}. Correct one.")
        )
    rate, known = (
        exchange(currency or national, national, table.year),
        shipped.totals(country)["gdp"].dropna(),
    )
    if not (rate and table.year in known):
        text = f"The GDP of {name} in {table.year} is not known in {table.unit}"
        return [f"{text}, so the table was not held against it."]
    unit = table.unit if size else f"million {national}"
    ours = (
        _gdp(shipped.shipped(country).table) * known[table.year] / known[YEAR] / (size * rate if size else 1)
    )
    ratio = _gdp(table) / ours
    about = f"that of {name} in {table.year} was about {show(float(f'{ours:.3g}'))} {unit}"
    text = f"table's GDP is {show(_gdp(table))} {table.unit}, but {about}."
    if not 1 / FOREIGN < ratio < FOREIGN:
        remedy = 'Correct --country, or give the unit, as in --map "unit=million EUR".'
        raise InputError(
            Problem("--country", f"the {text} {remedy} The table of a region takes no --country.")
        )
    if not 1 / DOUBTFUL < ratio < DOUBTFUL:
        return [f"The {text} Check the country: its employment and CO2 are taken all the same."]
    return []


def slips(economy: Economy) -> list[str]:
    """Notes on totals that are far from our own for the economy's country, as after a slip of the unit."""
    if not (country := country_code(economy["country"])):
        return []
    ours, totals, notes = shipped.by_industry(country)[0], shipped.totals(country), []
    for name, unit, sheet in (("employment", "thousand persons", "Sectors"), ("CO2", "kt", "Emissions")):
        growth = totals[name].get(economy.table.year, np.nan) / totals[name][YEAR]
        total, usual = economy.summary.get(name, np.nan), ours[name].sum() * growth
        if total > FAR * usual or total < usual / FAR:
            notes.append(
                f"On the sheet {sheet}, {name} adds up to {total:,.0f} {unit}, where our estimate "
                f"for {country} is {usual:,.0f}. Check the figures and their unit."
            )
    return notes


def _gdp(table: IOTable) -> float:
    taxes = table.final_charges.loc["product_taxes"].sum()
    return float(table.primary_inputs.loc[["product_taxes", "value_added"]].sum(axis=None) + taxes)


def _investment(table: IOTable) -> float:
    return float(
        sum(x["investment"].sum() for x in (table.final_uses, table.imported_final_uses, table.final_charges))
    )


def split_weights(economy: Economy, symbol: str) -> list[pd.Series]:
    """What an amount that spans sectors is split by, where nothing better is known."""
    table = economy.table
    first = {"employment": economy["compensation"], "emission": table.output}
    weight = first.get(symbol, table.primary_inputs.loc["value_added"])
    return [weight * (table.output > 0), table.output]


def estimated(economy: Economy, country: str, *, from_table: bool) -> tuple[Economy, list[str]]:
    """The economy with the country's figures where it has none, and notes."""
    estimates = _Estimates(economy, country)
    estimates.national()
    try:
        sectors = sector_classes(economy.table)
    except ValueError as error:
        lacking = "employment, labour income, capital, investment, elasticities and CO2"
        estimates.notes.append(f"By sector, {lacking} could not be estimated, since {error}. {HOW_TO_CODE}")
        estimates.outlook({})
    else:
        estimates.outlook(sectors)
        estimates.by_sector(sectors, from_table=from_table)
    new, about = economy.revised(estimates.found, **estimates.sets), economy.inputs.about
    title = (
        f"{shipped.countries().loc[country, 'name']} in {economy.table.year}" if from_table else about.title
    )
    new.inputs.about = replace(
        about, title=title, credits=lines(about.credits, shipped.shipped(country).inputs.about.credits)
    )
    return new, estimates.notes


class _Estimates:
    def __init__(self, economy: Economy, country: str) -> None:
        self.economy, self.table, self.country = economy, economy.table, country
        self.year = self.table.year
        self.industries, self.sources = shipped.by_industry(country)
        self.found: Calibrated = {}
        self.sets: dict[str, list[str]] = {}
        self.notes: list[str] = []
        self.split: dict[str, None] = {}
        self.left_over: dict[str, None] = {}

    def national(self) -> None:
        self.found["country"] = self.country, "data: the country that was named"
        rate = per_dollar(money(self.table.unit).currency, self.year)
        if rate and not self.economy.knows("exchange_rate"):
            self.found["exchange_rate"] = (
                rate,
                self.sources["exchange_rate"].replace(str(YEAR), str(self.year)),
            )
        power = shipped.generation(self.country)
        if self.economy.knows("generation"):
            return
        if self.year not in power.index:
            self.notes.append(f"Electricity by source is not known for {self.year}, and is left blank.")
            return
        made = power.loc[self.year].loc[lambda amounts: amounts > 0]
        self.sets["power_sources"] = list(made.index)
        self.found["generation"] = (
            made.to_numpy(),
            self.sources["generation"].replace(str(YEAR), str(self.year)),
        )

    def outlook(self, sectors: dict[str, frozenset[int]]) -> None:
        """The country's outlook takes the place of the plain one, and never of the user's own."""
        if not is_plain(self.economy.inputs):
            return
        is_food = [
            bool(sectors.get(s)) and {c // 100 for c in sectors[s]} <= outlooks.FOOD
            for s in self.table.sectors
        ]
        found, self.sets[DATES] = outlooks.outlook(self.country, self.year, is_food)
        if not any(is_food) or self.economy["demand_drift"].any():
            del found["demand_drift"]
        self.found |= found | {"export_growth": PLAIN["export_growth"]}

    def by_sector(self, sectors: dict[str, frozenset[int]], *, from_table: bool) -> None:
        self.sectors, knows = sectors, self.economy.knows
        added = self.table.primary_inputs.loc["value_added"]
        size = added.sum() / self.industries["value_added"].sum()
        if from_table:
            self._mining()
        self._pay()
        if not knows("employment"):
            self._take("employment", self._since("employment"), "the change in national employment")
        if not knows("capital"):
            deepening = self._since("capital") / self._since("gdp")
            self._take(
                "capital",
                size * deepening,
                "the table's value added and the national ratio of capital to GDP",
            )
        if not knows("investment") and (total := _investment(self.table)) > 0:
            self._take(
                "investment",
                total / _investment(shipped.shipped(self.country).table),
                "the table's investment",
            )
        own = self.economy["depreciation"]
        lacking = own.isna() | (from_table & (own == 0) & (self.table.output > 0))
        if lacking.any():
            values = self._take("depreciation", size, "the table's value added")
            if not lacking.all():
                rule = f"estimate: the shipped economy's, for {listing(own.index[lacking])}"
                self.found["depreciation"] = (
                    values.where(lacking, own),
                    lines(self.economy.sources["depreciation"], rule),
                )
        self._elasticities()
        self._households()
        if "CO2" not in self.economy.inputs.sets["pollutants"]:
            self._co2()
        if self.split:
            self.notes.append(
                f"Our estimates for {listing(self.split, 12)} span several sectors. Employment was split by "
                "compensation, CO2 by output, and the rest by value added."
            )
        if uneven := [code for code in UNEVEN if code in self.split and "emission" in self.found]:
            self.notes.append(
                f"Output is a poor guide to CO2 within {listing(uneven)}, where power plants, kilns and "
                "furnaces emit most. Give your own figures with --satellite, or add those sectors up."
            )
        if self.left_over:
            text = f"The table has no output in {listing(self.left_over)}, so our estimates for that"
            self.notes.append(f"{text} were spread over all sectors.")

    def _since(self, name: str) -> float:
        """A national total in the table's year, over that in the year of the estimates."""
        series = shipped.totals(self.country)[name].dropna()
        year = min(series.index, key=lambda known: abs(known - self.year))
        if year != self.year and name != "gdp":
            self.notes.append(
                f"National {name} is not known for {self.year}, so that of {year} stands for it."
            )
        return float(series[year] / series[YEAR])

    def _joined(self, amounts: pd.Series, symbol: str) -> pd.Series:
        finer = self.industries["output"].drop(HOUSEHOLDS).to_dict()
        weights = split_weights(self.economy, symbol)
        joined = join(amounts.drop(HOUSEHOLDS).clip(lower=0).to_dict(), self.sectors, weights, finer=finer)
        self.split |= dict.fromkeys(joined.split)
        self.left_over |= dict.fromkeys(joined.left_over)
        return joined.values

    def _source(self, column: str, scaled_to: str = "") -> str:
        source = self.sources[column]
        if self.year != YEAR and scaled_to:
            source = re.sub(r"(?m)^data:", "estimate: from", source)
            return lines(source, f"estimate: the pattern of {YEAR}, scaled to {self.year} by {scaled_to}")
        return lines(source, "estimate: joined by code to the table's sectors" if self.split else "")

    def _take(self, symbol: str, factor: float, scaled_to: str) -> pd.Series:
        values = self._joined(self.industries[symbol], symbol)
        values *= factor * self.industries[symbol].sum() / values.sum()
        self.found[symbol] = values, self._source(symbol, scaled_to)
        return values

    def _mining(self) -> None:
        """A sector with all mining is in fuels or not by what the country mines."""
        output, role = self.industries["output"], self.economy["role"]
        fuels = self._joined(output * output.index.isin(["B05", "B06"]), "output")
        whole = self._joined(output, "output")
        mines = role.isin(["fuel mining", "other mining"]) & (whole > 0)
        role[mines] = np.where(fuels[mines] > whole[mines] / 2, "fuel mining", "other mining")
        self.found["role"] = role, self.economy.sources["role"]

    def _pay(self) -> None:
        """Compensation and the labour of the self-employed keep their shares in each sector's value added."""
        added, ours = self.table.primary_inputs.loc["value_added"], self.industries
        base = self._joined(ours["value_added"], "value_added")
        growth = (added / base).where((added > 0) & (base > 0), added.sum() / base.sum()) * (
            self.table.output > 0
        )
        pay, surplus = self.economy["compensation"], self.economy["surplus"]
        if self.economy.sources["compensation"].startswith("assumption: employees earn"):
            new = growth * self._joined(ours["compensation"], "value_added")
            pay, surplus = new, surplus + pay - new
            rule = f"estimate: compensation has its share in value added of {YEAR}, and the rest is surplus"
            self.found |= {"compensation": (pay, rule), "surplus": (surplus, rule)}
        if not self.economy.knows("labour_income"):
            mixed = growth * self._joined(
                ours["labour_income"] - ours["compensation"].clip(lower=0), "value_added"
            )
            income = pay.clip(lower=0) * (self.table.output > 0) + mixed.clip(
                upper=surplus.where(surplus > 0)
            )
            self.found["labour_income"] = income, self._source("labour_income", "each sector's value added")

    def _elasticities(self) -> None:
        for symbol, weight in shipped.WEIGHTS.items():
            own = self.economy[symbol]
            if (own == ELASTICITIES[symbol]).all() and "round figure" in self.economy.sources[symbol]:
                weights = self.industries[weight].clip(lower=0) + 1e-9
                left_over = dict(self.left_over)
                base = self._joined(weights, symbol)
                mean = self._joined(weights * self.industries[symbol], symbol) / base
                self.found[symbol] = mean.round(4).where(base > 0, own), self.sources[symbol]
                self.left_over = left_over

    def _households(self) -> None:
        """The groups have the shares in a product that they have in the shipped sector around it."""
        if self.economy.inputs.sets[GROUPS] or not (found := quintiles(self.country)):
            return
        (shares, source), ours = found["spending_share"], shipped.shipped(self.country).table
        spent = shares.mul(purchases(ours) + 1e-9, axis="index").rename(ours.codes)
        weights = [purchases(self.table) + 1e-9]
        parts = pd.DataFrame(
            {group: join(x.to_dict(), self.sectors, weights).values for group, x in spent.items()}
        )
        self.found |= found | {
            "spending_share": (per(parts, parts.sum(axis="columns").to_numpy()[:, None]), source)
        }
        self.sets[GROUPS] = list(shares)

    def _co2(self) -> None:
        ours, inputs = self.industries["CO2"], self.economy.inputs
        joined = self._joined(ours, "emission")
        scaled = joined * ours.drop(HOUSEHOLDS).sum() / joined.sum()
        rows = {"emission": np.append(scaled, ours[HOUSEHOLDS]) * self._since("CO2")}
        for origin in ORIGINS:
            shares = self.industries[origin]
            part = self._joined(ours * shares, "emission")
            rows[origin] = np.append(per(part, joined).clip(max=1), shares[HOUSEHOLDS])
        self.sets["pollutants"] = ["CO2", *map(str, inputs.sets["pollutants"])]
        for symbol, row in rows.items():
            source = (
                self._source("CO2", "the change in the territory's CO2")
                if symbol == "emission"
                else self._source(symbol)
            )
            others = inputs.sources[symbol] if inputs.sets["pollutants"] else ""
            self.found[symbol] = np.vstack([row, inputs.array(symbol)]), lines(source, others)
        self.found["emission_unit"] = ["kt", *inputs.array("emission_unit")], "data: as in the sources"


def in_national_currency(table: IOTable, country: str) -> tuple[IOTable, list[str]]:
    """The table in millions of the country's currency, if it is in another whose rate is known."""
    (size, currency), national = money(table.unit), currency_of(country)
    if currency is None and "national currency" in table.unit:
        return replace(table, unit=table.unit.replace("national currency", str(national))), []
    if not size or currency in (None, national) or not (rate := exchange(currency, national, table.year)):
        return table, []
    note = (
        f"The table was converted from {currency} at {show(rate)} {national}, the mean rate of {table.year}."
    )
    return table.convert(size * rate, f"million {national}"), [note]
