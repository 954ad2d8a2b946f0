"""A terminal condition: the plan leaves each sector able to go on growing."""

from __future__ import annotations

from multisector.modelling import Model, Relation, Sector


def declare(m: Model) -> None:
    if m.terminal.value != "on":
        return

    @m.Constraint(
        m.planned, doc="Terminal condition: the last year adds the capacity for growth after the plan"
    )
    def terminal_capacity(m: Model, j: Sector) -> Relation:
        last = m.years.last()
        return m.w[j, last] >= (1 + m.g_after[j]) * m.w[j, last - 1]
