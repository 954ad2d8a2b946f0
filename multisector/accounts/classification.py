"""What sectors do, as far as their NACE, ISIC or CPA codes say."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

MINING = ("fuel mining", "other mining")
MANUFACTURING = ("refining", "vehicles", "other manufacturing")
UTILITIES = ("electricity", "gas", "water")
GOODS = ("agriculture", *MINING, *MANUFACTURING)
SERVICES = ("trade", "transport", "real estate", "public administration", "other services")
ACTIVITIES = (*GOODS, *UTILITIES, "construction", *SERVICES)

MOST_UNREAD = 0.1
"""With a larger share of codes that it lacks, a classification is not the table's."""
MOST_BELIED = 0.1
"""Nor is it if a larger share of the names that tell an activity have the code of another."""
POWER_WEIGHT = 5
"""Codes count equally, and so do the divisions within one, but power supply outweighs water and waste."""

_PREFIX = re.compile(r"^(?:(?:CPA|NACE|ISIC|SNI|DOM|TTL)[_ ]?)+")
_NUMBER = re.compile(r"([A-Z]?)[A-N]?(\d+(?:\.\d+)*)(?:[A-Z]|OTHER|[A-Z]X\w+)?")
_TO = re.compile(r"\s*[-\u2013]\s*|(?<=\d)[T_](?=[A-Z]?\d)|(?<=^[A-Z])T(?=[A-Z]\d*$)")

# Stems of words that tell what a sector does, with its sections in Rev. 2 and in Rev. 1 of NACE.
_TELLING = (
    (
        "A",
        "AB",
        "agri|agro|farm(s|ing)|crop|forest|fish|landw|landb|jordb|skog|silvi|sylvi|pesca|peche|fisch",
    ),
    ("B", "C", "mining|miner[ai]|quarr|extract|estratt|bergbau|delfstof|utvinning|coal|ores|crude"),
    (
        "C",
        "D",
        "manufact|fabri|herstell|tillverk|vervaard|industri|products|produits|productos|prodotti|produtos"
        "|equip|machin|maquin|textil|chemi|metal|food|aliment|material|instrument|repair|repara",
    ),
    (
        "DE",
        "EO",
        "electricity|electricite|electricidad|elettrica|eletricidade|energ|utilit|water|wasser|agua",
    ),
    ("F", "F", "construc|costruz|bau(gewerbe|arbeiten)?$|bouw|bygg"),
    ("G", "G", "trade|wholesale|retail|comerc|commerce|commercio|(gross|einzel|groot|detail|parti)?handel"),
    ("H", "I", "transport|trasport|verkehr|vervoer|postal|warehous"),
    ("I", "H", "accommod|hotel|restaura|alojam|heberg|alloggio|gastgew|horeca|hosteler"),
    ("K", "J", "financ|finanz|finans|insur|seguro|assur|assicur|versich|verzeker|bank"),
    ("L", "K", "estate|dwelling|inmobil|imobil|immobil|grundstuck|onroerend|fastighet"),
    ("O", "L", "defen[cs]|defesa|difesa|government|verwaltung|bestuur|forvaltning"),
    ("P", "M", "educa|ensei|ensenanza|istruz|unterricht|onderwijs|utbildning|undervisning"),
    ("Q", "N", "health|salud|saude|sante|sanit[ae]|gesundheit|gezondheid|hospital"),
)
_MAKING = 2
"""The words for manufacturing are also said of other things, and so belie no code."""
_FIRST_TO_DIFFER = 4
"""Nearly all classifications begin alike, and part ways from construction on."""


def _numbers(text: str) -> list[int]:
    spans = (word.split("-") for word in text.split())
    return [n for span in spans for n in range(int(span[0]), int(span[-1]) + 1)]


@dataclass(frozen=True)
class Scheme:
    """A classification: by division its section's letter and its activity."""

    name: str
    section: Mapping[int, str]
    activity: Mapping[int, str]

    @classmethod
    def of(cls, name: str, sections: str, activities: str) -> Scheme:
        """`activities` holds the divisions of each of `ACTIVITIES`, bar the last, which has the rest."""
        section = {n: chr(ord("A") + i) for i, text in enumerate(sections.split(",")) for n in _numbers(text)}
        named = zip(ACTIVITIES[:-1], activities.split(","), strict=True)
        activity = dict.fromkeys(section, ACTIVITIES[-1]) | {n: a for a, t in named for n in _numbers(t)}
        return cls(name, section, activity)

    def divisions(self, code: str) -> list[int]:
        """The two-digit divisions that a code touches; none if it is not of this classification."""
        found: list[int] = []
        for part in re.split(r"\s*[&,;/]\s*|(?<=[A-Z])_|_(?=[A-Z]$)", code):
            texts = _TO.split(part)
            if len(texts) == 2 and re.search(r"\d\.?\d\.?\d", texts[0]) and re.fullmatch(r"\d", texts[1]):
                texts.pop()  # C102_3 stays within a division
            ends = [self._single(text) for text in texts]
            if not all(ends) or ends[-1][-1] < ends[0][0]:
                return []
            found += [n for n in self.section if ends[0][0] <= n <= ends[-1][-1]]
        return list(dict.fromkeys(found))

    def _single(self, text: str) -> list[int]:
        if match := _NUMBER.fullmatch(text):
            division = int(match[2].split(".")[0][:2])
            return [division] if division in self.section and match[1] in ("", self.section[division]) else []
        return [n for n, letter in self.section.items() if letter == text]

    def shares(self, codes: Sequence[str]) -> dict[str, float]:
        """How a sector with these codes divides over the activities; not at all if a code is unknown."""
        weights = dict.fromkeys(ACTIVITIES, 0.0)
        for code in codes:
            if not (divisions := self.divisions(code)):
                return {}
            for n in divisions:
                gas = self.activity[n] == "electricity" and re.match(rf"[A-Z]?{n}\.?[23]", code)
                activity = "gas" if gas else self.activity[n]
                weights[activity] += (POWER_WEIGHT if activity == "electricity" else 1) / len(divisions)
        return {activity: weight / sum(weights.values()) for activity, weight in weights.items()}


