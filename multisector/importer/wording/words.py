"""What labels and titles say."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from multisector.importer.page import years_in
from multisector.importer.wording import vocabulary

_LETTERS = str.maketrans({"\u00f8": "o", "\u00e6": "ae", "\u0142": "l", "\u0111": "d", "\u0131": "i"})
_BREAK = re.compile(r"\u00ad ?|(?<=[^\W\d])[-\u2010] (?!(und|and|en|och|og|ja|oder) )(?=[^\W\dA-Z])")
# `plain` takes Korean syllables apart.
_PATTERNS = {
    column: [(role, re.compile(unicodedata.normalize("NFKD", pattern))) for role, pattern in listed]
    for column, listed in ((True, vocabulary.COLUMN_WORDS), (False, vocabulary.ROW_WORDS))
}


@lru_cache(maxsize=16384)
def plain(text: str) -> str:
    """Lower case, without accents or punctuation."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
        text = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|[£€$]", text.lower()))


def is_code(text: str) -> bool:
    """Whether a label is a code such as `C10T12`, `T-U` or `01.1`, and not a name."""
    if len(text) > 24 or re.search(r"[^\W\dA-Z_]{3}", text):
        return False
    return bool(re.search(r"[\d_]", text) or re.fullmatch(r"[A-Z]{1,2}([-+, ]+[A-Z])*", text))


@lru_cache(maxsize=16384)
def code_and_name(text: str) -> tuple[str, str]:
    """The parts of `D03: Fishing`, `03 Fishing` or `Fishing (03)`. Either may be empty."""
    if is_code(text) and (re.fullmatch(r"[A-Z]\d+OTHER", text) or not re.search(r"[A-Z]{5}", text)):
        return text, ""
    first = re.fullmatch(r"\[?(\S+?)[\]:.)]?(?: ?[-:\u2013])? (.+)", text)
    if first and (is_code(first[1]) or re.match(r"[A-Z_]+: ", text)):
        return first[1], first[2]
    last = re.fullmatch(r"(.+) [(\[](\S+)[)\]]", text)
    return (last[2], last[1]) if last and is_code(last[2]) else ("", text)


@lru_cache(maxsize=16384)
def keys(text: str) -> frozenset[str]:
    """What a sector's label in a row may share with its label in a column."""
    code, name = (plain(part) for part in code_and_name(text))
    code = re.sub(r"^((dom|imp|ttl|cpa|nace) ?)+|^d(?=\d\d)", "", code).lstrip("0")
    name = re.sub(r"^(domestic|imported|imports|dom|imp) ", "", name)
    return frozenset({code, name} - {""})


def _words(name: str) -> str:
    """Plain text without footnote marks, as in `Stocks2` or `Output (a)`."""
    return plain(re.sub(r"(?<=[^\W\d]{3})[\d\u00b9\u00b2\u00b3\u2074-\u2079]\b|[(\[]\w[)\]]| \w\)", "", name))


def role(labels: Sequence[str], *, column: bool) -> str | None:
    """What a row or column outside the sectors holds, if its labels tell."""
    return _role(tuple(labels), column=column)


@lru_cache(maxsize=16384)
def _role(labels: tuple[str, ...], *, column: bool) -> str | None:
    # "TOT" is only the name of a group of rows.
    name = " ".join(name for label in labels if (name := code_and_name(label)[1]) not in ("", "TOT"))
    text = _words(_BREAK.sub("", name))
    codes = [*_codes(labels), re.sub(r"(?<=npish)s| ?\d$", "", text)]
    if re.match(r"(of which|darunter|dont|waarvan|varav|di cui|de los cuales|w tym)\b", text):
        return "memo"
    listed = vocabulary.COLUMN_CODES if column else vocabulary.ROW_CODES
    coded = next((r for r, p in listed if r != "total" and any(re.fullmatch(p, c) for c in codes)), None)
    spellings = dict.fromkeys([text, _words(name), _words(re.sub(r"(?<=[^\W\d])-(?=[a-z])", "", name))])
    worded = next((r for r, p in _PATTERNS[column] if any(map(p.search, spellings))), None)
    if coded == "output" and worded == "compensation":  # Australia numbers its primary inputs from P1.
        return worded
    if coded == "consumption" and worded in ("households", "government"):
        return worded
    return coded or worded or ("total" if any(re.fullmatch(listed[0][1], c) for c in codes) else None)


