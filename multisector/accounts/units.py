"""The unit that titles and notes give: a multiple and a currency, read whole or not at all."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from multisector.accounts import money_words
from multisector.support.labels import listing

_TOKEN = re.compile(
    r"10\^\d+|\d+(?:[ ,.']\d{3}(?!\d))*(?:[.,]\d+)?s?|(?<![^\W\d])[A-Z]{1,3}\$|mil\.|[^\W\d_]+|[^\w\s.'\"]",
    re.IGNORECASE,
)
_BREAKS = frozenset(",;:()[]/|-=\u2013\u2014")
_NAMES = ("", "thousand", "million", "billion", "trillion")
_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074-\u2079"


class Unit(NamedTuple):
    """The `name`, such as `million EUR`, if it was found whole, and what the user must be told."""

    name: str | None
    note: str | None = None


class Money(NamedTuple):
    """A unit as so many `millions` of a `currency`. Either is None if the unit does not tell."""

    millions: float | None
    currency: str | None


class _Word(NamedTuple):
    """A `power` of ten, a `currency`, or neither. A `weak` one counts only beside the other kind."""

    text: str
    power: int | None = None
    currency: str | None = None
    weak: bool = False

    @property
    def belongs(self) -> bool:
        """Whether it may be part of the statement of a unit."""
        known = self.power is not None or self.currency is not None
        return known or self.text in _BREAKS or bool(money_words.FILLER.fullmatch(self.text.lower()))


@dataclass
class _Seen:
    """The units stated `whole`, the `powers` stated alone, and all `currencies`, some of them `bare`."""

    whole: set[tuple[int, str]] = field(default_factory=set)
    powers: set[int] = field(default_factory=set)
    currencies: set[str] = field(default_factory=set)
    bare: set[str] = field(default_factory=set)


def find_unit(titles: Sequence[str], *further: Iterable[str]) -> Unit:
    """The unit in the titles, or else in the first of the `further` groups of text that completes it."""
    powers, currencies, bare = _gathered(titles, further)
    if len(currencies) == 1 and len(powers) == 1:
        return Unit(f"{_multiple(*powers)} {min(currencies)}".strip())
    multiple = _multiple(*powers) if len(powers) == 1 else "million"
    remedy = f'--map "unit={multiple} {min(currencies) if len(currencies) == 1 else "EUR"}"'
    if len(currencies) == 1 and bare and not powers:
        name = min(currencies)
        return Unit(name, f"The titles name no multiple, so the unit is {name}. If not, add {remedy}.")
    parts = listing(f'"{part}"' for part in [*map(_multiple, sorted(powers)), *sorted(currencies)] if part)
    several = len(powers) > 1 or len(currencies) > 1
    said = f": the file speaks of {parts}" if several else f", only {parts}" if parts else ""
    return Unit(None, f"The unit was not found{said}. Give it, as in {remedy}.")


def money(unit: str) -> Money:
    """The size and the currency of a workbook's unit of money."""
    whole = find_unit([unit]).name
    if not (name := whole or find_unit([f"{unit} EUR"]).name):
        return Money(None, None)
    size, words = 1e-6, name.split()
    while words[0].isdigit() or words[0] in _NAMES:
        word = words.pop(0)
        size *= int(word) if word.isdigit() else 1000 ** _NAMES.index(word)
    code = " ".join(words)
    return Money(float(f"{size:.0e}"), code if whole and len(code) == 3 and code.isupper() else None)


def _gathered(titles: Sequence[str], further: Sequence[Iterable[str]]) -> tuple[set[int], set[str], set[str]]:
    """The multiples and currencies up to the group of text that has both, and the titles' bare currencies."""
    powers: set[int] = set()
    currencies: set[str] = set()
    bare: set[str] = set()
    for n, texts in enumerate((titles, *further)):
        seen = _seen(texts)
        powers |= {power for power, _ in seen.whole} or (set() if powers else seen.powers)
        currencies |= {currency for _, currency in seen.whole} or (set() if currencies else seen.currencies)
        bare |= set() if n else seen.bare
        if powers and currencies:
            break
    return powers, _resolved(currencies, titles), bare


