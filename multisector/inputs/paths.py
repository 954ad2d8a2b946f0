"""Values by year, typed in one piece: `path(2025:50,2035:150)` and `grow(0.02)`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from multisector.support.labels import tidy, year_runs
from multisector.support.numbers import parse_number, show

_OPENING = re.compile(r"'?(path|grow) ?\(", re.IGNORECASE)
_POINT = re.compile(r" ?(\d{1,4}) ?: ?([^:]*[^: ]) ?", re.ASCII)
_EITHER = re.compile(r"([+-]?[1-9]\d{0,2})([.,])(\d{3})", re.ASCII)
_FORMS = {
    "path": "Write path(2025:50,2035:150) or, with decimal commas, path(2025:0,5; 2035:1,5).",
    "grow": "Write grow(0.02) or grow(2%).",
}


@dataclass(frozen=True)
class YearPath:
    """Linear between its points, and level after the last. It says nothing of the years before the first."""

    years: tuple[int, ...]
    values: tuple[float, ...]

    @property
    def last(self) -> float:
        """What a static model takes."""
        return self.values[-1]

    def over(self, years: Sequence[int]) -> NDArray[np.float64]:
        """Its value in each of the years; NaN before its first."""
        return np.asarray(np.interp(years, self.years, self.values, left=np.nan))

    def check_within(self, years: Sequence[int], base_year: int | None = None) -> None:
        """Raise ValueError, with the remedy, for a point outside the years. It may start in the base year."""
        first, last = min(years[0], base_year or years[0]), years[-1]
        outside = [year for year in self.years if not first <= year <= last]
        if not outside:
            return
        edge, verb = (first, "Start") if outside[0] < first else (last, "End")
        remedy = f"Use years from {first} to {last}."
        if self.years[0] <= edge <= self.years[-1]:
            remedy = f"{verb} it with {edge}:{show(self.over([edge]).item())}, which is on the same line."
        raise ValueError(
            f"the path has {year_runs(outside)}, outside the horizon {year_runs(years)}. {remedy}"
        )

    def __str__(self) -> str:
        points = zip(self.years, self.values, strict=True)
        return f"path({','.join(f'{year}:{value:.15g}' for year, value in points)})"


@dataclass(frozen=True)
class Growth:
    """The same rate of growth every year."""

    rate: float

    def factors(self, count: int) -> NDArray[np.float64]:
        """After one year, two, and so on."""
        return (1 + self.rate) ** np.arange(1.0, count + 1)

    def __str__(self) -> str:
        return f"grow({self.rate:.15g})"


def is_by_year(value: object) -> bool:
    """Whether a cell or a text was meant as `path(...)` or `grow(...)`, rightly written or not."""
    return isinstance(value, str) and "(" in value and bool(_OPENING.match(tidy(value)))


def parse_by_year(text: str, *, in_per_cent: bool = False) -> YearPath | Growth:
    """Read a text of which `is_by_year` holds. Raises ValueError with the remedy.

    `3%` in a path is 0.03, or 3 for a figure that is itself `in_per_cent`.
    """
    name, _, rest = tidy(text).lower().removeprefix("'").partition("(")
    name = name.strip()
    if not rest.endswith(")") or not rest[:-1].strip() or re.search(r"[()]", rest[:-1]):
        raise ValueError(f'"{tidy(text)}" is not understood. {_FORMS[name]}')
    body = rest[:-1]
    return _growth(body) if name == "grow" else _path(body, in_per_cent)


def number_or_path(text: str, *, in_per_cent: bool = False) -> float | YearPath:
    """The value of an option that takes either, such as a price. Raises ValueError with the remedy."""
    if not is_by_year(text):
        return parse_number(text, point_is_decimal=True, in_per_cent=in_per_cent)
    value = parse_by_year(text, in_per_cent=in_per_cent)
    if isinstance(value, Growth):
        raise ValueError(f"grow has no value to start from here. {_FORMS['path']}")
    return value


def _growth(body: str) -> Growth:
    if re.search("[:;]", body):
        raise ValueError(f"grow takes one rate, and its years are given apart. {_FORMS['grow']}")
    rate = _figure(body, "grow", point_is_decimal=True)
    if abs(rate) >= 1:
        remedy = f"For {show(rate)} per cent write grow({show(rate / 100)}) or grow({show(rate)}%)."
        remedy = "Keep it between -100% and 100%." if "%" in body or abs(rate) >= 100 else remedy
        raise ValueError(f"grow({body.strip()}) is {show(100 * rate)} per cent a year. {remedy}")
    return Growth(rate)


def _path(body: str, in_per_cent: bool) -> YearPath:
    # A comma is a decimal sign only among semicolons, or path(2025:50,2035) would be 50.2035.
    continental = ";" in body
    years, values = [], []
    for part in body.rstrip(";, ").split(";" if continental else ","):
        if not (point := _POINT.fullmatch(part)):
            raise ValueError(f'"{part.strip()}" in the path is not a year with its value. {_FORMS["path"]}')
        years.append(int(point[1]))
        values.append(_figure(point[2], "path", point_is_decimal=not continental, in_per_cent=in_per_cent))
    for earlier, later in pairwise(years):
        if later == earlier:
            raise ValueError(
                f"the path has {later} twice. For a jump, give two years that follow each other."
            )
        if later < earlier:
            raise ValueError(f"the path has {later} after {earlier}. Put its years in rising order.")
    return YearPath(tuple(years), tuple(values))


def _figure(text: str, name: str, *, point_is_decimal: bool, in_per_cent: bool = False) -> float:
    try:
        return parse_number(text, point_is_decimal=point_is_decimal, in_per_cent=in_per_cent)
    except ValueError:
        if either := _EITHER.fullmatch(text.strip(" %")):
            whole, fraction = either[1] + either[3], f"{either[0]}0"
            fault = f'"{either[0]}" could mean {whole} or {either[1]}.{either[3]}.'
            raise ValueError(f"{fault} Write {whole} or {fraction}.") from None
        raise ValueError(f'"{text.strip()}" is not a number. {_FORMS[name]}') from None
