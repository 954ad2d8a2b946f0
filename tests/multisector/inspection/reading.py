"""Reading a printed general form as Python, to hold it against Pyomo's own value of each row."""

import math
import random

import pyomo.core as pyo
import pytest

from multisector.inspection.general import Generaliser
from multisector.inspection.text import Text
from multisector.inspection.tree import labels_of, sides


class Python(Text):
    """The product's signs and brackets, with names and domains spelled so that Python can run them."""

    def __init__(self, model):
        super().__init__()
        self.model = model
        self.names = {"exp": math.exp, "log": math.log, "inf": math.inf, "tables": []}
        self.names |= {"value": self.value, "element": self.element}

    def value(self, name, *index):
        component = self.model.find_component(name)
        element = component[index] if index else component
        return element if isinstance(element, tuple) else pyo.value(element)

    def element(self, name, *index):
        param, key = self.model.find_component(name), index if index[1:] else index[0]
        return self.value(name, *index) if key in param else None

    def run(self, text, place):
        return eval(text.replace("^", "**"), {**self.names, **place})

    def keep(self, table):
        self.names["tables"].append(table)
        return f"tables[{len(self.names['tables']) - 1}]"

    def ref(self, name, indices):
        return f"value({', '.join([repr(name), *indices])})"

    def label(self, label):
        return self.keep(label)

    def number(self, value):
        return repr(int(value) if math.isfinite(value) and value == int(value) else value)

    def sign(self, sign):
        return sign

    def subscript(self, node):
        return self.write(node)

    def over(self, letters, domains, body):
        return f"sum({body} {self.domains(domains, letters)})"

    def domains(self, domains, letters=None):
        tests = [f"if {self.test(domain.test)}" for domain in domains if domain.test]
        return " ".join([*(self.domain(domain, letters) for domain in domains), *tests])

    def test(self, relation):
        """An element that a Param lacks is not 0, and equals nothing."""
        text = self.write(relation).replace("value(", "element(", 1)
        return text.removesuffix(" != 0")

    def domain(self, domain, running):
        if domain.kind == "range":
            first, last = map(self.write, domain.what)
            return f"for {domain.letters[0]} in range({first}, {last} + 1)"
        if domain.kind == "set":
            members = self.keep(
                [x if isinstance(x, tuple) else (x,) for x in self.model.find_component(domain.what)]
            )
        else:
            members = f"zip({self.write(domain.what)})" if domain.kind == "listed" else self.keep(domain.what)
        loop = "".join(f"{x}, " if x in running else f"_{x}, " for x in domain.letters)
        tests = [f"_{x} == {x}" for x in domain.letters if x not in running]
        tests += [f"{domain.letters[0]} != {self.write(x)}" for x in domain.without]
        return " if ".join([f"for ({loop}) in {members}", *tests])


def assert_general_forms_are_true(model, except_for=(), kept=()):
    """At random values, each case gives both sides of exactly its rows. Returns the number of rows.

    Every row has a general form, `except_for` those of the components named. `kept` Params keep their values.
    """
    draw, count = random.Random(1), 0
    for variable in model.component_data_objects(pyo.Var):
        variable.set_value((variable.value or 1) * draw.uniform(1, 1.1), skip_validation=True)
    for param in model.component_objects(pyo.Param):
        for element in param._data.values() if param.mutable and param.name not in kept else ():
            if isinstance(element._value, float | int):
                element.set_value(element._value * draw.uniform(1, 1.01) or draw.uniform(0.001, 0.002))
    generaliser, python = Generaliser(model), Python(model)
    for component in filter(len, model.component_objects((pyo.Constraint, pyo.Expression, pyo.Objective))):
        letters, covered = generaliser.letters(component), []
        for case in generaliser.cases(component):
            found = [labels_of(row) for row in case.rows]
            if case.domains is not None:
                members = f"[({''.join(f'{x},' for x in letters)}) {python.domains(case.domains, letters)}]"
                found = [x for x in python.run(members, {}) if not (case.other and x in covered)]
            assert sorted(found, key=str) == sorted(map(labels_of, case.rows), key=str), component.name
            covered += found
            written = [python.write(side) for side in case.form.parts[0].parts[0].parts]
            for row in case.rows:
                place = dict(zip(letters, labels_of(row), strict=True))
                own = sides(row.expr)[0] if row.ctype is pyo.Constraint else [row] * len(written)
                expected = [pyo.value(side) for side in own]
                assert [python.run(x, place) for x in written] == pytest.approx(expected, rel=1e-9), row.name
        assert len(covered) == len(component) or component.name in except_for, component.name
        count += len(covered)
    return count
