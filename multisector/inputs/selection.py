"""Which elements `[Chemicals, 2015:2020]` picks from an indexed parameter or variable."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from multisector.inputs.schema import YEARS
from multisector.support.labels import key, not_a_year, tidy, unknown, year_runs, year_span

if TYPE_CHECKING:
    from multisector.inputs.inputs import Inputs

EVERY = ("", "*", "all")


def select(inputs: Inputs, name: str, index: Sequence[str], labels: str, years: str = "") -> list[list[int]]:
    """The positions picked along each of the sets in `index`. Raises ValueError with the remedy.

    `labels` holds one label or `*` per set, separated by commas; what is left out at the end means all.
    The years may end `labels` or be given apart. The only member of an implied set may be left out.
    """
    needed = [s for s in index if not inputs.implies(s)]
    if len(needed) == len(index):
        return _select(inputs, name, index, labels, years)
    try:
        picked = iter(_select(inputs, name, needed, labels, years))
    except ValueError as error:
        try:
            return _select(inputs, name, index, labels, years)
        except ValueError:
            if any(key(labels.partition(",")[0]) == key(inputs.sets[s][0]) for s in index if s not in needed):
                raise
            raise error from None
    return [next(picked) if s in needed else [0] for s in index]


def _select(inputs: Inputs, name: str, index: Sequence[str], labels: str, years: str) -> list[list[int]]:
    words = labels.split(",") if labels.strip() else []
    picked: list[list[int]] = []
    for set_name in index:
        if set_name == YEARS:
            text = years if key(years) not in EVERY or not words else words.pop(0)
            picked.append(_years(inputs, text))
        else:
            picked.append(_labels(inputs, set_name, words, before_years=YEARS in index))
    if words or (YEARS not in index and key(years) not in EVERY):
        nouns = ", ".join(inputs.schema.index_sets[s].noun for s in index)
        surplus = tidy(",".join(words) or years)
        form = f"{name}[{nouns}]" if index else f"{name}, without labels or years"
        raise ValueError(f'"{surplus}" is one index too many: the form is {form}.')
    return picked


def _labels(inputs: Inputs, set_name: str, words: list[str], before_years: bool) -> list[int]:
    """Take one label off the front of `words`; a label may itself hold commas."""
    members = inputs.sets[set_name]
    positions = {key(label).replace(", ", ","): n for n, label in enumerate(members)}
    for count in range(len(words), 0, -1):
        text = key(",".join(words[:count])).replace(", ", ",")
        for spelling in (text, text.strip("\"'")):
            if spelling in positions:
                del words[:count]
                return [positions[spelling]]
    if words and key(words[0]) in EVERY:
        del words[0]
    elif words and not (before_years and len(words) == 1 and year_span(words[0])):
        raise ValueError(inputs.not_a_member(set_name, words[0]))
    if not members:
        raise ValueError(f"the workbook has no {inputs.schema.index_sets[set_name].noun}. Add one first.")
    return list(range(len(members)))


def _years(inputs: Inputs, text: str) -> list[int]:
    if key(text) in EVERY:
        return list(range(len(inputs.years)))
    span = year_span(text)
    if span is None:
        raise ValueError(not_a_year(text, "* for all years"))
    picked = [n for n, year in enumerate(inputs.years) if year in span]
    if not picked:
        raise ValueError(f"{tidy(text)} is not among the years. Choose from {year_runs(inputs.years)}.")
    return picked


def choose(noun: str, word: object, known: Sequence[str]) -> str:
    """The member of `known` that `word` spells. Raises ValueError with the remedy."""
    for choice in known:
        if key(choice) == key(word):
            return choice
    raise ValueError(unknown(noun, word, known))
