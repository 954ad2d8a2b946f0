"""The names that the parameter tables and the equations share: sets, choices and units."""

from __future__ import annotations

from multisector.inputs.schema import YEARS

D, I, P, Z, G, T = "districts", "sectors", "indicators", "restorers", "groups", YEARS

SUPPLY, DEMAND, OPTIMAL = "supply", "demand", "optimal"
COBB_DOUGLAS, LINEAR, CES, FIXED = FORMS = ("Cobb-Douglas", "linear", "CES", "fixed proportions")
OPENING, MEAN, CLOSING = CAPITAL = ("start of year", "mean", "end of year")
RESOURCE, POLLUTION, FLOW = KINDS = ("resource", "pollution stock", "pollution flow")

MONEY, LABOUR, PER_YEAR, OWN_UNIT = "{money}", "{labour}", "share per year", "the indicator's unit"
