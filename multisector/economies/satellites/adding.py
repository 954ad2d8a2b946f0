"""Put a satellite's figures into an economy, in place of those that it has."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from multisector.accounts.calibration import lines
from multisector.accounts.economy import KILOTONNES, THOUSANDS, Economy, factor
from multisector.accounts.economy_tables import FACTORS, HOUSEHOLDS, ORIGINS
from multisector.accounts.units import money
from multisector.economies.estimating import split_weights
from multisector.economies.joining import HOW_TO_CODE, Joined, classes, join, sector_classes
from multisector.economies.national import country_code, exchange
from multisector.economies.satellites.measures import Dataset
from multisector.economies.satellites.sheet import SYMBOLS, Column, SatelliteSheet
from multisector.economies.shipped import by_industry
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, listing
from multisector.support.numbers import show

SURPRISE = 2.0
"""A total that differs by this factor from the one that it replaces gets a note."""


class Addition:
    """One file's figures on their way into `economy`, with `notes`. Methods raise InputError."""

    def __init__(self, economy: Economy, file: str) -> None:
        self.economy, self.file, self.table = economy, file, economy.table
        self.country = country_code(economy["country"])
        self.notes: list[str] = []
        self.taken: list[str] = []
        self._remarks: dict[str, list[str]] = {}

    def _refuse(self, text: str) -> NoReturn:
        raise InputError(Problem(self.file, text))

    def add_dataset(self, records: pd.DataFrame, picks: Collection[str]) -> set[str]:
        """Gives the picks that had a use."""
        currency = money(self.table.unit).currency
        dataset = Dataset(
            records, self.file, country=self.country, year=self.table.year, currency=currency, picks=picks
        )
        self.notes += dataset.notes
        for measure in dataset.measures:
            values = measure.amounts | (
                {} if measure.households is None else {HOUSEHOLDS: measure.households}
            )
            unit = f"million {measure.unit}" if measure.name in FACTORS[1:] else measure.unit
            self._add(Column(measure.name, unit, values, measure.source), is_coded=True)
        self._close()
        return dataset.picked

    def add_sheet(self, sheet: SatelliteSheet) -> None:
        columns, is_coded = sheet.read({s: self.table.codes.get(s, "") for s in self.table.sectors})
        origins = [column for column in columns if column.name in ORIGINS]
        for column in columns:
            if is_coded and column.name in SYMBOLS and column.name not in FACTORS:
                self._refuse(f"{column.name} is no amount, so its rows must be the economy's own sectors.")
            if column not in origins:
                self._add(column, is_coded=is_coded)
        if origins:
            self._add_origins(origins)
        self._close()

    def _close(self) -> None:
        self.notes += [
            f"{self.file}, {listing(names, 12)}: {remark}" for remark, names in self._remarks.items()
        ]

    def _remark(self, name: str, text: str) -> None:
        self._remarks.setdefault(text, []).append(name)

    def _add(self, column: Column, *, is_coded: bool) -> None:
        name, economy = column.name, self.economy
        is_emission = name not in SYMBOLS
        if is_emission:
            name = next((p for p in economy.emissions if key(p) == key(name)), name)
            had = economy.emissions.get(name)
            unit, size = self._emission_unit(name, column.unit)
            if had is None and "CO2" in economy.emissions and re.search("co2|carbon", key(name)):
                self._remark(name, "this is a further pollutant. To replace CO2, head the column CO2.")
        else:
            had, size = economy[name] if economy.knows(name) else None, self._size(column)
        given = {label: x if isinstance(x, str) else x * size for label, x in column.values.items()}
        households = given.pop(HOUSEHOLDS, None)
        values, how = self._by_code(name, given, had) if is_coded else self._by_sector(name, given, had)
        if is_emission and households is None:
            households = 0.0 if had is None else had[HOUSEHOLDS]
            self._remark(
                name, f"it has no figure for households, who {'get 0' if had is None else 'keep theirs'}."
            )
            how.append(
                "assumption: households emit none" if had is None else "estimate: households are as before"
            )
        if is_emission:
            values[HOUSEHOLDS] = households
        if had is not None and (is_emission or name in FACTORS) and had.sum() > 0:
            ratio = values.sum() / had.sum()
            slip = "" if 1 / SURPRISE < ratio < SURPRISE else " Check its unit."
            self.notes.append(
                f"{self.file} makes total {name} {show(values.sum())}, in place of {show(had.sum())}.{slip}"
            )
        self.taken.append(name)
        source = lines(column.source, *how)
        if is_emission:
            self._set_emission(name, unit, values, source)
        else:
            self.economy = economy.revised({name: (values, source)})

    def _emission_unit(self, name: str, unit: str) -> tuple[str, float]:
        """CO2 is kept in kt, and a pollutant that the economy has stays in its unit."""
        own = self.economy["emission_unit"].get(name, "kt" if name == "CO2" else unit)
        if key(own) == key(unit):
            return own, 1.0
        old, new = factor(unit, KILOTONNES), factor(own, KILOTONNES)
        if not (old and new):
            self._refuse(f"it has {name} in {unit}, but the economy has it in {own}. Use one unit.")
        return own, old / new

    def _size(self, column: Column) -> float:
        """What a column is multiplied by to be in the economy's unit."""
        own = self.economy.inputs.unit("{labour}" if column.name == "employment" else "{money}")
        if column.name not in FACTORS or key(column.unit) == key(own):
            return 1.0
        if column.name == "employment":
            old, new, rate = factor(column.unit or "thousand", THOUSANDS), factor(own, THOUSANDS), 1.0
        elif not column.unit:
            return 1.0
        else:
            (old, theirs), (new, ours) = money(column.unit), money(own)
            rate = exchange(theirs, ours, self.table.year) or 0 if theirs and ours else 1.0
            if theirs != ours and rate:
                self._remark(column.name, f"{column.unit} was converted to {own} at a rate of {show(rate)}.")
        if not (old and new and rate):
            self._refuse(
                f"{column.name} in {column.unit} cannot be converted to {own}. Give it in that unit."
            )
        return old * rate / new

    def _by_sector(
        self, name: str, given: Mapping[str, Any], had: pd.Series | None
    ) -> tuple[pd.Series, list[str]]:
        values = pd.Series(given, dtype=object if name == "role" else float).reindex(self.table.sectors)
        idle = self.table.output == 0
        if name in FACTORS or name not in SYMBOLS:
            if (wrong := idle & (values > 0)).any():
                self._refuse(f"it has {name} for {listing(idle.index[wrong])}, which has no output. Move it.")
            values[idle] = 0.0
        if not (blank := values.isna()).any() or (had is None and name == "role"):
            return values, []
        sectors = listing(blank.index[blank])
        if had is None:
            self._refuse(f"it lacks {name} for {sectors}. Fill in every sector, with 0 where there is none.")
        self._remark(name, f"the economy's figures are kept for {sectors}.")
        return values.where(~blank, had), [self._earlier(name, "in the other sectors")]

    def _earlier(self, name: str, where: str) -> str:
        """The source that a figure had, for the part of it that stays."""
        own = (
            self.economy.sources[name]
            if name in SYMBOLS
            else _lines_of(self.economy, "emission").get(name, "")
        )
        return re.sub(r"(?m)^(\w+): ", rf"\1: {where}, ", own)

    def _by_code(
        self, name: str, given: Mapping[str, Any], had: pd.Series | None
    ) -> tuple[pd.Series, list[str]]:
        try:
            sectors = sector_classes(self.table)
        except ValueError as error:
            self._refuse(f"it cannot be joined to the table, since {error}. {HOW_TO_CODE}")
        symbol = name if name in SYMBOLS else "emission"
        if had is None and len({classes(code) for code in given}) < 2:
            self._refuse(f"it has {name} only for {listing(given)}. Download it by industry.")
        finer = None
        if self.country:
            ours = by_industry(self.country)[0].drop(HOUSEHOLDS)
            finer = ours[name if name in ours else "output"].to_dict()
        weights = [*([] if had is None else [had]), *split_weights(self.economy, symbol)]
        joined = join(given, sectors, weights, finer=finer, place=f"{self.file}, {name}")
        fallback = {"employment": "compensation", "emission": "output"}.get(symbol, "value added")
        how = self._account(name, joined, fallback if had is None else "the economy's earlier figures")
        if (lacking := (joined.missing > 1e-6) & (self.table.output > 0)).any():
            which = listing(lacking.index[lacking])
            if unread := [f'"{code}"' for code in given if not classes(code)]:
                self._refuse(
                    f"it lacks {name} for {which}, and {listing(unread)} is no industry. Correct it."
                )
            if had is None:
                self._refuse(
                    f"it lacks {name} for all or part of {which}. Download all industries, with their total."
                )
            self._remark(name, f"it lacks all or part of {which}. The economy's figures are kept for that.")
            return joined.values + joined.missing * had[list(sectors)], [
                *how,
                self._earlier(name, "where that lacks a figure"),
            ]
        return joined.values, how

    def _account(self, name: str, joined: Joined, weight: str) -> list[str]:
        """Say what the joining did, and give the lines that it adds to the source."""
        if joined.remainders:
            self._remark(
                name, f"{listing(joined.remainders, 12)} counted only for what the known parts leave."
            )
        if joined.unlike:
            self._remark(name, f"{listing(joined.unlike)}. The parts were taken.")
        if joined.left_over:
            amounts = listing(f"{code} ({show(amount)})" for code, amount in joined.left_over.items())
            self._remark(name, f"left out, as no sector with output has the code: {amounts}.")
        if not joined.split:
            return []
        text = f"{listing(joined.split, 12)} split among sectors by {weight}"
        self._remark(name, f"{text}.")
        return [f"estimate: {text}"]

    def _set_emission(self, name: str, unit: str, values: pd.Series, source: str) -> None:
        economy = self.economy
        emission, units = economy["emission"], economy["emission_unit"]
        emission.loc[name], units[name] = values, unit
        stated = _lines_of(economy, "emission") | {name: source}
        found = {
            "emission": (emission.to_numpy(dtype=float), _as_source(stated)),
            "emission_unit": (list(units), "data: as in the sources"),
        }
        for origin in ORIGINS:
            shares = economy[origin].reindex(emission.index, fill_value=0.0)
            found[origin] = shares.to_numpy(dtype=float), economy.sources[origin]
        self.economy = economy.revised(found, pollutants=list(emission.index))

    def _add_origins(self, columns: list[Column]) -> None:
        """They are shares of CO2. An emitter that is given any has 0 for the others."""
        economy = self.economy
        if "CO2" not in economy.emissions:
            self._refuse(f"{columns[0].name} is a share of CO2, which the economy lacks. Add a column CO2.")
        given = pd.DataFrame({column.name: column.values for column in columns}, columns=ORIGINS, dtype=float)
        if len(over := given.index[given.sum(axis="columns") > 1 + 1e-6]):
            self._refuse(f"the shares of CO2 add up to more than 1 for {listing(over)}. Correct them.")
        is_partial = economy.sources["from_oil"].startswith(("data", "estimate")) and len(given) < len(
            economy.emissions
        )
        found = {}
        for origin in ORIGINS:
            shares = economy[origin]
            shares.loc["CO2", given.index] = np.nan_to_num(given[origin])
            found[origin] = shares, lines(*(c.source for c in columns), economy.sources[origin] * is_partial)
        self.taken += [column.name for column in columns]
        self.economy = economy.revised(found)


def _lines_of(economy: Economy, symbol: str) -> dict[str, str]:
    """By pollutant, its lines of a source: those that begin with its name, or else those that name none."""
    names, every = list(economy.emissions), economy.sources[symbol].splitlines()
    own = {
        name: [line for line in every if line.partition(": ")[2].startswith(f"{name}: ")] for name in names
    }
    general = [line for line in every if not any(line in some for some in own.values())]
    return {name: lines(*(own[name] or general)).replace(f": {name}: ", ": ") for name in names}


def _as_source(stated: Mapping[str, str]) -> str:
    return lines(
        *(line.replace(": ", f": {name}: ", 1) for name, own in stated.items() for line in own.splitlines())
    )
