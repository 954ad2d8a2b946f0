"""The tiny inputs under other labels."""

import re

import numpy as np

from multisector.inputs import Inputs
from tests.multisector.editing import tiny

CODE_LIKE = ["=MAX(A1)", "<b>x</b>", "{=x}", r"$\oops$", "+1", "@x", "http://a.invalid", "{money.x} %s {0}"]
# The labels of these sets are the model's own words.
FIXED = ("goals",)


def relabelled(model, names):
    """The sets and values of a tiny workbook, whose labels are `names` for as long as those last."""
    inputs = tiny(model)
    sets = {s.name: inputs.sets[s.name] for s in inputs.schema.sets if s.derive is None}
    old = dict.fromkeys(label for name in sets if name not in FIXED for label in sets[name])
    new = dict(zip(old, names, strict=False))

    def renamed(text):
        """Some texts are lists of labels."""
        return text and "".join(new.get(part, part) for part in re.split("([,;] )", text))

    values = dict(inputs.values)
    for symbol, parameter in inputs.schema.parameters.items():
        if parameter.is_text and not parameter.choices:
            values[symbol] = np.vectorize(renamed, [object])(values[symbol])
    return {name: [new.get(label, label) for label in labels] for name, labels in sets.items()}, values


def with_labels(model, names, **more):
    return Inputs.create(tiny(model).schema, *relabelled(model, names), **more)
