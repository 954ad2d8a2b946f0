"""Each equation of the model as a regression. The forms are the model's own."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.modelling import Term
from multisector.support.errors import InputError, Problem
from multisector.support.labels import Label
from nessy.analyses.estimation.least_squares import Regression, Unknown, Values
from nessy.analyses.estimation.tasks import Series, Task, closed, following
from nessy.equations.air_pollution import falling
from nessy.equations.production import base_assets, branches, working
from nessy.inputs.estimation_tables import CLEANING, RESTORATION, SECTOR
from nessy.inputs.symbols import CES, COBB_DOUGLAS, FIXED, LINEAR

Target = tuple[Label, ...] | None
SUFFIX = {SECTOR: "", RESTORATION: "_z", CLEANING: "_a"}
TINY = 1e-300
POWERS = np.geomspace(0.05, 10, 60)


def assets(series: Series, target: Target) -> Task:
    """Next year's assets on this year's assets and investment, in levels."""
    kind, K, I = series.setting("series_kind"), series.observed("K_observed"), series.observed("I_observed")
    used = np.isfinite(K + I + following(K))
    opening, investment, years = K[used], I[used], series.years[used] + 1

    def accumulated(p: Values, assets: Term, invested: Term) -> Term:
        return (1 - p["mu"]) * assets + p["eta"] * invested

    def simulate(p: Values) -> Array:
        path: list[float] = []
        for n, year in enumerate(years):  # after a gap it starts anew from the observed assets
            start = path[-1] if n and years[n - 1] == year - 1 else opening[n]
            path.append(accumulated(p, start, investment[n]))
        return np.array(path)

    regression = Regression(
        following(K)[used],
        lambda p: accumulated(p, opening, investment),
        (Unknown("mu", 0.05), Unknown("eta", 0.5)),
        [{"mu": 0.05, "eta": 1}],
    )
    number = {SECTOR: 2, RESTORATION: 6, CLEANING: 11}[kind]
    reads = [(series, "K_observed"), (series, "I_observed")]
    symbols = {name: name + SUFFIX[kind] for name in ("mu", "eta")}
    task = Task(series, f"fixed assets ({number})", "fixed assets", regression, years, reads, symbols, target)
    return replace(task, logarithmic=False, simulate=simulate)


def production(series: Series, target: Target) -> Task:
    """The logarithm of output on assets, labour and time."""
    inputs, kind = series.inputs, series.setting("series_kind")
    suffix, form = SUFFIX[kind], series.setting("series_form")
    form = form or (inputs[f"form{suffix}"].at[target] if target else COBB_DOUGLAS)
    unstaffed = not series.has("L_observed") and form in (LINEAR, COBB_DOUGLAS)
    reads = ["X_observed", "K_observed", "L_observed"][: 3 - unstaffed]
    series.require_positive(reads)
    capital = series.setting("series_capital") or inputs["capital"]
    X, K, L = (series.observed(f"{v}_observed") for v in "XKL")
    K, L = working(capital, K, following(K)), np.ones_like(K) if unstaffed else L
    used = np.isfinite(X + K + L)
    X, K, L, years = X[used], K[used], L[used], series.years[used]
    per_unit = kind == RESTORATION and target is not None
    origin, X0, K0, L0 = _reference(series, target, capital, (years, X, K, L))

    def predict(p: Values) -> Array:
        alpha, beta = p.get("alpha", 0), p.get("beta", 0)
        constant = 0 if per_unit else 1 - alpha - beta
        f = branches(form, K / K0, L / p.get("l", L0), alpha, beta, p.get("es", 1), constant)
        return np.asarray(np.log(p["sigma"] * X0 * reduce(np.minimum, f)) + p["gamma"] * (years - origin))

    unknowns = _production_unknowns(inputs, form, per_unit=per_unit, unstaffed=unstaffed)
    starts = _production_starts(form, L / K, per_unit=per_unit)
    for start in starts:
        start |= {"sigma": 1, "alpha": 0.4, "beta": 0.0 if unstaffed else 0.6, "gamma": 0}
        with np.errstate(all="ignore"):
            gaps = np.log(X) - predict(start)
        start["sigma"] = math.exp(np.median(gaps[np.isfinite(gaps)])) if np.isfinite(gaps).any() else 1

    # A sector's sigma is left as it is, so that the base year still reproduces the table.
    names = [u.name for u in unknowns if u.name != "sigma" or per_unit]
    symbols = {name: name + suffix for name in (*names, "form")}
    regression = Regression(np.log(X), predict, tuple(unknowns), starts)
    equation = f"{form} production ({3 if kind == SECTOR else 9})"
    task = Task(series, equation, "output", regression, years, [(series, s) for s in reads], symbols, target)
    # In sigma_z (alpha k + beta l), sigma_z alone can stand for the scale.
    constant = series.setting("returns") == "constant" or (per_unit and form == LINEAR)
    return replace(task, form=form, capital_share=series.setting("capital_share"), constant_returns=constant)


def _production_unknowns(inputs: Inputs, form: str, *, per_unit: bool, unstaffed: bool) -> list[Unknown]:
    """`per_unit` is for a restoration sector of the model, whose function is not relative to a base year."""
    unknowns = [Unknown("sigma", None if per_unit else math.inf, TINY, level=True)]
    if form != FIXED:
        low = 0 if form == CES else -math.inf
        beta = Unknown("beta", 0.5, 0, 0) if unstaffed else Unknown("beta", 0.5, low)
        unknowns += [Unknown("alpha", 0.5, low), beta]
    if form == CES:
        unknowns.append(Unknown("es", None, *closed(inputs.schema.parameters["es"].range)))
    if form == FIXED and per_unit:
        unknowns.append(Unknown("l", None, TINY))
    return [*unknowns, Unknown("gamma", 0.02)]


def _production_starts(form: str, staffing: Array, *, per_unit: bool) -> list[dict[str, float]]:
    """Trial values for the one parameter in which the sum of squares may have several minima."""
    if not len(staffing):
        return []
    if form == FIXED and per_unit:
        return [{"l": l} for l in np.quantile(staffing, (0.1, 0.3, 0.5, 0.7, 0.9))]
    return [{"es": es} for es in ((0.3, 0.7, 2) if form == CES else (1,))]


def _reference(series: Series, target: Target, capital: str, used: tuple[Array, ...]) -> list[float]:
    """The year, output, assets and labour at which the production function is 1."""
    inputs, first = series.inputs, [float(values[0]) if len(values) else 1.0 for values in used]
    if target is None:
        return first
    year = inputs["base_year"]
    if series.setting("series_kind") == RESTORATION:
        return [year, 1, 1, inputs["l_z"].at[target]]
    X, K, L = (series.in_year(f"{v}_observed", year) for v in "XKL")
    seen = (X, working(capital, K, series.in_year("K_observed", year + 1)), L)
    at = (inputs.sets["districts"].index(target[0]), inputs.sets["sectors"].index(target[1]))
    typed = (inputs.array("X0")[at], base_assets(inputs)[at], inputs.array("L0")[at])
    return [
        year,
        *(next(v for v in options if v > 0) for options in zip(seen, typed, first[1:], strict=True)),
    ]


def emission(curve: Series, emitter: Series, target: Target) -> Task:
    """The logarithm of emission per unit on air-cleaning assets or, for households, on time."""
    inputs, industry = curve.inputs, emitter.setting("series_kind") == CLEANING
    reads = [(curve, "emission_observed"), (emitter, "X_observed"), (emitter, "K_observed")][: 2 + industry]
    for series, symbol in reads:
        series.require_positive([symbol])
    coefficient = curve.observed("emission_observed") / emitter.observed("X_observed")
    cause = emitter.observed("K_observed") if industry else curve.years - float(inputs["t_EC"])
    used = np.isfinite(coefficient + cause)
    coefficient, cause, years = coefficient[used], cause[used], curve.years[used]
    if (cause < 0).any():
        text = (
            f"the households' curves count time from {inputs['t_EC']}, but {curve.name} is observed from "
            f"{years[0]}. Set t_EC to {years[0]} or earlier."
        )
        raise InputError(Problem(inputs.place("t_EC"), text))
    names = scale, power, shift = ("a1", "a2", "a3") if industry else ("g1", "g2", "g3")
    unknowns = (
        Unknown(scale, math.inf, TINY, level=True),  # how precise it looks depends on the unit of `cause`
        Unknown(power, None, *closed(inputs.schema.parameters[power].range)),
        Unknown(shift, None, *closed(inputs.schema.parameters[shift].range)),
    )
    starts = [dict(zip(names, start, strict=True)) for start in _curve_starts(cause, coefficient)]
    regression = Regression(
        np.log(coefficient), lambda p: np.log(falling(cause, *(p[name] for name in names))), unknowns, starts
    )
    symbols = dict(zip(names, names, strict=True))
    return Task(curve, "emission curve (11)", "emission per unit", regression, years, reads, symbols, target)


def _curve_starts(cause: Array, coefficient: Array) -> list[tuple[float, float, float]]:
    """At a given power the inverse of the curve is a straight line: the best such power, and 1."""
    if not cause.any():
        return [(1, 1, 1)]

    def line(power: float) -> tuple[float, tuple[float, float, float]]:
        top = cause.max() ** power
        terms = np.column_stack([cause**power / top, np.ones_like(cause)]) * coefficient[:, None]
        slope, intercept = np.linalg.lstsq(terms, np.ones_like(cause), rcond=None)[0]
        shift = top * max(intercept / slope, 1e-3) if slope > 0 else 10 * top
        gaps = np.log(coefficient / falling(cause, 1, power, shift))
        return float(gaps.var()), (math.exp(gaps.mean()), float(power), float(shift))

    return [min(map(line, POWERS))[1], line(1)[1]]
