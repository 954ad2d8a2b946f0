"""An input-output table in the terms of balance (1), where imports compete with home output."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from multisector.accounts.calibration import per, table_problems
from multisector.accounts.iotable import IOTable
from multisector.inputs import Array
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

NOISE = 1e-9
"""A gap below this share of total output is not worth a note."""


@dataclass(frozen=True)
class Accounts:
    """X = A X + investment + C + S, by product, at basic prices."""

    X: Array
    A: Array
    investment: Array
    C: Array
    S: Array
    notes: list[Problem]


def accounts(table: IOTable) -> Accounts:
    """Uses of domestic and imported products together. S is what is left of output. Raises InputError."""
    if problems := table_problems(table, ["sales"]):
        raise InputError(problems)
    X, final = table.output, table.final_uses + table.imported_final_uses
    uses = {
        "intermediate use": table.flows + table.imported_flows,
        "investment": final[["investment"]],
        "consumption": (final["households"] + final["government"]).to_frame(),
    }
    notes, moved = [], "It is counted with net exports and stocks, in S0."
    for name, block in uses.items():
        negative = block.clip(upper=0).sum(axis="columns")
        if negative.any():
            products = listing(X.index[negative < 0])
            text = f"{name} of {products} has negative entries, {negative.sum():.4g} in all. {moved}"
            notes.append(Problem("the table", text))
    gaps = table.gaps()["sales"].abs()
    if (off := gaps > NOISE * X.sum()).any():
        text = f"sales of {listing(X.index[off])} miss output, by up to {gaps.max():.4g}. {moved}"
        notes.append(Problem("the table", text))
    flows, investment, C = (np.maximum(block.to_numpy(), 0) for block in uses.values())
    if not investment.any():
        raise InputError(Problem("the table", "it has no investment. Give fixed investment its own column."))
    output, A = X.to_numpy(), per(flows, X)
    S = output - A @ output - investment[:, 0] - C[:, 0]
    return Accounts(output, A, investment[:, 0], C[:, 0], S, notes)
