"""The economies that come with the package. `python -m workbooks.recipes.economies` computes them."""

from __future__ import annotations

import csv
import json
import re
import unicodedata
import zipfile
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from multisector.accounts.calibration import Calibrated, lines
from multisector.accounts.economy import Economy
from multisector.accounts.economy_households import GROUPS
from multisector.accounts.economy_tables import FACTORS, HOUSEHOLDS, ORIGINS
from multisector.accounts.iotable import _AXES, IOTable
from multisector.accounts.outlook import DATES
from multisector.economies import outlooks
from multisector.economies.groupings import STANDARD, roles
from multisector.economies.quintiles import CREDIT, QUINTILES, quintiles
from multisector.support.errors import InputError, Problem
from multisector.support.labels import nearest, tidy

YEAR = 2022
DATA = Path(__file__).with_name("data")
ARCHIVE = "economies.zip"
WEIGHTS = {"import_elasticity": "home_use", "factor_elasticity": "value_added"}
"""The elasticities that are published, each with the column of `by_industry` by which it is averaged."""


@cache
def _world() -> dict[str, dict[str, str]]:
    """Every country by its three-letter code. Those that are shipped have a currency."""
    with (DATA / "countries.csv").open(encoding="utf-8", newline="") as file:
        return {row["code"]: row for row in csv.DictReader(file)}


def countries() -> pd.DataFrame:
    """The shipped countries by their three-letter code: `name`, two-letter `code2`, and `currency`."""
    rows = [row for row in _world().values() if row["currency"]]
    return pd.DataFrame(rows).set_index("code")[["name", "code2", "currency"]]


def _spelling(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().replace("&", " and "))
    words = re.findall(r"\w+", re.sub("[\u0300-\u036f.'\u2019]", "", letters))
    return "".join("saint" if word == "st" else word for word in words if word != "the")


def find_country(word: str) -> str:
    """The three-letter code of a shipped country, from a code of two or three letters or an English name."""
    known = {
        _spelling(name): code
        for code, row in _world().items()
        for name in (code, row["code2"], row["name"], *row["other_names"].split(";"))
        if name
    }
    spelt, see = _spelling(tidy(word)), "python -m multisector economy --list"
    if code := known.get(spelt):
        if _world()[code]["currency"]:
            return code
        text = (
            f"{_world()[code]['name']} ({code}) is not among the shipped economies, which are listed by: "
            f"{see}. Make its economy from its own input-output table, without naming the country."
        )
        raise InputError(Problem("country", text))
    ours = [name for name, code in known.items() if _world()[code]["currency"]]
    begun = next((name for name in ours if len(spelt) > 3 and name.startswith(spelt)), None)
    match = nearest(spelt, known, 0.8) or begun or nearest(spelt, ours)
    hint = f'Did you mean "{_world()[known[match]]["name"]}"? ' if match else ""
    raise InputError(Problem("country", f'no country is called "{tidy(word)}". {hint}For the list: {see}'))


@cache
def _record(code: str) -> dict[str, Any]:
    with zipfile.ZipFile(DATA / ARCHIVE) as archive:
        return json.loads(archive.read(f"{code}.json"))


@cache
def _co2() -> tuple[pd.DataFrame, dict[str, Any]]:
    figures = pd.read_csv(DATA / "co2.csv.gz", index_col=["country", "industry"])
    return figures.sort_index(), json.loads((DATA / "co2_sources.json").read_text("utf-8"))


def _frame(code: str, name: str) -> pd.DataFrame:
    return pd.DataFrame(**_record(code)[name], dtype=float)


def by_industry(country: str) -> tuple[pd.DataFrame, dict[str, str]]:
    """The figures of 2022 for the OECD's 50 industries by code, and last for households; and their sources.

    Columns are named as the economy's symbols, and have its units. `CO2` is in kt, and its origins are
    shares of it. `home_use` is what is bought of the product within the country, imports included.
    """
    code = find_country(country)
    frame, sources = _frame(code, "industries"), dict(_record(code)["sources"])
    frame = frame.reindex([*frame.index, HOUSEHOLDS])
    figures, stated = _co2()
    frame = frame.join(figures.loc[code, ["CO2", *ORIGINS]])
    sources |= stated[code]
    return frame, sources


