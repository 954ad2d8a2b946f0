"""From a dataset's records, the figures for one country and year: what they measure, and in which unit."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

import pandas as pd

from multisector.accounts.economy import KILOTONNES, THOUSANDS, factor
from multisector.economies.joining import classes
from multisector.economies.national import country_code, currency_of
from multisector.economies.satellites.labels import industry_code
from multisector.economies.satellites.records import (
    COUNTRY,
    INDUSTRY,
    MULTIPLE,
    PERIOD,
    TITLE,
    VALUE,
    code_of,
)
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, listing, year_runs

POLLUTANTS = {
    "CO2": "carbon dioxide( without emissions from biomass.*)?",
    "CH4": "methane",
    "N2O": "nitrous oxide",
    "SO2": r"sox\w*|sulphur (di)?oxides?( \(so2 equivalent\))?",
    "NOx": "nitrogen oxides",
    "NH3": "ammonia",
    "NMVOC": "non-methane volatile organic compounds",
    "CO": "carbon monoxide",
    "PM10": "particulates < 10.m",
    "PM2.5": r"pm2_5|particulates < 2[.,]5.m",
}
"""Those that are taken unasked, with their other names. The rest are sums of these, or equivalents."""

_NET_STOCK = r"n11n|capn|total fixed assets \(net\)|(total )?fixed assets.*\bnet\b.*"
_MONEY_ITEMS = {
    "depreciation": r"p51c|cfcc|consumption of fixed capital",
    "investment": r"p51g|gfcf|gross fixed capital formation",
    "capital": _NET_STOCK,
}
_EMPLOYMENT = r"emp|emp_dc|empn|(total )?employment( domestic concept)?"
_ALL_ASSETS = rf"|_z|n11g|total fixed assets \(gross\)|{_NET_STOCK}"
_NOT_CURRENT = re.compile(
    r"\b(clv|pyp|pyr|pd\d)|chain|previous year|constant|deflator|index|percent|_hab|\bper\b|ppp"
)
_PREFERRED = r"res|n|_t|_z|total|s1|reported|v"
_TERRITORY = r"ter|.*\bterritory\b.*"


@dataclass(frozen=True)
class Measure:
    """One column of figures by code, in `unit`: kt, thousand persons, or millions of a currency."""

    name: str
    unit: str
    amounts: dict[str, float]
    households: float | None
    source: str


class _Meaning(NamedTuple):
    name: str
    unit: str
    factor: float


def pollutant(word: str) -> str | None:
    """Our name for a usual pollutant."""
    found = (n for n, other in POLLUTANTS.items() if key(word) == key(n) or re.fullmatch(other, key(word)))
    return next(found, None)


def _says(cell: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, key(part)) for part in cell.split(": ", 1))


def _is_picked(cell: str, picks: Collection[str]) -> bool:
    return any(_says(cell, re.escape(key(pick))) for pick in picks)


class Dataset:
    """The `measures` for an economy, with `notes` on how they were chosen. Raises InputError."""

    def __init__(
        self,
        records: pd.DataFrame,
        file: str,
        *,
        country: str | None,
        year: int,
        currency: str | None,
        picks: Collection[str],
    ) -> None:
        self.file, self.picks, self.year = file, picks, year
        self.notes: list[str] = []
        self.picked: set[str] = set()
        self.dimensions = [c for c in records if c not in (INDUSTRY, COUNTRY, PERIOD, VALUE, MULTIPLE)]
        records = self._one_country(self._as_picked(records), country)
        self.measures = [self._measure(name, own, currency) for name, own in self._understood(records)]

    def _refuse(self, text: str) -> NoReturn:
        raise InputError(Problem(self.file, text))

    def _as_picked(self, records: pd.DataFrame) -> pd.DataFrame:
        if records.empty:
            self._refuse("it holds no figures. Download it again, with a year that has some.")
        kept = records
        for name in (c for c in records if c not in (INDUSTRY, PERIOD, VALUE, MULTIPLE)):
            cells = records[name].unique()
            if chosen := [cell for cell in cells if _is_picked(cell, self.picks)]:
                self.picked |= {pick for pick in self.picks if any(_is_picked(c, [pick]) for c in chosen)}
                kept = kept[kept[name].isin(chosen)]
        if kept.empty:
            self._refuse(f"no figure has all of {listing(sorted(self.picked))}. Pick others.")
        return kept

    def _one_country(self, records: pd.DataFrame, country: str | None) -> pd.DataFrame:
        self.country, self.area = country, ""
        if COUNTRY not in records:
            return records
        areas = {cell: country_code(re.split(r": | \(", cell)[0]) for cell in records[COUNTRY].unique()}
        chosen = [cell for cell, code in areas.items() if country in (None, code)]
        if len(chosen) != 1:
            held = listing(sorted(cell.partition(": ")[0] for cell in areas), 50)
            fault = f"it has no figures for {country}, only for {held}. Download them."
            if self.picked & {cell.partition(": ")[0] for cell in areas}:
                fault = f"--pick chooses {held}, but this is the economy of {country}. Leave that out."
            self._refuse(fault if country else f"it has figures for {held}. Choose with --country or --pick.")
        self.country, self.area = areas[chosen[0]], chosen[0].partition(": ")[0]
        return records[records[COUNTRY] == chosen[0]]

    def _understood(self, records: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
        """By measure, its records, with their `in` (the unit) and their values in it."""
        found: dict[str, list[pd.DataFrame]] = {}
        passed: dict[str, None] = {}
        for cells, series in records.assign(_="").groupby([*self.dimensions, "_"], sort=False):
            labels = dict(zip(self.dimensions, cells, strict=False))
            if meaning := self._meaning(labels):
                scaled = series[VALUE] * meaning.factor * 10.0 ** self._power(series)
                found.setdefault(meaning.name, []).append(series.assign(value=scaled, _=meaning.unit))
            else:
                varied = [c for c in self.dimensions if "unit" in c or records[c].nunique() > 1]
                passed[" ".join(labels[c].partition(": ")[0] for c in varied)] = None
        if not found:
            self._refuse(
                f"it holds {listing(passed)}, and nothing that can be taken. That would be emissions in "
                "tonnes, total employment in persons, or the net stock, consumption or formation of all "
                "fixed assets at current prices. Download one of those, or --pick a pollutant by its code."
            )
        if passed:
            self.notes.append(f"Passed over in {self.file}: {listing(passed)}.")
        return ((name, pd.concat(series)) for name, series in found.items())

    def _power(self, series: pd.DataFrame) -> pd.Series | float:
        if MULTIPLE not in series:
            return 0.0
        words = {"": 0, "zero": 0, "units": 0, "thousands": 3, "millions": 6, "billions": 9}
        powers = series[MULTIPLE].map(lambda x: int(c) if (c := key(code_of(x))).isdigit() else words.get(c))
        if powers.isna().any():
            self._refuse("its multiplier of the unit is not understood. Download it with codes.")
        return powers.astype(float)

    def _meaning(self, labels: Mapping[str, str]) -> _Meaning | None:
        def of(dimension: str) -> str:
            return next((cell for name, cell in labels.items() if re.search(dimension, name)), "")

        def has(pattern: str) -> bool:
            return any(_says(cell, pattern) for cell in labels.values())

        unit = of("^unit")
        if gas := of("airpol|pollutant"):
            word = gas.partition(": ")[0]
            name = pollutant(word) or (word if _is_picked(gas, self.picks) else None)
            size = factor(unit.partition(": ")[0], KILOTONNES)
            is_ours = not _says(of("scope"), _TERRITORY) or _is_picked(of("scope"), self.picks)
            if name and name != "CO2" and _says(unit, ".*co2.*"):
                name = f"{name} in CO2 equivalents" if pollutant(word) else name
            return _Meaning(name, "kt", size) if name and size and is_ours else None
        if size := factor(unit.partition(": ")[0], THOUSANDS):
            return _Meaning("employment", "thousand persons", size) if has(_EMPLOYMENT) else None
        name = next((name for name, item in _MONEY_ITEMS.items() if has(item)), None)
        prices = of("price.base")
        if not name or not _says(of("asset"), _ALL_ASSETS) or not _says(prices, "|v|current prices"):
            return None
        if _NOT_CURRENT.search(text := key(unit)):
            return None
        millions = 1.0 if re.search(r"_m(eur|nac)|mio_|million", text) else 1e-6
        millions = 1e-3 if re.search(r"ths_|thousand", text) else millions
        for currency, pattern in (("EUR", "eur"), ("USD", "usd"), ("", "nac|xdc|national currency")):
            if re.search(pattern, text):
                return _Meaning(name, currency or currency_of(self.country) or "national currency", millions)
        return None

    def _measure(self, name: str, records: pd.DataFrame, currency: str | None) -> Measure:
        if (records["_"] == currency).any():
            records = records[records["_"] == currency]
        records = records[records["_"] == records["_"].iloc[0]]
        year, records = self._one_year(name, records)
        if (records[INDUSTRY] == "").any():
            self._refuse(f"a figure of {name} names no industry. Correct or delete that line.")
        records = self._one_series(name, records)
        counts = records.groupby(INDUSTRY, sort=False)[VALUE].agg(["sum", "count"])
        whole = 1 if records[PERIOD].iloc[0].isdigit() else 4
        amounts = {industry_code(cell): x for cell, x in counts["sum"][counts["count"] == whole].items()}
        if negative := [code for code, amount in amounts.items() if amount < 0]:
            self._refuse(f"{name} is negative for {listing(negative)}. Correct or delete those lines.")
        households = _take_households(amounts)
        if not any(map(classes, amounts)):
            held = f"its industries, such as {listing(records[INDUSTRY].unique(), 2)}, have no codes"
            remedy = 'Download it again, with "Codes" or "Both" for the labels.'
            self._refuse(
                f"{held} in NACE or ISIC. {remedy}"
                if amounts
                else f"no industry has {name} for all of {year}."
            )
        titles = records[TITLE].iloc[0].partition(": ")[0] if TITLE in records else ""
        whose = ", ".join(filter(None, (self.file, titles, self.area, str(year))))
        source = f"data: {whose}"
        if any(_says(records[c].iloc[0], "estimated") for c in self.dimensions):
            source = f"estimate: the publisher's, in {whose}"
        if year != self.year:
            source = f"estimate: the figures of {year} stand unchanged for {self.year} ({whose})"
        return Measure(name, records["_"].iloc[0], amounts, households, source)

    def _one_year(self, name: str, records: pd.DataFrame) -> tuple[int, pd.DataFrame]:
        """Quarters are added up only for emissions, and only if there is no figure for the year."""
        records = records.assign(period=records[PERIOD].map(code_of))
        if odd := [period for period in records[PERIOD].unique() if not re.match(r"\d{4}", period)]:
            self._refuse(f'a figure of {name} has "{odd[0]}" for its year. Correct or delete that line.')
        shape = r"(\d{4})(?:-?Q\d)?" if records["_"].iloc[0] == "kt" else r"(\d{4})"
        years = pd.to_numeric(records[PERIOD].str.extract(f"^{shape}$")[0])
        held = sorted(map(int, years.dropna().unique()))
        wanted = [year for year in (self.year, *(int(p) for p in self.picks if p.isdigit())) if year in held]
        if not wanted:
            nearest = min(held, key=lambda year: abs(year - self.year), default=None)
            other = f", only for {year_runs(held)}. To use another year as it is, add --pick {nearest}"
            self._refuse(f"it has no {name} for the year {self.year}{other if held else ''}.")
        self.picked.add(str(wanted[0]))
        records = records[years == wanted[0]]
        annual = records[PERIOD].str.isdigit()
        return wanted[0], records[annual] if annual.any() else records

    def _one_series(self, name: str, records: pd.DataFrame) -> pd.DataFrame:
        """Of two series, that of residents, unadjusted or for all is preferred. Any unit will do."""

        def repeats() -> pd.Series:
            return records.duplicated([INDUSTRY, PERIOD], keep=False)

        for dimension in self.dimensions:
            cells = list(records.loc[repeats(), dimension].unique())
            best = cells[:1] if "unit" in dimension else [c for c in cells if _says(c, _PREFERRED)]
            if len(cells) > 1 and len(best) == 1:
                records = records[records[dimension] == best[0]]
        if repeats().any():
            twice = records[repeats()]
            for dimension in (d for d in self.dimensions if twice[d].nunique() > 1):
                cells = list(twice[dimension].unique())
                remedy = f'Choose one, as in --pick "{cells[0].partition(": ")[0]}".'
                self._refuse(f"it has {name} for more than one {dimension}: {listing(cells)}. {remedy}")
            self._refuse(f"it has {name} twice for {listing(twice[INDUSTRY].unique())}. Keep one line.")
        return records


def _take_households(amounts: dict[str, float]) -> float | None:
    """Take the lines that are or include households out of the amounts, and give households' own."""
    lines = {code: amounts.pop(code) for code in list(amounts) if "HH" in code.split("_")}
    kinds = [lines.get(f"HH_{kind}") for kind in ("HEAT", "TRA", "OTH")]
    households = lines.get("HH", None if None in kinds else sum(filter(None, kinds)))
    for industries in ("TOTAL", "ATU"):
        if (everyone := lines.get(f"{industries}_HH")) is not None:
            if households is not None:
                amounts.setdefault(industries, everyone - households)
            elif industries in amounts:
                households = everyone - amounts[industries]
    return households
