"""The tables of a plan."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from multisector.modelling import Model, array, frame


def as_table(component: Any, rows: str = "sector") -> pd.DataFrame:
    return frame(component, rows) + 0.0  # adding 0 turns a solver's -0 into 0


def totals(m: Model, output: pd.DataFrame, investment: pd.DataFrame) -> pd.DataFrame:
    """Value added, the expenditure that adds up to it, and the labour market."""
    years = pd.Index(list(m.years), name="year")
    programmes = array(m.io_star).sum(axis=0) + array(m.mo_star).sum(axis=0)
    rows = {
        "value added": array(m.y),
        "consumption": array(m.c_total),
        "investment": investment.to_numpy().sum(axis=0) + programmes,
        "abatement": output.loc[list(m.abatement), years].to_numpy().sum(axis=0),
        "other demand": array(m.r_star).sum(axis=0),
        "exports": array(m.e_total),
        "imports": array(m.m_total),
        "balance": array(m.balance),
        "employment": array(m.l_total),
        "unemployment": array(m.ls_star) - array(m.l_total),
    }
    return pd.DataFrame(np.array(list(rows.values())) + 0.0, pd.Index(list(rows), name="total"), years)