def totals(country: str) -> pd.DataFrame:
    """National totals by year, from the Penn World Table.

    `population` and `employment` are in thousands, `gdp` and `capital` in millions of the currency at each
    year's prices, and `real_gdp` at those of 2022. `exchange_rate` is the price of a US dollar.
    `CO2` is that of the territory in kt, from the Global Carbon Budget. What is not published is NaN.
    """
    return _frame(find_country(country), "totals")


def generation(country: str) -> pd.DataFrame:
    """Electricity in TWh, year by source."""
    return _frame(find_country(country), "generation")


def credits(country: str) -> str:
    """Whose figures the economy is computed from, and on what terms."""
    return _record(find_country(country))["credits"]


def _table(code: str) -> IOTable:
    record = _record(code)
    sectors = list(record["groups"])
    blocks = {
        name: pd.DataFrame(record["table"][name], list(rows or sectors), list(columns or sectors))
        for name, (rows, columns) in _AXES.items()
    }
    return IOTable(
        output=pd.Series(record["table"]["output"], sectors),
        **blocks,
        unit=f"million {_world()[code]['currency']}",
        year=YEAR,
        source=record["source"],
        codes={group: "+".join(members) for group, members in record["groups"].items()},
    )


def _grouped(frame: pd.DataFrame, groups: Mapping[str, Sequence[str]]) -> dict[str, Any]:
    """The figures of `by_industry` for groups of industries, by symbol."""
    member = np.array([frame.index.isin(part) for part in (*groups.values(), [HOUSEHOLDS])], dtype=float)
    frame = frame.fillna(0.0)
    values = {symbol: member[:-1] @ frame[symbol].to_numpy() for symbol in FACTORS}
    for symbol, weight in WEIGHTS.items():
        weights = member[:-1] * frame[weight].clip(lower=0).to_numpy()
        weights = np.where(weights.any(axis=1, keepdims=True), weights, member[:-1])
        values[symbol] = (weights @ frame[symbol].to_numpy() / weights.sum(axis=1)).round(2)
    emission = member @ frame["CO2"].to_numpy()
    values["emission"] = [emission]
    for origin in ORIGINS:
        part = member @ (frame["CO2"] * frame[origin]).to_numpy()
        values[origin] = [part / np.where(emission > 0, emission, 1)]
    return values


def shipped(country: str) -> Economy:
    """A country's economy in 2022, in the standard grouping."""
    code = find_country(country)
    record, table, name = _record(code), _table(code), _world()[code]["name"]
    frame, sources = by_industry(code)
    power = generation(code).loc[YEAR]
    power = power[power > 0]
    values = _grouped(frame, record["groups"]) | {
        "country": code,
        "exchange_rate": totals(code).loc[YEAR, "exchange_rate"],
        "role": [roles(STANDARD)[sector] for sector in table.sectors],
        "emission_unit": ["kt"],
        "generation": power.to_numpy(),
        "output": table.output.to_numpy(),
        "flows": table.flows.to_numpy(),
        "imported_flows": table.imported_flows.to_numpy(),
        "final_uses": table.final_uses.to_numpy(),
        "imported_final_uses": table.imported_final_uses.to_numpy(),
    }
    sources |= {"emission": sources["CO2"], "emission_unit": "data: thousands of tonnes"}
    found: Calibrated = {symbol: (value, sources[symbol]) for symbol, value in values.items()}
    groups = quintiles(code)
    outlook, dates = outlooks.outlook(code, YEAR, table.output.index.isin(["Agriculture", "Food"]))
    return Economy.create(
        table,
        found | groups | outlook,
        sets={
            "pollutants": ["CO2"],
            "power_sources": list(power.index),
            GROUPS: QUINTILES if groups else [],
            DATES: dates,
        },
        title=f"{name} in {YEAR}",
        description=record["description"],
        credits=lines(credits(code), CREDIT if groups else "", outlooks.CREDIT),
    )
