"""The charts of a path, after the paper's figures."""

from __future__ import annotations

import numpy as np
import pandas as pd

from multisector.modelling import Model, array
from multisector.results.charts import Chart
from nessy.inputs.symbols import MONEY, OWN_UNIT
from nessy.results.tables import Tables, part


def unit_of(m: Model, indicator: str) -> str:
    return m.inputs["indicator_unit"][indicator] or ""


def path_charts(m: Model, tables: Tables) -> list[Chart]:
    money, totals = m.inputs.unit(MONEY), tables["totals"]
    for_nature = totals[totals.index.str.startswith("investment in")]
    charts = [
        Chart("Consumption and investment", totals.loc[["consumption", "investment"]].T, money),
        Chart("Investment for nature", _not_nil(for_nature).T, money),
    ]
    for p in m.indicators if "R" in tables else ():
        leading = 1 if len(m.districts) == 1 else None  # its sources would all but repeat it
        charts.append(Chart(p, _state(m, tables, p).T, unit_of(m, p) or OWN_UNIT, leading=leading))
    if "EX" in tables and "load_of" in tables and "output of groups" in m.sources:
        loads = part(tables["load_of"], "source", "output of groups")
        emitted = loads.groupby("indicator", sort=False).sum()
        intensity = _not_nil(emitted) / totals.loc["output"]
        index = 100 * intensity.div(intensity.iloc[:, 0], axis="index")
        charts.append(Chart("Emission per unit of output", index.T, f"{m.years.first()} = 100"))
        last = tables["X"].columns[-1]
        unit = "% of all groups' emission"
        charts.append(Chart(f"Who emits in {last}", _emission_shares(m, loads[last], last), unit, "bar"))
    charts += [
        Chart("Output by sector", tables["X"].T, money),
        Chart("Consumption by product", tables["C"].T, money),
    ]
    if "utilisation" in tables and not ((use := tables["utilisation"]) - 1).abs().max(axis=None) < 1e-4:
        charts.append(Chart("Utilisation of capacity", use.T, "output over capacity"))
    return [chart for chart in charts if not chart.data.empty]


def _not_nil(table: pd.DataFrame) -> pd.DataFrame:
    return table[(table != 0).any(axis="columns")]


def _state(m: Model, tables: Tables, p: str) -> pd.DataFrame:
    """An indicator by district, with its undisturbed state if they share one, or with its sources."""
    state = part(tables["R"], "indicator", p).dropna(axis="columns")
    rest = np.unique(array(m.Rbar)[:, list(m.indicators).index(p)])
    if len(rest) == 1 and rest[0]:
        return pd.concat([state, pd.DataFrame(rest[0], ["undisturbed"], state.columns)])
    if p in m.flows and len(m.districts) == 1 and "load_of" in tables:
        sources = _not_nil(part(tables["load_of"], "indicator", p))
        sources = sources.rename(index={"output of groups": "industries"})
        return pd.concat([state.set_axis(["total"]), sources]) if len(sources) > 1 else state
    return state


def _emission_shares(m: Model, loads: pd.Series, t: int) -> pd.DataFrame:
    """Each group's part in the `loads` of all groups in a year, as in the paper's Figures 7 to 12."""
    at = list(m.years).index(t)
    member = m.inputs.array("group_of")[:, None] == np.array(list(m.groups), dtype=object)
    curves = array(m.EX)[..., at] * (array(m.X)[..., at] @ member)[:, None]
    whole = curves.sum(axis=2, keepdims=True)
    # Technology lowers the curves of a district's groups alike, so the loads split as the curves do.
    emitted = loads.to_numpy().reshape(whole.shape) * curves / np.where(whole != 0, whole, 1)
    table = _not_nil(pd.DataFrame(emitted.sum(axis=0), list(m.indicators), list(m.groups))).T
    return 100 * table / table.sum()