SCHEMES = (
    Scheme.of(
        "NACE Rev. 2 / ISIC Rev. 4",
        "1-3,5-9,10-33,35,36-39,41-43,45-47,49-53,55-56,58-63,64-66,68,69-75,77-82,84,85,86-88,90-93,94-96,"
        "97-98,99",
        "1-3,5-6,7-9,19,29-30,10-18 20-28 31-33,35,,36-39,41-43,45-47,49-51,68,84",
    ),
    Scheme.of(
        "NACE Rev. 1 / ISIC Rev. 3",
        "1-2,5,10-14,15-37,40-41,45,50-52,55,60-64,65-67,70-74,75,80,85,90-93,95-97,99",
        "1-2 5,10-12,13-14,23,34-35,15-22 24-33 36-37,40,,41,45,50-52,60-62,70,75",
    ),
)


@dataclass(frozen=True)
class Activities:
    """The `shares` of `ACTIVITIES` in each sector. A sector whose codes could not be read has none."""

    scheme: str
    shares: pd.DataFrame
    output: pd.Series
    unread: list[str]

    def mostly(self, *activities: str) -> pd.Series:
        """By sector: are these more than half of what it does?"""
        return self.shares[list(activities)].sum(axis="columns") > 0.5 + 1e-9

    def largest(self, activity: str, within: Sequence[str]) -> pd.Series:
        """True for the one sector with most output of `activity`, if it is mostly `within` those."""
        amount = self.shares[activity] * self.output
        return (amount.index == amount.idxmax()) & (amount > 0) & self.mostly(*within)

    def label(self, otherwise: str, **labels: pd.Series) -> pd.Series:
        """By sector, the first of `labels` that is true."""
        found = pd.Series(otherwise, self.shares.index, dtype=object)
        for label, where in reversed(labels.items()):
            found[where] = label
        return found


def classify(codes: Mapping[str, str], output: pd.Series) -> Activities | None:
    """The activities of the sectors in `output`. A group of sectors has their codes, joined by "+".

    None unless just one classification fits the codes best, and the sectors' names bear it out: row
    numbers fit none, A to F fit both, and F is wholesale trade in Australia.
    """
    members = _plain([str(codes.get(sector) or "").split("+") for sector in output.index])
    every = [code for group in members for code in group]
    misses = [sum(not scheme.divisions(code) for code in every) for scheme in SCHEMES]
    least = min(misses)
    serial = {code.lstrip("0") for code in every} == {str(n + 1) for n in range(len(every))}
    if serial or misses.count(least) > 1 or least > MOST_UNREAD * len(every):
        return None
    scheme = SCHEMES[misses.index(least)]
    if not _is_borne_out(scheme, [str(name) for name in output.index], members):
        return None
    shares = pd.DataFrame([scheme.shares(group) for group in members], output.index, list(ACTIVITIES), float)
    unread, shares = list(shares.index[shares.isna().any(axis="columns")]), shares.fillna(0.0)
    if not (shares[list(GOODS)].any(axis=None) and shares[list(SERVICES)].any(axis=None)):
        return None
    return Activities(scheme.name, shares, output, unread)


def _is_borne_out(scheme: Scheme, names: Sequence[str], members: Sequence[Sequence[str]]) -> bool:
    """Codes such as C10 speak for themselves, unless the names belie them. Bare ones need the names."""
    agreeing, belying, confirmed = 0, 0, False
    for name, group in zip(names, members, strict=True):
        sections = {scheme.section[n] for code in group for n in scheme.divisions(code)}
        words = re.findall(
            r"[a-z]+", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
        )
        told = [n for n, line in enumerate(_TELLING) if any(re.match(line[2], word) for word in words)]
        if told and sections and len(group) == 1:  # The name of a group is the user's, and may be loose.
            fitting = [n for n in told if sections & set(_TELLING[n][SCHEMES.index(scheme)])]
            agreeing += bool(fitting)
            belying += not fitting and told != [_MAKING]
            confirmed |= max(fitting, default=0) >= _FIRST_TO_DIFFER
    every = [code for group in members for code in group]
    if not any(re.search(r"\d", code) for code in every):
        return confirmed and not belying
    if belying > MOST_BELIED * (agreeing + belying):
        return False
    lettered = sum(bool(re.match(r"[A-Z]+\d", code) and scheme.divisions(code)) for code in every)
    spans = any(not code.isdigit() for code in every) and all(map(scheme.divisions, every))
    return confirmed or spans or 3 * lettered > len(every)


def _plain(members: Sequence[Sequence[str]]) -> list[list[str]]:
    """Without prefixes, such as CPA_ or the letter that the OECD puts before every code."""
    plain = [[_PREFIX.sub("", code.strip().upper()) for code in group] for group in members]
    every = [code for group in plain for code in group]
    if len({code[:1] for code in every}) == 1 and all(re.match(r"[A-Z]_?\w", code) for code in every):
        return [[code[1:].lstrip("_") for code in group] for group in plain]
    return plain
