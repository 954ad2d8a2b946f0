"""The charts of an equilibrium."""

from __future__ import annotations

from bergman_por.inputs.parameters import MONEY
from multisector.results import Results
from multisector.results.charts import Chart

CHANGE = "% change from the base year"
OVERVIEW = {"X": "output", "P": "price", "K": "capital", "N": "labour", "Z": "exports", "M": "imports"}


def equilibrium_charts(results: Results) -> list[Chart]:
    overview, economy = results["overview"], results["economy_change"]
    totals = ["GDP", "consumption", "gross investment", "exports", "imports", "real wage"]
    if not (overview.fillna(0).any(axis=None) or economy.fillna(0).any(axis=None)):
        unit, trade = results.inputs.unit(MONEY), results["trade"]
        return [
            Chart("Output", results["sectors"][["X"]].rename(columns=OVERVIEW), unit, "bar"),
            Chart("Exports and competing imports", trade[["Z", "M"]].rename(columns=OVERVIEW), unit, "bar"),
        ]
    consumption = results["consumption_change"].rename(columns={"C": "volume", "PC": "price"})
    energy = results["inputs_change"][["X1", "X2"]].rename(columns={"X1": "fuels", "X2": "electricity"})
    charts = {
        "The economy as a whole": economy.loc[totals],
        "Output and its price": overview[["output", "price"]],
        "Capital and labour": overview[["capital", "labour"]],
        "Use of energy": energy,
        "Exports and competing imports": overview[["exports", "imports"]],
        "Consumption": consumption,
    }
    return [
        Chart(title, data, CHANGE, "bar") for title, data in charts.items() if data.notna().any(axis=None)
    ]