def _codes(labels: tuple[str, ...]) -> list[str]:
    """The ways to read a line's labels as a code of the national accounts."""
    # "Exports (EU)" has no code.
    parts = [plain(part) for label in labels for part in (label, code_and_name(label)[0]) if part]
    codes = [" ".join(parts[:3:2]), *(re.sub(r"\b([pdbs]) (?=\d)", r"\1", p) for p in parts)]
    return codes + [f"p3 {c}" for c in codes if "p3" in codes and re.fullmatch(r"s1[345m]", c)]


def is_depreciation(labels: Iterable[str]) -> bool:
    """Whether a row holds the consumption of fixed capital, and nothing else."""
    text = " ".join(map(plain, labels))
    return bool(re.search(vocabulary.DEPRECIATION, text)) and not re.search(vocabulary.SURPLUS, text)


def is_subsidy(label: str) -> bool:
    """Whether a row holds subsidies alone, which lower costs however they are printed."""
    text = plain(label)
    return bool(re.search(vocabulary.SUBSIDY, text)) and not re.search(
        vocabulary.TAX, re.sub(vocabulary.SUBSIDY, "", text)
    )


def is_on_products(label: str) -> bool:
    """Whether the label of taxes or subsidies says more than that: that they are on products, say."""
    text = plain(label)
    return not code_and_name(label)[1] or bool(
        re.search(f"{vocabulary.ON_PRODUCTS}|{vocabulary.IMPORT}", text)
    )


def is_on_imports(label: str) -> bool:
    """Whether taxes or margins are those on imports alone, as duties are."""
    return bool(re.search(f"{vocabulary.DUTIES}|{vocabulary.IMPORT}", plain(label)))


def sector_kind(label: str) -> tuple[bool, bool]:
    """Whether a sector seems to be construction, and whether it seems to be a public service."""
    text = plain(label)
    return bool(re.search(vocabulary.BUILDING, text)), bool(re.search(vocabulary.PUBLIC, text))


def is_total(labels: Iterable[str]) -> bool:
    """Whether a label that a row shares with a column is that of a sum."""
    return any(
        label in ("_T", "TOTAL") or re.search(f"{vocabulary.TOTAL}|^output$", plain(label))
        for label in labels
    )


def may_be_sector(label: str) -> bool:
    """Whether a total is that of a branch, as `Mining, total` is, which may have no members in the table."""
    rest = re.fullmatch(rf"(.+) \w*({vocabulary.TOTAL})\w*", plain(code_and_name(label)[1]))
    return bool(rest) and not any(role([rest[1]], column=c) for c in (True, False) if rest)


def origin(texts: Iterable[str]) -> str | None:
    """`domestic` or `imports` if the texts speak of just one of them."""
    text = " ".join(map(plain, texts))
    domestic, imports = re.search(vocabulary.DOMESTIC, text), re.search(vocabulary.IMPORT, text)
    return None if bool(domestic) == bool(imports) else "domestic" if domestic else "imports"


def asymmetric(titles: Iterable[str]) -> str | None:
    """`supply` or `use` if a title calls the table so."""
    for title in map(plain, titles):
        for kind, pattern in (("supply", vocabulary.SUPPLY), ("use", vocabulary.USE)):
            if re.search(pattern, title) and not re.search(vocabulary.SYMMETRIC, title):
                return kind
    return None


def years(texts: Iterable[str]) -> set[int]:
    """The years that titles give. A year alone in a cell comes first, unless it follows `Published:`."""
    texts = list(texts)
    found = [
        (text, years_in(text) & years_in(f"{before} {text}") if text[:4].isdigit() else years_in(text))
        for before, text in zip(["", *texts], texts, strict=False)
    ]
    alone = {year for text, own in found for year in own if plain(text) == str(year)}
    return alone or {year for _, own in found for year in own}


def says_only_other_taxes(label: str) -> bool:
    """Whether a label speaks of other taxes, as the national accounts call those on production."""
    text = plain(label)
    return bool(re.search(vocabulary.OTHER, text)) and not re.search(
        f"{vocabulary.IMPORT}|{vocabulary.GOODS}", text
    )
