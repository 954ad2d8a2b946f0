"""What users add to a table for their own sake: notes and totals."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence

from multisector.support.labels import key, nearest
from multisector.workbook.cells import Cell

_TOTALS = {"total", "totals", "subtotal", "sum", "sums", "σ", "∑"}  # noqa: RUF001
_TOTALS |= {"totaal", "totale", "totalt", "summe", "summa", "somme", "suma", "gesamt", "insgesamt"}
_TOTALS |= {"итого", "всего", "сумма", "合计", "合計"}
_REMARK = re.compile(r"(notes?|sources?|remarks?|comments?|nb|n\.b\.) ?:.*|.*:")


def opens_a_remark(cell: Cell) -> bool:
    """`Note: ...`, `Source: ...`, or words that end in a colon."""
    return isinstance(cell, str) and bool(_REMARK.fullmatch(key(cell)))


def names_a_total(cell: Cell, members: Iterable[str] = ()) -> bool:
    """`Total`, `Total use`, `Row sum` and the like, unless it is one of `members` or a slip for one."""
    words = re.findall(r"[\w∑]+", key(cell)) if isinstance(cell, str) else []
    return bool(_TOTALS.intersection(words[:1] + words[-1:])) and not nearest(cell, members, 0.85)


def sums(row: Sequence[Cell], others: Sequence[Sequence[Cell]], terms: int) -> tuple[int, int]:
    """How many figures of a row are sums of at least `terms` figures in `others`, and how many are no sums.

    A 0 is no evidence for a sum, and counts neither way.
    """
    agree = differ = 0
    for n, figure in enumerate(row):
        if isinstance(figure, float) and figure:
            parts = [part for other in others if isinstance(part := other[n], float) and part]
            if math.isclose(sum(parts), figure, rel_tol=1e-9):
                agree += len(parts) >= terms
            else:
                differ += 1
    return agree, differ
