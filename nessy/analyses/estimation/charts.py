"""The charts of a fit, after the paper's Figures 13 and 14."""

from __future__ import annotations

import pandas as pd

from multisector.inputs import Inputs
from multisector.results.charts import Chart
from nessy.analyses.estimation.series import Series
from nessy.analyses.estimation.tasks import Task
from nessy.inputs.estimation_tables import HOUSEHOLDS, RESTORATION, SERIES
from nessy.inputs.symbols import MONEY


def fit_chart(task: Task, path: pd.DataFrame, remark: str) -> Chart:
    """Observed and fitted values: an industry's emission curve against its assets, the rest over time."""
    title, unit = f"{task.series.name}: {task.variable}{remark}", _unit(task)
    assets = [series for series, symbol in task.reads if symbol == "K_observed"]
    if _is_emission(task) and assets:
        K = pd.Series(assets[0].observed("K_observed"), assets[0].years)[task.years]
        curve = path.set_axis(K.to_numpy()).sort_index()
        return Chart(title, curve, unit, "curve", task.series.inputs.unit(f"air-cleaning assets, {MONEY}"))
    return Chart(title, path.reindex(pd.RangeIndex(task.years[0], task.years[-1] + 1, name="year")), unit)


def fuel_charts(inputs: Inputs) -> list[Chart]:
    """The households' observed use of fuels, from the first year in which all are known."""
    every = [Series(inputs, SERIES, str(name)) for name in inputs.sets[SERIES]]
    fuels = [series for series in every if series.setting("series_kind") == HOUSEHOLDS]
    use = pd.DataFrame({fuel.name: pd.Series(fuel.observed("X_observed"), fuel.years) for fuel in fuels})
    if use.empty or (known := use[(use > 0).all(axis="columns")]).empty:
        return []
    index = (100 * use / known.iloc[0]).dropna(how="all")
    return [Chart("Households' use of fuels, as observed", index, f"{known.index[0]} = 100")]


def _is_emission(task: Task) -> bool:
    return any(symbol == "emission_observed" for _, symbol in task.reads)


def _unit(task: Task) -> str:
    """A series that is only reported need not be in the model's units."""
    inputs = task.series.inputs
    if task.target is None:
        return "in the series' own unit"
    if _is_emission(task):
        pollutant = task.series.setting("curve_pollutant")
        return inputs.unit(f"{inputs['indicator_unit'][pollutant] or 'emission'} per {MONEY}")
    restores = task.variable == "output" and task.series.setting("series_kind") == RESTORATION
    return "in the indicator's unit" if restores else inputs.unit(MONEY)
