"""The technology database: the base year's columns, and the end year's for new capacity."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from dimitri.calibration.accounts import WAGE_SHARE, Accounts
from dimitri.calibration.satellite import PHYSICAL
from dimitri.inputs.technologies import INSTALLED, PRESCRIBED
from multisector.accounts.calibration import Calibrated, lines, per

INDEX_UNIT = "per cent of the base year's total"


def technologies(
    sectors: Sequence[str], base: Accounts, end: Accounts | None, source: str
) -> tuple[dict[str, list[str]], Calibrated]:
    """The sets `technologies` and `rows`, and their parameters."""
    extra = base.satellite
    physical = [name for name in PHYSICAL if name in extra.columns]
    columns = {f"{sector} {base.year}": (j, base) for j, sector in enumerate(sectors)}
    if end is not None:
        columns |= {f"{sector} {end.year}": (j, end) for j, sector in enumerate(sectors) if end.output[j] > 0}

    def coefficients(j: int, year: Accounts) -> Any:
        """A column of V. What the satellite leaves to a default does not change."""
        known = [year if name in extra.given else base for name in physical]
        return [
            *(per(amounts[j], year.output[j]) for amounts in year.costs.values()),
            *(per(y.satellite[name][j], y.output[j]) for name, y in zip(physical, known, strict=True)),
        ]

    wages = source if base.wages_known else f"assumption: wages are {WAGE_SHARE:.0%} of value added"
    roles = [*(row.lower() for row in base.costs), *(PHYSICAL[name][1] for name in physical)]
    units = [PHYSICAL[name][2] if name in extra.given else INDEX_UNIT for name in physical]
    timing = source if end is None else "paper: all new capacity has the end year's technology"
    sets = {"technologies": list(columns), "rows": [*base.costs, *(PHYSICAL[name][0] for name in physical)]}
    return sets, {
        "sector_of": ([sectors[j] for j, _ in columns.values()], source),
        "status": ([INSTALLED if year is base else PRESCRIBED for _, year in columns.values()], timing),
        "first_year": ([base.year + (year is not base) for _, year in columns.values()], timing),
        "A": (np.transpose([per(y.flows[:, j], y.output[j]) for j, y in columns.values()]), source),
        "V": (
            np.transpose([coefficients(*column) for column in columns.values()]),
            lines(source, wages, extra.source(*physical)),
        ),
        "role": (roles, "assumption: what each row's name says"),
        "row_unit": ([None] * len(base.costs) + units, "data: the units of table V"),
    }
