"""Figures as offices print them: with either decimal mark, with flags, or as a sign for nothing."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from multisector.importer.page import Cell, Page, Rows
from multisector.support.labels import listing, tidy

_DASHES = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\u2015", "-"))
_DASHES |= {code: chr(code - 0xFEE0) for code in range(0xFF0C, 0xFF1A)}  # East Asia's wide digits and marks
_NOTHING = re.compile(r"-{1,3}|nil|\[z\]|: ?z", re.IGNORECASE)
_WITHHELD = re.compile(
    r"[.\u2026\u00b7\u2022]+|:( ?@?[a-z]{1,3})?|/|\*+|\[[cux]\]|\((c|d|s|x|na)\)|n[./]? ?[ad]\.?|nan|conf\.?",
    re.IGNORECASE,
)
_LETTERS = frozenset("xXcCsSF\u00d7")  # marks among figures, but codes among labels
_ERROR = re.compile(r"#[A-Z\u00c0-\u042f/0_\u00a1\u00bf]{2,12}[!?]?|#{3,}")
_FLAGGED = re.compile(
    r"(.*\d)( [a-z]{1,3}| [A-F]|[eprE]| ?\*+| ?\((?:[a-zA-Z]{1,2}|\d)\)| ?\[(?:note )?\w{1,2}\]"
    r"| [a-z\d]\)| ?[\u00b9\u00b2\u00b3\u2070-\u207e\u1d43-\u1d5b\u2020\u2021]+\)?)"
)
_NEGATIVE = re.compile(r"\( ?(\d[\d., ]*?) ?\)|(\d[\d., ]*?) ?-|(?:\(-\)|[\u25b2\u25b3]) ?(\d[\d., ]*)")
_LAKHS = re.compile(r"-?[1-9]\d?(,\d\d)+,\d{3}(\.\d+)?", re.ASCII)  # as in India: 12,34,567
# By decimal mark. A whole number with a leading zero is a code.
_NUMBER = {
    mark: re.compile(
        rf"([+-] ?)?((0|[1-9]\d*|[1-9]\d{{0,2}}([{other} '\u2019])\d{{3}}(\4\d{{3}})*)"
        rf"([{mark}]\d+)?|[{mark}]\d+)([eE][+-]?\d{{1,2}})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_GROUPING = {mark: str.maketrans(mark, ".", f"{other} '\u2019") for mark, other in (".,", ",.")}

Readings = dict[str, float]
"""What a text means under each decimal mark that can read it."""


def with_figures(page: Page, decimal: str | None = None) -> Page:
    """The page with its text tidied, and turned into numbers where it stands for them.

    `decimal` is the mark to take if the figures themselves do not show it.
    """
    rows, texts = _tidied(page.rows)
    readings, flagged, negative, signs = _sorted_out(texts)
    if not readings and not signs:
        return replace(page, rows=rows)

    mark, notes = _decimal_mark(rows, readings, decimal)
    numbers = {text: found[mark or "."] for text, found in readings.items() if _is_clear(found, mark)}
    marked = flagged | negative
    plain_numbers: dict[Cell, Cell] = {text: n for text, n in numbers.items() if text not in marked}
    rows = [list(map(plain_numbers.get, row, row)) for row in rows]
    doubtful = signs | (readings.keys() - plain_numbers.keys())
    numbering = _numbering(rows, negative)
    cells = [(r, c, text) for r, c, text in _among_figures(rows, doubtful) if (r, c) not in numbering]
    page = replace(page, rows=rows, notes=(*page.notes, *notes))
    return _settled(page, cells, numbers, negative, readings)


def _tidied(rows: Rows) -> tuple[Rows, set[str]]:
    """The rows with their texts tidied, and these texts."""
    spellings = {text: tidy(text) for text in {v for row in rows for v in row if isinstance(v, str)}}
    tidied: Rows = [[spellings[v] or None if isinstance(v, str) else v for v in row] for row in rows]
    return tidied, set(spellings.values())


def _sorted_out(texts: set[str]) -> tuple[dict[str, Readings], set[str], set[str], set[str]]:
    """The texts that read as numbers, which of them have a flag or an unusual minus, and the signs."""
    readings: dict[str, Readings] = {}
    flagged, negative, signs = set(), set(), set()
    for text in texts:
        plain = text.translate(_DASHES)
        if found := _readings(plain):
            readings[text] = found
        elif (match := _NEGATIVE.fullmatch(plain)) and (
            found := _readings(f"-{match[match.lastindex or 0]}")
        ):
            readings[text] = found
            negative.add(text)
        elif (match := _FLAGGED.fullmatch(plain)) and (found := _readings(match[1])):
            readings[text] = found
            flagged.add(text)
        elif text in _LETTERS or any(sign.fullmatch(plain) for sign in (_NOTHING, _WITHHELD, _ERROR)):
            signs.add(text)
    return readings, flagged, negative, signs


def _settled(
    page: Page,
    cells: list[tuple[int, int, str]],
    numbers: dict[str, float],
    negative: set[str],
    readings: dict[str, Readings],
) -> Page:
    """The page with each of these cells as a number, as 0 or as unknown, and with notes that say so."""
    rows, unknown, notes = [list(row) for row in page.rows], dict(page.unknown), []
    dashes, flags, minus = set(), list[str](), list[str]()
    for r, c, text in cells:
        if text in numbers:
            rows[r][c] = numbers[text]
            (minus if text in negative else flags).append(f'"{text}"')
        elif _NOTHING.fullmatch(text.translate(_DASHES)):
            rows[r][c] = 0.0
            dashes.add(f'"{text}"')
        else:
            rows[r][c], unknown[r, c] = math.nan, _reason(text, readings.get(text))
    if dashes:
        notes.append(f"The sign {listing(sorted(dashes))} among the figures is read as 0.")
    if minus:
        notes.append(f"These figures are read as negative: {listing(minus, most=3)}.")
    if flags:
        notes.append(f"Figures are read without their footnote marks: {listing(flags, most=3)}.")
    return replace(page, rows=rows, unknown=unknown, notes=(*page.notes, *notes))


def _numbering(rows: Rows, negative: set[str]) -> set[tuple[int, int]]:
    """The cells in which `(1)`, `(2)`, `(3)` only number the lines, or point to a footnote."""
    if not negative:
        return set()
    cells = _cells_with(rows, negative)

    def counts(texts: list[Cell]) -> bool:
        numbers = [int(t[1:-1]) for t in texts if isinstance(t, str) and re.fullmatch(r"\(\d+\)", t)]
        return len(numbers) > 2 and sum(b - a == 1 for a, b in pairwise(numbers)) > 0.7 * (len(numbers) - 1)

    def is_heading(r: int, c: int) -> bool:
        near = (*rows[r], *(row[c] for row in rows[:r]))
        return not any(isinstance(cell, float) or cell in signed for cell in near)

    signed = {text for text in negative if not re.fullmatch(r"\(\d+\)", text)}
    columns = {c: [row[c] for row in rows] for c in {c for _, c in cells}}
    across = {r for r in {r for r, _ in cells} if counts(rows[r])}
    down = {c for c, texts in columns.items() if counts(texts) or (c < 2 and float not in map(type, texts))}
    return {(r, c) for r, c in cells if r in across or c in down or is_heading(r, c)}


def _readings(text: str) -> Readings:
    if text.isascii() and text.isdigit() and text[0] != "0" and len(text) < 100:
        return dict.fromkeys(".,", float(text))
    if len(text) > 100:
        return {}
    if _LAKHS.fullmatch(text):
        return {".": float(text.replace(",", ""))}
    return {m: float(text.translate(_GROUPING[m])) for m, form in _NUMBER.items() if form.fullmatch(text)}


def _is_clear(found: Readings, mark: str | None) -> bool:
    return mark in found if mark else len(found) == 2 and found["."] == found[","]


def _decimal_mark(
    rows: Rows, readings: dict[str, Readings], default: str | None
) -> tuple[str | None, list[str]]:
    """The decimal mark, if anything shows it, and a note if only the want of decimals does."""
    either = {text for text, found in readings.items() if len(set(found.values())) == 2}
    telling = {text: next(iter(found)) for text, found in readings.items() if len(found) == 1}
    votes = Counter(telling[v] for row in rows for v in row if v in telling)
    doubts = _cells_with(rows, either)
    if votes.total() < len(doubts):
        # Codes such as 10.1 must not decide, so ask only the cells that lie between the doubtful ones.
        between = _texts_between(rows, doubts)
        near = Counter(telling[v] for v in between if v in telling)
        if not near and (grouped := _as_thousands(either, between, readings)):
            return grouped
        votes = near
    if votes["."] != votes[","]:
        return votes.most_common(1)[0][0], []
    return (default if all("," not in text for text in either) else None), []


def _texts_between(rows: Rows, cells: list[tuple[int, int]]) -> list[str]:
    """The texts that share a row with one of the cells, and a column with one."""
    columns = {c for _, c in cells}
    return [v for r in {r for r, _ in cells} for c in columns if isinstance(v := rows[r][c], str)]


def _as_thousands(
    either: set[str], between: list[str], readings: dict[str, Readings]
) -> tuple[str, list[str]] | None:
    """The decimal mark and a note, if small whole numbers show that the other mark groups thousands."""
    separators = {"." if "." in text else "," for text in either}
    if len(separators) != 1 or not any(re.fullmatch(r"[1-9]\d{0,2}", v) for v in between):
        return None
    example = min(either)
    mark = "," if "." in separators else "."
    whole = tidy(readings[example][mark])
    return mark, [f'No figure has one or two decimals, so "{example}" is read as {whole}.']


def _cells_with(rows: Rows, texts: set[str]) -> list[tuple[int, int]]:
    return [(r, c) for r, row in enumerate(rows) for c, v in enumerate(row) if v in texts] if texts else []


def _among_figures(rows: Rows, doubtful: set[str]) -> list[tuple[int, int, str]]:
    """The doubtful texts that stand where figures do, and so are not labels."""
    if not doubtful:
        return []
    sure = doubtful - _LETTERS

    def is_figure(r: int, c: int) -> bool:
        inside = 0 <= r < len(rows) and 0 <= c < len(rows[r])
        return inside and (isinstance(rows[r][c], float) or rows[r][c] in sure)

    found = []
    for c, column in enumerate(zip(*rows, strict=True)):
        if doubtful.isdisjoint(column):
            continue
        for r, text in enumerate(column):
            if isinstance(text, str) and text in doubtful:
                above_or_below = any(is_figure(r + step, c) for step in (-2, -1, 1, 2))
                beside = any(is_figure(r, c + step) for step in (-2, -1, 1, 2))
                if text in _LETTERS:
                    is_mark = beside and (is_figure(r - 1, c) or is_figure(r + 1, c))
                else:
                    is_mark = above_or_below or (beside and any(v is not None for v in rows[r][:c]))
                if is_mark:
                    found.append((r, c, text))
    return found


def is_either_sign(reason: str) -> bool:
    """Whether a cell is unknown only for dots or a bare colon, which may also stand for none."""
    return bool(re.match(r'"([.\u2026\u00b7]+|:)" marks', reason))


def _reason(text: str, found: Readings | None) -> str:
    if found and len(found) == 2:
        meanings = " or ".join(tidy(number) for number in found.values())
        return f'"{text}" could mean {meanings}. Save the table without thousands separators.'
    if found:
        return f'"{text}" has another decimal mark than the other figures. Retype it.'
    if _ERROR.fullmatch(text):
        return f"the cell shows the error {text}. Mend its formula, or type the value."
    return f'"{text}" marks a figure that is confidential or not available. Type an estimate, or 0 for none.'