def _multiple(power: int) -> str:
    thousands = min(power // 3, len(_NAMES) - 1)
    rest = power - 3 * thousands
    return f"{10**rest if rest else ''} {_NAMES[thousands]}".strip()


def _resolved(currencies: set[str], titles: Sequence[str]) -> set[str]:
    """With a code for a name such as `dollars`, if another mention or the country in the titles tells it."""
    text = _letters(" ".join(titles)).lower()
    found = set()
    for currency in currencies:
        family = money_words.FAMILIES.get(currency, {})
        named = {code for code, country in family.items() if re.search(country, text)}
        codes = currencies & family.keys() or named
        found.add(min(codes) if len(codes) == 1 else "dollars" if currency == "$" else currency)
    return found


def _letters(text: str) -> str:
    """Without accents, and with the signs that have several forms in one."""
    text = re.sub(f"10([{_SUPERSCRIPTS}]+)", r"10^\1", text).replace("\u2019", "'")
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return unicodedata.normalize("NFC", letters)


def _seen(texts: Iterable[str]) -> _Seen:
    seen = _Seen()
    for text in dict.fromkeys(texts):
        words = _words(text)
        for run in _split(words, lambda word: not word.belongs):
            currencies = {word.currency for word in run if word.currency}
            seen.currencies |= currencies
            seen.whole |= {(power, currency) for power in _powers(run) for currency in currencies}
        clauses = list(_split(words, lambda word: word.text in _BREAKS))
        for clause in clauses:
            if all(word.belongs for word in clause) and not money_words.NOT_MONEY.search(text.split(";")[0]):
                seen.powers |= _powers(clause)
        last = clauses[-1] if clauses and not clauses[-1][0].currency else words
        if all(word.belongs for word in last):
            seen.bare |= {word.currency for word in last if word.currency}
    return seen


def _split(words: Sequence[_Word], at: Callable[[_Word], bool]) -> Iterator[list[_Word]]:
    return (list(group) for is_cut, group in groupby(words, at) if not is_cut)


def _powers(words: Sequence[_Word]) -> set[int]:
    """A smaller multiple before a larger one multiplies it, as in `100 million` and `miles de millones`."""
    found: list[int] = []
    before = None
    for word in words:
        if word.power is not None and before is not None and before < word.power:
            found[-1] += word.power
        elif word.power is not None:
            found.append(word.power)
        if word.text.lower() not in ("of", "de", "di"):
            before = word.power
    return {power for power in found if power >= 3}


def _words(text: str) -> list[_Word]:
    text = _letters(text[:2000])
    for pattern, spelling in money_words.RESPELLINGS:
        text = pattern.sub(spelling, text)
    words = [word for token in _TOKEN.findall(text) for word in _meanings(token)]
    edge = _Word("?")
    neighbours = zip([edge, *words], words, [*words[1:], edge], strict=False)
    return [_beside(*three) for three in neighbours]


def _beside(before: _Word, word: _Word, after: _Word) -> _Word:
    """What a word means between its neighbours."""
    nothing = _Word(word.text if word.power is None else "?")
    if word.currency:
        counts = not word.weak or any(x.power and x.text != "mil." for x in (before, after))
        return word if counts or before.text.lower() in ("of", "de", "in") else nothing
    if word.power is None:
        return word
    is_amount = before.text[0].isdigit() and before.power is None
    if is_amount or money_words.NOT_MONEY.match(after.text):
        return nothing
    currencies = {x.currency for x in (before, after) if x.currency}
    if word.text.lower() in ("mil", "mil."):
        return _mil(word, after, currencies) or nothing
    if word.text == "M" and after.currency in ("$", "pesos"):  # a million in Canada, and a thousand in Chile
        return nothing
    return nothing if word.weak and not currencies else word


def _mil(word: _Word, after: _Word, currencies: set[str]) -> _Word | None:
    """The word "mil" is a thousand in Iberia, and a million elsewhere. None if it is neither."""
    if after.power == 6 or currencies & {"BRL", "pesos"} or (word.text, after.text) == ("mil", "euros"):
        return word._replace(power=3)
    return word if word.text[-1] == "." or "CZK" in currencies else None


@lru_cache(maxsize=4096)
def _meanings(token: str) -> tuple[_Word, ...]:
    low = token.lower()
    if low[0].isdigit():
        digits = re.sub(r"[ ,.'s]", "", low)
        if re.fullmatch(r"10\^\d\d?|10[369]", low):  # a raised 6 in a cell is read as a plain one
            return (_Word(token, int(low[2:].lstrip("^")), weak="^" not in low),)
        is_power = re.fullmatch(r"(10{0,2})?([ ,.']?000)*s?", low)
        return (_Word(token, digits.count("0") if is_power else None),)
    if token in money_words.CODES or (low.upper() in money_words.COMMON_CODES):
        return (_Word(token, currency=low.upper()),)
    if token in money_words.SHORT_SIGNS:
        return (_Word(token, currency=money_words.SHORT_SIGNS[token], weak=True),)
    for currency, pattern in money_words.CURRENCIES.items():
        if re.fullmatch(pattern, low):
            return (_Word(token, currency=currency, weak=bool(money_words.ALSO_WORDS.fullmatch(low))),)
    for power, pattern in money_words.MULTIPLES.items():
        if re.fullmatch(pattern, low):
            return (_Word(token, power, weak=low in ("k", "m", "b", "md", "mia", "bin", "ty")),)
    if joined := money_words.JOINED.fullmatch(token):
        parts = [{"t": "k"}.get(part.lower(), part) for part in joined.groups() if part]
        return tuple(word for part in parts for word in _meanings(part))
    return (_Word(token),)
