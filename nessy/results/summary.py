"""The figures, tables, checks and warnings of a path, whether simulated or optimised."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from pyomo.core import Constraint

from multisector.inputs import Array
from multisector.modelling import Model, array, deactivated, relative_gap
from multisector.results import CHECK_TOLERANCE, Results
from multisector.support.labels import by_unit, listing
from multisector.support.progress import stage
from nessy.equations.modes import HOLDS_IN
from nessy.inputs.symbols import MONEY, OWN_UNIT
from nessy.results.charts import path_charts, unit_of
from nessy.results.checks import residuals
from nessy.results.indicators import indicators
from nessy.results.notes import base_year_missed, name_of, negatives, over_capacity
from nessy.results.ranges import beyond_range
from nessy.results.tables import SPENDING, VARIABLES, Tables, path_tables, totals, utilisation, welfare_terms


@stage("Making the tables")
def path_results(
    model: Model,
    title: str,
    solver: str,
    *,
    since: int | None = None,
    last: int | None = None,
    prices: Mapping[str, Array] | None = None,
) -> Results:
    """The results of the path whose values are loaded in the model, up to the year `last`.

    The checks cover the years from `since`: those before it were solved with other parameter values.
    `prices` are those of pollutants, by year.
    """
    m, results = model, Results(model.inputs, model, title, solver)
    tables = path_tables(m, last or m.years.last())
    tables["totals"], tables["welfare"] = totals(tables), welfare_terms(m, tables)
    heading = "Main totals" + (", and stocks of nature at the start of the year" if m.stocks else "")
    results.add_table("overview", _overview(m, tables), heading, sheet="Totals", show=True)
    results.add_table("totals", tables["totals"], "The region as a whole", MONEY, sheet="Totals")
    results.add_table("welfare", tables["welfare"], "The terms of welfare", MONEY, sheet="Totals")
    for name, (sheet, heading, unit) in VARIABLES.items():
        if name in tables:
            own = unit == OWN_UNIT and "indicator" in tables[name].index.names
            results.add_table(name, tables[name], heading, _units(m) if own else unit, sheet=sheet)
    if "F" in tables:
        tables["utilisation"] = use = utilisation(tables)
        results.add_table("utilisation", use, "Utilisation", "output over capacity", sheet="Capacity")
    indicators(results, m, tables, prices or {})
    _add_figures(results, m, tables)
    results.notes += [*negatives(tables), *over_capacity(tables), *beyond_range(m, tables)]
    if since is None:
        results.notes += base_year_missed(m, tables)
    _add_checks(results, m, tables, since)
    results.charts += path_charts(m, tables)
    return results


def _units(m: Model) -> str:
    return by_unit({p: unit_of(m, p) or "its own unit" for p in m.indicators})


def _indicator(label: str | tuple[str, str]) -> str:
    return label if isinstance(label, str) else label[-1]


def _overview(m: Model, tables: Tables) -> pd.DataFrame:
    money = tables["totals"].drop(["final product", "net exports"], errors="ignore")
    years = money.columns
    shown = sorted({years[n * (len(years) - 1) // 4] for n in (0, 1, 2, 4)})
    parts = [money[shown].assign(unit=m.inputs.unit(MONEY))]
    if (R := tables.get("R")) is not None:
        units = [unit_of(m, _indicator(label)) for label in R.index]
        parts.append(R[shown].assign(unit=units).set_axis([name_of(label) for label in R.index]))
    return pd.concat(parts).rename_axis("total")


def _add_figures(results: Results, m: Model, tables: Tables) -> None:
    total = tables["totals"]
    last = total.columns[-1]
    if last == m.years.last() and (criterion := m.component("welfare")) is not None:
        title = "Your own criterion" if own_criterion(m) else "Discounted consumption less penalty"
        results.add_figure("welfare", float(array(criterion)), title, MONEY)
    results.add_figure("output", total.at["output", last], f"Gross output in {last}", MONEY)
    results.add_figure("consumption", total.at["consumption", last], f"Consumption in {last}", MONEY)
    if spent := [tables[name].to_numpy().sum() for name in SPENDING if name in tables]:
        results.add_figure("for_nature", sum(spent), "Investment for nature, all years", MONEY)
    for label, level in tables["R"][last].items() if "R" in tables else ():
        p = _indicator(label)
        title = f"{name_of(label)} {'at the start of' if p in m.stocks else 'in'} {last}"
        results.add_figure(f"R[{name_of(label).replace(' / ', ',')}]", level, title, unit_of(m, p))


def own_criterion(m: Model) -> bool:
    return "welfare" in m.own_blocks or getattr(m.welfare, "expr", None) is not m.as_built["welfare"]


def _add_checks(results: Results, m: Model, tables: Tables, since: int | None) -> None:
    checks = residuals(m, tables, since)
    if "welfare" in results.figure_entries:
        terms = tables["welfare"].loc["discounted difference"]
        gap = relative_gap(results.summary["welfare"], terms.sum(), np.abs(terms).sum())
        checks["welfare"] = (gap, "Welfare is the sum of its yearly terms")
    # The checks know the standard equations only, and a user's block is free to depart from those.
    for name, (residual, meaning) in checks.items():
        if residual <= CHECK_TOLERANCE:
            results.add_check(name, residual, meaning)
        elif name == "welfare" and own_criterion(m):
            results.skip_check(name, meaning, "the criterion is your own")
        elif m.own_blocks:
            results.skip_check(name, meaning, "your blocks depart from the standard equations")
        else:
            results.add_check(name, residual, meaning)
    if m.own_blocks:
        results.notes.append(f"Blocks added, replaced or dropped: {listing(m.own_blocks)}.")
    equations = m.component_objects(Constraint)
    expected = [e for e in equations if m.active_mode in HOLDS_IN.get(e.name, (m.active_mode,))]
    results.notes += deactivated(expected)
