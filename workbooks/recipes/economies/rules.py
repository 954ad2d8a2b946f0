"""The rules by which employment, labour income, capital and investment are estimated by industry.

A pattern is learnt from the countries that publish the figure, but never from the one that it is used for.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pandas as pd

from multisector.accounts.classification import SCHEMES
from multisector.accounts.iotable import IOTable
from multisector.economies.shipped import YEAR, countries
from workbooks.recipes.economies import published, tables
from workbooks.recipes.economies.published import KLEMS, Known

FARMING = ["A01", "A02", "A03"]
FLEETS = ["H50", "H51"]
"""Published with land transport, whose many self-employed drivers they do not share."""
TOKEN = 0.001
"""The least share of output that stands in for a compensation or a depreciation that the table lacks."""
VARIABLES = {"capital": "K_GFCF", "investment": "I_GFCF"}


@cache
def _divisions(code: str) -> frozenset[int]:
    return frozenset(SCHEMES[0].divisions("A-U" if code == "TOTAL" else code)) - {99}


def members(code: str, industries: pd.Index) -> list[str]:
    """The industries that make up a publisher's row; none if it cuts through one."""
    span = frozenset() if code == "L68A" else _divisions(code)  # Owners' dwellings are a part of L.
    inside = [industry for industry in industries if _divisions(industry) <= span]
    return inside if frozenset().union(*map(_divisions, inside)) == span else []


def blocks(figures: pd.Series, industries: pd.Index) -> list[tuple[list[str], float]]:
    """The finest sets of industries whose figure is known. An aggregate gives what its parts leave."""
    rows = sorted(((members(code, industries), x) for code, x in figures.items()), key=lambda r: len(r[0]))
    found: list[tuple[list[str], float]] = []
    for inside, figure in rows:
        parts = [(part, x) for part, x in found if set(part) & set(inside)]
        taken = {industry for part, _ in parts for industry in part}
        if taken < set(inside):
            found.append(([i for i in inside if i not in taken], figure - sum(x for _, x in parts)))
    return found


def scaled(weights: pd.Series, total: float) -> pd.Series:
    return weights * (total / weights.sum())


def fitted(weights: pd.Series, known: Known) -> pd.Series:
    """The known figures, shared out by `weights` within each block.

    A block that is published as 0 although it has output keeps its weight, and one without output gets 0.
    """
    found = scaled(weights, known.figures["TOTAL"])
    for inside, figure in blocks(known.figures, weights.index):
        if figure > 1e-6 * known.figures["TOTAL"] and weights[inside].sum() > 0:
            found[inside] = scaled(weights[inside], figure)
    return scaled(found, known.figures["TOTAL"])


def spread(rates: pd.Series, industries: pd.Index) -> pd.Series:
    """For each industry, the rate of the row that it is in."""
    by_industry = {i: rate for code, rate in rates.items() for i in members(code, industries)}
    return pd.Series(by_industry, dtype=float).reindex(industries)


def _pattern(pairs: list[tuple[pd.Series, pd.Series]]) -> pd.Series:
    """By industry, the median over countries of its share in the first figure over that in the second."""
    return pd.concat([scaled(x, 1) / scaled(base, 1) for x, base in pairs], axis=1).median(axis=1)


