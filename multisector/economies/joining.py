"""Carry amounts from one list of industries to another, by their codes in NACE Rev. 2 or ISIC Rev. 4.

A code stands for a set of four-digit classes. Two lists cut those into the `pieces` that they share.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from multisector.accounts.classification import SCHEMES, _plain, classify
from multisector.accounts.iotable import IOTable
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

Classes = frozenset[int]
NACE = SCHEMES[0]
ROUNDING = 0.01
"""Parts may miss their aggregate by this share of it, or by the rounding of their last digits."""
HOW_TO_CODE = (
    "Type each sector's code in NACE Rev. 2 or ISIC Rev. 4, such as C19 or C10-C12, in the column code of "
    "the economy workbook's sheet Sectors, and give that workbook in place of the table."
)

_EVERY = frozenset(n * 100 + k for n in NACE.section for k in range(60 if n == 24 else 100))
_NO_OUTPUT = frozenset(range(9900, 10000))  # embassies and international bodies
_STEEL = frozenset([*range(2400, 2440), 2451, 2452])
_OTHER_METALS = frozenset(range(2400, 2460)) - _STEEL
_IMPUTED_RENTS = frozenset(range(6890, 6900))
_SPECIAL = {
    "TOTAL|_T": _EVERY,
    "[CD]?(24A|241_2431)": _STEEL,
    "[CD]?(24B|242_2432)": _OTHER_METALS,
    "[LD]?68A": _IMPUTED_RENTS,
    r"[LD]?68B(X\w+)?|LXL68A": frozenset(range(6800, 6900)) - _IMPUTED_RENTS,
}
_END = r"[A-U]?\d[\d.]*|[A-U]"
_SPAN = re.compile(rf"({_END})(?:(?:[-\u2013T]|(?<=\d)_(?=\d))({_END}))?(?:(?<=\d)(?:[A-Z]|OTHER))?")


@cache
def classes(code: str) -> Classes:
    """What a code covers; nothing if it is not understood. Several codes are joined by "+"."""
    code = code.upper().replace(" ", "").removeprefix("CPA_")
    for pattern, found in _SPECIAL.items():
        if re.fullmatch(pattern, code):
            return found
    for mark in (r"[+&,;/]", r"_(?=[A-Z])"):
        if len(parts := re.split(mark, code)) > 1:
            return frozenset().union(*map(classes, parts)) if all(map(classes, parts)) else frozenset()
    whole, _, but = code.partition("X")
    if but:
        return classes(whole) - classes(but) if classes(but) else frozenset()
    if not (match := _SPAN.fullmatch(code)):
        return frozenset()
    first, last = (text.replace(".", "") for text in (match[1], match[2] or match[1]))
    if len(last) == 1 and last.isdigit() and len(first.lstrip("ABCDEFGHIJKLMNOPQRSTU")) > 2:
        last = first[:-1] + last  # C102_3
    low, high = _ends(first), _ends(last)
    return _EVERY.intersection(range(low[0], high[1] + 1)) if low and high else frozenset()


def _ends(text: str) -> tuple[int, int] | None:
    letter, digits = (text[0], text[1:]) if text[0].isalpha() else ("", text)
    if not digits:
        divisions = [n for n, section in NACE.section.items() if section == letter]
        return divisions[0] * 100, divisions[-1] * 100 + 99
    digits = digits.zfill(2)[:4]
    if int(digits[:2]) not in NACE.section or letter not in ("", "D", NACE.section[int(digits[:2])]):
        return None  # The OECD used to put D before every code.
    low = int(digits.ljust(4, "0"))
    return low - 10 * (digits[2:] == "1"), int(digits.ljust(4, "9"))


def sector_classes(table: IOTable) -> dict[str, Classes]:
    """What each sector covers. Raises ValueError, with the reason, if the codes do not tell."""
    found = classify(table.codes, table.output)
    if found is None or found.scheme != NACE.name:
        raise ValueError(
            f"the sectors' codes {'follow ' + found.scheme if found else 'are not NACE or ISIC'}"
        )
    members = _plain([table.codes.get(sector, "").split("+") for sector in table.sectors])
    covered = {sector: classes("+".join(codes)) for sector, codes in zip(table.sectors, members, strict=True)}
    if unread := [sector for sector, own in covered.items() if not own and table.output[sector] > 0]:
        raise ValueError(f"the codes of {listing(unread)} are not understood")
    return covered


@dataclass
class Joined:
    """Amounts by sector, and what it took to get them."""

    values: pd.Series
    missing: pd.Series
    """By sector, the share of it for which there was no figure."""
    split: list[str] = field(default_factory=list)
    remainders: list[str] = field(default_factory=list)
    """Aggregates that were used less their known parts."""
    left_over: dict[str, float] = field(default_factory=dict)
    unlike: list[str] = field(default_factory=list)
    """Aggregates that their parts do not add up to."""


def join(
    amounts: Mapping[str, float],
    sectors: Mapping[str, Classes],
    weights: list[pd.Series],
    *,
    finer: Mapping[str, float] | None = None,
    place: str = "",
) -> Joined:
    """Amounts by code as amounts by sector. An aggregate counts only for what its parts leave of it.

    An amount that spans sectors is split by the first of the `weights` that is not 0 for them all. `finer`
    has amounts by code that tell how a sector divides within itself. Raises InputError.
    """
    finer = finer or {}
    lists = tuple(sectors.values()), tuple(map(classes, amounts)), tuple(map(classes, finer))
    (ours, theirs, fine), pieces = _pieces(lists)
    size = np.array([len(piece) for piece in pieces], dtype=float)
    if finer:
        size = np.array(list(finer.values())).clip(min=0) @ _shares(fine, size) + 1e-12 * size
    within = _shares(ours, size)
    keys = [within * weight[list(sectors)].to_numpy().clip(min=0)[:, None] for weight in weights]
    result = Joined(*(pd.Series(0.0, list(sectors)) for _ in range(2)))
    known = np.zeros(len(pieces), dtype=bool)
    for code, (where, amount) in _without_overlap(amounts, theirs, result, place).items():
        known |= where
        key = next((k for key in keys if (k := key[:, where].sum(axis=1)).any()), None)
        if key is not None:
            result.values += amount * key / key.sum()
            result.split += [code] if amount and (key > 1e-9 * key.sum()).sum() > 1 else []
        elif amount:
            result.left_over[code] = amount
    # A division that is given in two or more groups is taken to be whole: few have all ten.
    groups = Counter(min(own) // 100 for own in lists[1] if 0 < len(own) < 100)
    void = [all(c in _NO_OUTPUT or groups[c // 100] > 1 for c in piece) for piece in pieces]
    result.missing += within[:, ~known & ~np.array(void)].sum(axis=1)
    return result


@lru_cache(maxsize=8)
def _pieces(lists: tuple[tuple[Classes, ...], ...]) -> tuple[list[Any], list[list[int]]]:
    """For each list, which of the pieces each of its members covers; and the classes of each piece."""
    members = [own for some in lists for own in some]
    owners: dict[int, list[int]] = {c: [] for c in _EVERY}
    for n, own in enumerate(members):
        for c in own:
            owners[c].append(n)
    alike: dict[tuple[int, ...], list[int]] = {}
    for c in sorted(owners):
        alike.setdefault((c // 100, *owners[c]), []).append(c)
    pieces = list(alike.values())
    covers = np.array([[piece[0] in own for piece in pieces] for own in members])
    return np.split(covers, np.cumsum([len(some) for some in lists[:-1]])), pieces


def _shares(covers: Any, size: Any) -> Any:
    parts = covers * size
    return parts / np.maximum(parts.sum(axis=1, keepdims=True), 1e-300)


def _without_overlap(
    amounts: Mapping[str, float], covers: Any, result: Joined, place: str
) -> dict[str, tuple[Any, float]]:
    """By code, from the narrowest: the pieces that no earlier code has told, and their amount."""
    told: dict[str, tuple[Any, float]] = {}
    dust = 1e-4 * max(amounts.values(), default=0)
    last_digit = next(
        (x for x in (1, 0.1) if all(abs(a / x - round(a / x)) < 1e-6 for a in amounts.values())), 0
    )
    for code, where in sorted(zip(amounts, covers, strict=True), key=lambda pair: len(classes(pair[0]))):
        inner = {other: part for other, part in told.items() if (part[0] & where).any()}
        if not where.any():
            result.left_over[code] = amounts[code]
        if not where.any() or any((part & ~where).any() for part, _ in inner.values()):
            continue  # It cuts across another aggregate.
        rest = where & ~np.any([part for part, _ in inner.values()], axis=0) if inner else where
        amount = amounts[code] - sum(value for _, value in inner.values())
        is_rounding = abs(amount) <= max(ROUNDING * amounts[code] + dust, last_digit * len(inner) ** 0.5)
        if amount < 0 and not is_rounding:
            fault = f"{code} is {show(amounts[code])}, but its parts {listing(inner)} add up to"
            raise InputError(Problem(place, f"{fault} {show(amounts[code] - amount)}. Correct one of them."))
        if rest.any():
            told[code] = rest, max(amount, 0.0)
            result.remainders += [code] if inner and amount > dust else []
        elif not is_rounding:
            result.unlike.append(f"{code} is {show(amount)} above its parts")
    return told
