"""The equations."""

import pyomo.core as pyo

from multisector.modelling import new_model


def build(inputs):
    m = new_model(inputs)
    m.x = pyo.Var(m.sectors, within=pyo.NonNegativeReals, doc="Gross output")

    @m.Constraint(m.sectors, doc="(1) Output covers its uses")
    def output_balance(m, i):
        return m.x[i] >= sum(m.a[i, j] * m.x[j] for j in m.sectors) + m.y[i]

    @m.Objective(doc="The least output")
    def total(m):
        return sum(m.x[i] for i in m.sectors)

    return m
