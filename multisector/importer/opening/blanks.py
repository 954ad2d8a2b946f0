"""Signs that some offices print for "not available" and others for "none"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from multisector.importer.opening.figures import is_either_sign
from multisector.importer.page import Page

NOTE = "Cells marked with dots or a colon are read as 0, since the table balances without them."


def as_blanks(pages: Sequence[Page]) -> list[Page] | None:
    """The pages with those signs taken out; None if they have none."""
    cleared = []
    for page in pages:
        rows, unknown = [list(row) for row in page.rows], dict(page.unknown)
        for (row, column), reason in page.unknown.items():
            if is_either_sign(reason):
                rows[row][column] = None
                del unknown[row, column]
        cleared.append(replace(page, rows=rows, unknown=unknown))
    return cleared if any(a.unknown != b.unknown for a, b in zip(pages, cleared, strict=True)) else None


def nothing_is_missing(gaps: pd.DataFrame, flows: pd.DataFrame) -> bool:
    """Whether the gaps are within the rounding of the flows."""
    figures = flows.to_numpy()
    step = next((10.0**-n for n in range(6) if np.allclose(figures, figures.round(n), 0, 1e-9)), 1e-6)
    return bool((gaps.abs() <= step * (2 * len(flows) + 6) ** 0.5).all(axis=None))
