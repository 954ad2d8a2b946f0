"""Any inputs survive writing and reading.

A model's own checks, such as that accounts balance, are off, so that every value can be drawn freely.
"""

import math
import os
import random
from dataclasses import replace

import numpy as np
import pytest

from multisector.inputs import About, Inputs
from multisector.inputs.changes import Change
from multisector.workbook.reading.reader import load
from tests.multisector.editing import MODELS, assert_same, tiny
from tests.multisector.workbook.relabelling import CODE_LIKE, relabelled

SEEDS = int(os.environ.get("ROUND_TRIP_SEEDS", "2"))
LABELS = [
    *CODE_LIKE,
    *("NA", "01", "1", "2020", "1.5", "1e3", "TRUE", "nan", "-", "5%", "Ηλεκτρισμός", "电力", "Crème"),
    *("source", "unit", "meaning", "Total", "sector", "year", "value", "Table salt", "_x000D_", "<r>x</r>"),
    *('The "rest"', "O'Neill & Co", "Manufacture of " + "very " * 40 + "long names", "2015:2020"),
]
TEXTS = [*CODE_LIKE, "Ελλάδα", "12", "a < b & c", "x" * 300]


def number(draw, parameter):
    """Of any size and up to 17 digits, within the parameter's range."""
    limits = parameter.range
    while True:
        value = draw.choice([-1, 1]) * draw.random() * 10.0 ** draw.choice([0, 0, 0, 3, 8, 14, -9, -300])
        value = draw.choice([value, value, round(value, 2), limits.low + abs(value), limits.high, 0.0])
        if parameter.kind == "integer" and math.isfinite(value):
            value = float(round(value))
        if (
            math.isfinite(value)
            and not limits.excludes(float(f"{value:.16g}"))
            and not limits.excludes(value)
        ):
            return value


def numbers(draw, parameter, shape):
    """Drawn from a few values, so that years repeat, change and fall blank in every pattern."""
    pool = [number(draw, parameter) for _ in range(draw.choice([1, 2, 3, 9]))]
    pool += [math.nan] * draw.choice([0, 1, 4]) * bool(parameter.blank)
    return np.array(draw.choices(pool, k=math.prod(shape))).reshape(shape)


def random_inputs(model, draw):
    schema = replace(tiny(model).schema, checks=())
    sets, values = relabelled(model, draw.sample(LABELS, len(LABELS)))
    limited = {p.at_most for p in schema.parameters.values()}
    free = [p for p in schema.parameters.values() if not p.structural and not p.is_text]
    for p in free:
        values[p.symbol] = numbers(draw, p, values[p.symbol].shape)
    for p in free:
        if p.at_most:  # keep the draws that are in order
            low, high = values[p.symbol], values[p.at_most]
            high = np.where(np.isnan(high), schema.parameters[p.at_most].absent, high)
            crossed = np.where(np.isnan(low), p.absent, low) > high
            for symbol in (p.symbol, p.at_most):
                values[symbol] = np.where(crossed, tiny(model).values[symbol], values[symbol])
    kinds = ("data", "paper", "assumption")
    sources = {
        symbol: "\n".join(f"{draw.choice(kinds)}: {draw.choice(TEXTS)}" for _ in range(draw.randint(1, 2)))
        for symbol in values
    }
    title, description, credits = draw.choices(TEXTS, k=3)
    about = About(title, description, {name: draw.choice(TEXTS) for name in schema.units}, credits)
    inputs = Inputs.create(schema, sets, values, sources=sources, about=about)
    changeable = [p for p in free if not p.at_most and p.symbol not in limited and values[p.symbol].size]
    for name in draw.sample(LABELS, 3):
        changes = []
        for p in draw.sample(changeable, draw.randint(0, 3)):
            labels = ", ".join(str(draw.choice(inputs.sets[s])) for s in p.index if s != "years")
            years = str(draw.choice(inputs.years)) if p.by_year else ""
            value = float(f"{number(draw, p):.15g}")
            changes.append(Change(p.symbol, "set", value, labels, years, draw.choice(TEXTS)))
        inputs = inputs.with_scenario(name, *changes)
    return inputs


@pytest.mark.filterwarnings("ignore::multisector.InputWarning")
@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("model", MODELS)
def test_random_inputs_survive(tmp_path, model, seed):
    written = random_inputs(model, random.Random(f"{model} {seed}"))
    read = load(written.schema, written.to_excel(tmp_path / "book.xlsx"))
    assert_same(read, written)
    assert (read.about, read.scenarios) == (written.about, written.scenarios)
    held = [symbol for symbol, values in written.values.items() if values.size]
    assert {s: read.sources[s] for s in held} == {s: written.sources[s] for s in held}
