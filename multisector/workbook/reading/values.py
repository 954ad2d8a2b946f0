"""What a cell means: a parameter's value, a remark, a total, a source or a unit."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from multisector.inputs import Inputs
from multisector.inputs.changes import NONE, by_year_for, number_for
from multisector.inputs.paths import is_by_year
from multisector.inputs.schema import SOURCE_KINDS, Parameter
from multisector.support.errors import Problem
from multisector.support.labels import key, nearest, tidy
from multisector.support.numbers import in_ascii
from multisector.workbook.layout import UNIT_LINE
from multisector.workbook.opening.cells import Cell, Unusable

_SOURCE = re.compile(rf"\s*({'|'.join(SOURCE_KINDS)})\s*(?::|$)", re.IGNORECASE)
_NUMBER_LIKE = re.compile(r"\W{0,2}\d[\d\W]*(?:[eE][+-]?\d+)?", re.ASCII)

_TOTALS = {"total", "totals", "subtotal", "sum", "sums", "σ", "∑"}  # noqa: RUF001
_TOTALS |= {"totaal", "totale", "totalt", "summe", "summa", "somme", "suma", "gesamt", "insgesamt"}
_TOTALS |= {"итого", "всего", "сумма", "合计", "合計"}
_REMARK = re.compile(r"(notes?|sources?|remarks?|comments?|nb|n\.b\.) ?:.*|.*:")


def value_of(inputs: Inputs, parameter: Parameter, cell: Cell, place: str) -> Any:
    """The number, text, path or growth in a cell that is not empty. Raises ValueError with the remedy."""
    if isinstance(cell, Unusable):
        raise ValueError(cell.text)
    if isinstance(cell, str) and parameter.blank and key(cell) == NONE and NONE not in parameter.choices:
        return parameter.absent
    if parameter.is_text:
        return inputs.spell(parameter, cell)
    if is_by_year(cell):
        return by_year_for(inputs, parameter, str(cell), place)
    return cell if cell is None or type(cell) is float else number_for(parameter, cell)


def looks_numeric(cell: Cell) -> bool:
    """Whether a cell was meant as a figure, rather than as a remark."""
    if not isinstance(cell, str):
        return cell is not None
    return bool(_NUMBER_LIKE.fullmatch(in_ascii(cell))) or (is_by_year(cell) and bool(re.search(r"\d", cell)))


def opens_a_remark(cell: Cell) -> bool:
    """`Note: ...`, `Source: ...`, or words that end in a colon."""
    return isinstance(cell, str) and bool(_REMARK.fullmatch(key(cell)))


def names_a_total(cell: Cell, members: Iterable[str] = ()) -> bool:
    """`Total`, `Total use`, `Row sum` and the like, unless it is one of `members` or a typo for one."""
    words = re.findall(r"[\w∑]+", key(cell)) if isinstance(cell, str) else []
    return bool(_TOTALS.intersection(words[:1] + words[-1:])) and not nearest(cell, members, 0.85)


def source_in(cells: Iterable[Cell]) -> str | None:
    """The text among `cells` that begins with a kind of source."""
    for cell in cells:
        if isinstance(cell, str) and (match := _SOURCE.match(cell)):
            return match[1].lower() + cell[match.end(1) :].rstrip().replace("\r\n", "\n")
    return None


class StatedUnits:
    """The units written above the figures, which must agree with each other and with the sheet About."""

    def __init__(self) -> None:
        self._places: dict[str, list[tuple[str, str]]] = {}

    def add(self, parameter: Parameter, cell: Cell, place: str) -> None:
        if "{" not in parameter.unit or not isinstance(cell, str):
            return
        pattern = re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(parameter.unit))
        if match := re.fullmatch(f"(?:{UNIT_LINE})?{pattern}(?:; blank: .*)?", tidy(cell)):
            for name, unit in match.groupdict().items():
                self._places.setdefault(name, []).append((unit, place))

    def disagreements(self, inputs: Inputs) -> Iterator[tuple[bool, Problem]]:
        """Each with True for a fault. It is only a warning if About alone has been given a new unit."""
        for name, stated in self._places.items():
            unit = inputs.about.units[name]
            counts = Counter(key(text) for text, _ in stated)
            if len(counts) == 1 and key(unit) not in counts:
                text = f"the tables say {stated[0][0]}, but sheet About says {unit}, which the results use."
                yield False, Problem(stated[0][1], text)
            elif len(counts) > 1:
                remedy = f"Convert the figures to {unit}, and write that here."
                for text, place in stated:
                    if key(text) != key(unit):
                        fault = f"this is in {text}, but sheet About says {unit}."
                        yield True, Problem(place, f"{fault} {remedy}")
