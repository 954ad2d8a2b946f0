"""Labels as people type them: matching, suggestions and short descriptions."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import groupby

Label = str | int
SPAN_AS_TIME = "Excel has turned this span of years into a time. Type it with a dash: 2015-2020."

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\u202a\u202b\u202c\u202d\u202e"))
_JOINERS = dict.fromkeys(map(ord, "\u200c\u200d"))
"""Invisible too, but part of the spelling in some scripts."""
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_YEARS = re.compile(r"(\d{1,4})(?:[.,]0+)?(?:\s*(?::|-|\u2013|\.\.|to)\s*(\d{1,4}))?", re.ASCII)


def tidy(value: object) -> str:
    """A cell as label text: the user's spelling, without stray or invisible spaces."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return " ".join(str("" if value is None else value).translate(_INVISIBLE).split())


def printable(text: str) -> str:
    """Text with the replacement sign for each control character, which XML does not allow."""
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)


@lru_cache(maxsize=8192, typed=True)
def key(value: object) -> str:
    """What two spellings of one label share, whatever their case, spacing and Unicode form."""
    text = tidy(tidy(value).translate(_JOINERS))
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", text).casefold())


def positions(labels: Sequence[Label]) -> dict[str, int]:
    """Each label's position by its key. Excel makes 1 of 01, so 1 finds 01 unless it could be another."""
    numbers: dict[str, list[int]] = {}
    for n, label in enumerate(labels):
        if re.fullmatch(r"0\d{1,14}", key(label), re.ASCII):
            numbers.setdefault(str(int(key(label))), []).append(n)
    shortened = {number: found[0] for number, found in numbers.items() if len(found) == 1}
    return shortened | {key(label): n for n, label in enumerate(labels)}


def nearest(word: object, known: Iterable[Label], cutoff: float = 0.6) -> str | None:
    """The known label that `word` most resembles, if any does."""
    by_key = {key(label): str(label) for label in known}
    match = difflib.get_close_matches(key(word), by_key, n=1, cutoff=cutoff)
    return by_key[match[0]] if match else None


def unknown(noun: str, word: object, known: Iterable[Label]) -> str:
    """The message for a name that is not among `known`, with a way out."""
    known = list(known)
    if match := nearest(word, known):
        remedy = f'Did you mean "{match}"?'
    else:
        remedy = f"Choose from: {listing(known, most=12)}." if known else "There are none."
    return f'no {noun} is called "{tidy(word)}". {remedy}'


def listing(items: Iterable[object], most: int = 6) -> str:
    """Items joined by commas, cut short after `most`."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def by_unit(units: Mapping[str, str]) -> str:
    """Labels gathered by their units: `SO2, NOx in tonnes; Energy in PJ`."""
    labels: dict[str, list[str]] = {}
    for label, unit in units.items():
        labels.setdefault(unit, []).append(label)
    return "; ".join(f"{', '.join(names)} in {unit}" for unit, names in labels.items())


def year_span(value: object) -> range | None:
    """The years meant by `2015` or `2015:2020`; None if the text is neither."""
    match = _YEARS.fullmatch(key(value))
    if not match or int(match[2] or match[1]) < int(match[1]):
        return None
    return range(int(match[1]), int(match[2] or match[1]) + 1)


def not_a_year(value: object, every: str) -> str:
    """The message for what `year_span` cannot read. `every` is how to say all years."""
    if re.fullmatch(r"[89]\d\.\d{3,}", tidy(value)):  # 2015 hours and 2020 minutes are 85.36 days
        return SPAN_AS_TIME
    return f'"{tidy(value)}" is not a year. Write 2015, 2015:2020 or {every}.'


def year_runs(years: Sequence[int]) -> str:
    """Years with runs joined: `2011-2014, 2017`."""
    runs = ([y for _, y in run] for _, run in groupby(enumerate(sorted(set(years))), lambda p: p[1] - p[0]))
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
