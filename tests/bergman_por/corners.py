"""Economies at the model's limits, and every figure of a solution."""

import numpy as np
import pandas as pd
import pyomo.core as pyo

from bergman_por.equations import build
from bergman_por.inputs.parameters import SCHEMA
from bergman_por.results.prices import prices
from bergman_por.solving.solve import equilibrate
from multisector import Inputs
from tests.bergman_por.economies import economy

QUANTITIES = ("X", "K", "N", "X1", "X2", "Z", "M", "C", "X_I")
SHOCK = ("Pbar*=1.4", "PM[S0]*=1.2", "PE[S0]*=0.9", "N_total*=1.05", "t=5", "lam=0.01", "lam_star[S0]=0.03")
GIVEN = (
    *("base_year", "Q0", "role", "complementary_imports", "delta", "flows", "government", "investment"),
    *("exports", "imports", "consumption", "sigma", "sigma_E", "sigma_M", "eps"),
)


def corner(*kinds, **values):
    """Five sectors with each of `kinds` made so, mostly in S2, and the accounts balanced again."""
    inputs = economy(5, seed=3)
    v = {symbol: inputs.array(symbol).copy() for symbol in GIVEN}
    flows, labour = v["flows"], np.full(5, 0.6)
    for kind, zeros in {
        "no output": [flows[:, 2], v["exports"][2:3]],
        "no home sales": [],
        "no market": [flows[2], v["consumption"][2], v["investment"][2:3], v["imports"][2:3]],
        "public": [flows[4], *(v[s][4:] for s in ("consumption", "investment", "imports", "exports"))],
        "no imports": [v["imports"]],
        "no complementary imports": [v["complementary_imports"]],
        "no exports": [v["exports"]],
        "no energy use": [flows[:2, 2], flows[0, 3:4], flows[1, 4:]],
        "no investment": [v["investment"], v["delta"]],
        "one factor": [labour[2:3]],
    }.items():
        for part in zeros if kind in kinds else ():
            part[...] = 0
    if "one factor" in kinds:
        labour[3] = 1
    if "no energy sectors" in kinds:
        v["role"][:] = "other"
    if "public" in kinds:
        flows[:, 4] *= 0.2

    def use():
        return flows.sum(axis=1) + v["consumption"].sum(axis=1) + v["government"] + v["investment"]

    if "no output" in kinds or "no home sales" in kinds:
        flows[:, 2] *= 0.1
        v["imports"][2] = use()[2]
    if "no market" in kinds or "no exports" in kinds:
        flows *= 0.2
    if "no value added" in kinds or "only energy" in kinds:
        flows[:2, 2] *= "only energy" in kinds
    v["imports"] = np.where(v["imports"] == use(), use(), np.minimum(v["imports"], 0.4 * use()))
    v["output"] = use() - v["imports"] + v["exports"]
    added = v["output"] - flows.sum(axis=0) - v["complementary_imports"]
    if "no value added" in kinds or "only energy" in kinds:
        v["complementary_imports"][2], added[2] = added[2], 0
    v |= {"labour_income": labour * added, "capital_income": (1 - labour) * added}
    return Inputs.create(SCHEMA, {name: inputs.sets[name] for name in ("sectors", "goods")}, v | values)


def solved(inputs, form="equations"):
    model = build(inputs, form=form)
    equilibrate(model)
    return model


def quantities(model):
    return pd.Series({v.name: pyo.value(v) for name in QUANTITIES for v in model.component(name).values()})


def figures(model):
    """Every quantity and every price."""
    found = prices(model)
    series = {name: getattr(found, name).dropna() for name in ("P", "P_star", "PD", "PC")}
    listed = {f"{name}[{j}]": value for name, values in series.items() for j, value in values.items()}
    return quantities(model).to_dict() | listed | {n: getattr(found, n) for n in ("P_I", "W", "Q", "v")}
