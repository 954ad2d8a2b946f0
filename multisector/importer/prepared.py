"""A table that was read, after the operations that the user asked for."""

from __future__ import annotations

from dataclasses import dataclass

from multisector.iotable import IOTable


@dataclass(frozen=True)
class Prepared:
    table: IOTable
    codes: dict[str, str]
    """By sector, where known. A group has the codes of its members, joined by "+"."""
    notes: tuple[str, ...] = ()
    """What was assumed or changed, to be shown to the user and recorded in the workbook."""
