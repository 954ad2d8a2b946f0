"""The charts of a plan."""

from __future__ import annotations

import pandas as pd

from multisector.modelling import Model, array
from multisector.results import Results
from multisector.results.charts import Chart
from teb4.inputs.goals import describe_goal, own_pollutants
from teb4.inputs.parameters import LABOUR, MONEY


def plan_charts(results: Results, m: Model) -> list[Chart]:
    money, labour = m.inputs.unit(MONEY), m.inputs.unit(LABOUR)
    totals, x = results["totals"].T, results["x"].loc[list(m.industries)]
    spending = totals[["value added", "consumption", "investment", "exports", "imports"]]
    market = totals[["employment"]].assign(**{"target": array(m.l_star), "labour supply": array(m.ls_star)})
    first, last = x.columns[0], x.columns[-1]
    x = x[x[first] > 0]
    growth = 100 * ((x[last].clip(lower=0) / x[first]) ** (1 / (last - first)) - 1)
    charts = [
        Chart("Value added and expenditure", spending, money),
        Chart("Employment and labour supply", market, labour, leading=1),
        Chart("Balance of trade", totals[["balance"]], money),
    ]
    for goal, papers_title in (
        ("Z", "Acidifying emission"),
        ("H", "Hydrocarbon emission"),
        ("G", "Other pollution"),
    ):
        if counted := [k for k in m.pollutants if m.counts_in[k] == goal]:
            before, after = (results[symbol].loc[counted].sum() for symbol in ("v", "z"))
            emission = pd.DataFrame({"before abatement": before, "after abatement": after})
            own = own_pollutants(m.inputs, goal)
            title = f"Emission of {own}" if own else papers_title
            charts.append(Chart(f"{title} (goal {goal})", emission, describe_goal(m.inputs, goal).unit))
    for k in (k for k in m.pollutants if k in m.goals and not m.counts_in[k]):
        emission = pd.DataFrame(
            {"before abatement": results["v"].loc[k], "after abatement": results["z"].loc[k]}
        )
        shown = emission if m.abatement else results["z"].loc[[k]].T
        charts.append(Chart(f"Emission of {k}", shown, m.emission_unit[k]))
    if m.abatement:
        charts.append(Chart("Output of the abatement sectors", totals[["abatement"]], money))
    return [
        *charts,
        Chart(f"Growth of output, {first} to {last}", growth.to_frame("growth"), "% per year", "bar"),
        Chart("Output by sector", results["x"].loc[list(m.industries), [first, last]], money, "bar"),
    ]