@dataclass(frozen=True)
class Rules:
    """Each method takes a country's code, and gives figures by industry. Callers must not change them."""

    data: Path

    def total(self, country: str, name: str) -> float:
        return float(published.totals(self.data, country).loc[YEAR, name])

    def table(self, country: str) -> IOTable:
        return tables.national(self.data, country, self.total(country, "exchange_rate"))

    @cache  # noqa: B019
    def accounts(self, country: str) -> pd.DataFrame:
        return tables.accounts(self.table(country))

    @cache  # noqa: B019
    def _usual(self, symbol: str) -> pd.Series:
        shares = [self.accounts(c)[symbol] / self.accounts(c)["output"] for c in countries().index]
        return pd.concat(shares, axis=1).median(axis=1).clip(lower=TOKEN)

    def lacking(self, country: str, symbol: str) -> pd.Series:
        """True where an industry has output, but the table gives it none of this cost."""
        return (self.accounts(country)["output"] > 0) & (self.accounts(country)[symbol] <= 0)

    @cache  # noqa: B019
    def depreciation(self, country: str) -> pd.Series:
        """The table's, and where it has none the median share of output in all the countries."""
        own = self.accounts(country)
        usual = self._usual("depreciation") * own["output"]
        return own["depreciation"].mask(self.lacking(country, "depreciation"), usual) * (own["output"] > 0)

    @cache  # noqa: B019
    def _mixed_share(self, country: str) -> pd.Series:
        """The share of the gross surplus that rewards the labour of the self-employed."""
        pay, labour, added = (published.older(self.data, country, v).figures for v in ("COMP", "LAB", "VA"))
        shares = ((labour - pay) / (added - pay)).drop("TOTAL").clip(0, 1)
        return spread(shares, self.accounts(country).index)

    def penn_gap(self, country: str) -> float:
        """What the Penn World Table's labour share gives beyond compensation. NaN if it has none."""
        own = self.accounts(country).sum()
        return float(self.total(country, "labour_share") * own["value_added"] - own["compensation"])

    @cache  # noqa: B019
    def labour_income(self, country: str, own_figures: bool = True) -> pd.Series:
        own = self.accounts(country)
        pay, surplus = own["compensation"].clip(lower=0), own["surplus"].clip(lower=0)
        shares = pd.concat([self._mixed_share(c) for c in KLEMS if c != country], axis=1).median(axis=1)
        shares[FLEETS] = 0.0
        room = (surplus - self.depreciation(country)).clip(upper=own["value_added"] - pay).clip(lower=0)
        mixed = (shares * surplus).clip(upper=room)
        if own_figures and (hours := published.unpaid_hours(self.data, country)):
            for code, ratio in hours.figures.items():
                inside = members(code, own.index)
                mixed[inside] = _filled(mixed[inside], ratio * pay[inside].sum(), room[inside])
        elif self.penn_gap(country) > mixed.sum():
            mixed = _filled(mixed, self.penn_gap(country), room)
        income = pay + mixed
        token = (TOKEN * own["output"]).clip(upper=own["value_added"].where(own["value_added"] > 0))
        return income.where(income > 0, token) * (own["output"] > 0)

    def _labour_base(self, country: str) -> pd.Series:
        """Shares in labour income, but for farming in value added: few farmers earn a wage."""
        added = self.accounts(country)["value_added"]
        base = scaled(self.labour_income(country, own_figures=False), 1)
        base[FARMING] = (added[FARMING] / added.sum()).where(added[FARMING] > 0, base[FARMING])
        return base

    def known_persons(self, country: str) -> Known | None:
        return (
            published.german(self.data, "EMP") if country == "DEU" else published.persons(self.data, country)
        )

    def carried_persons(self, country: str, known: Known) -> pd.Series:
        return fitted(self._labour_base(country), known)

    @cache  # noqa: B019
    def _european_persons(self) -> dict[str, tuple[pd.Series, pd.Series]]:
        known = [country for country in countries().index if self.known_persons(country)]
        return {country: (self.employment(country), self._labour_base(country)) for country in known}

    def estimated_persons(self, country: str) -> pd.Series:
        pattern = _pattern([pair for other, pair in self._european_persons().items() if other != country])
        return scaled(pattern * self._labour_base(country), self.total(country, "employment"))

    def employment(self, country: str) -> pd.Series:
        if not (known := self.known_persons(country)):
            return self.estimated_persons(country)
        carried = self.carried_persons(country, known)
        if recent := published.recent_persons(self.data, country):
            return fitted(carried, recent)
        return scaled(carried, self.total(country, "employment"))

    @cache  # noqa: B019
    def estimated_assets(self, country: str, symbol: str) -> pd.Series:
        """Shares in "capital" or "investment", from depreciation."""
        pairs = []
        for other in KLEMS:
            if other != country and (known := published.latest(self.data, other, VARIABLES[symbol])):
                worn = self.depreciation(other)
                pairs.append((fitted(worn, known), worn))
        return scaled(_pattern(pairs).fillna(1.0) * self.depreciation(country), 1)

    def assets(self, country: str, symbol: str, total: float) -> pd.Series:
        shares = self.estimated_assets(country, symbol)
        known = published.latest(self.data, country, VARIABLES[symbol])
        return scaled(fitted(shares, known) if known else shares, total)

    def investment(self, country: str) -> pd.Series:
        """No industry invests more than its output."""
        total = tables.fixed_investment(self.table(country))
        return _filled(self.assets(country, "investment", total), total, self.accounts(country)["output"])

    def own_capital(self, country: str) -> float | None:
        """The country's own stock, at the ratio to value added of its last year."""
        stock, added = (published.latest(self.data, country, variable) for variable in ("K_GFCF", "VA"))
        if not (stock and added):
            return None
        return stock.figures["TOTAL"] / added.figures["TOTAL"] * self.accounts(country)["value_added"].sum()


def _filled(weights: pd.Series, total: float, room: pd.Series) -> pd.Series:
    """`total` in proportion to `weights`, with what exceeds an industry's `room` going to the others."""
    full = weights < 0
    while weights[~full].sum() > 0:
        found = room.where(full, scaled(weights.mask(full, 0.0), total - room[full].sum()))
        if not (found > room).any():
            return found
        full |= found > room
    return room.where(full, 0.0)
