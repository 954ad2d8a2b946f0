"""Reading the printed equations as a user would, to hold them against Pyomo's own value of each row.

Nothing but the text of `multisector.equations(model).table` is taken from the printer.
"""

import math
import random
import re
from functools import cache

import pyomo.core as pyo
import pytest
from pyomo.core.expr import EqualityExpression

import multisector

NAME = r"[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*"
LETTERS = r"\w+|\([\w, ]+\)"
KINDS = (pyo.Constraint, pyo.Expression, pyo.Objective)


def depths(text):
    """How many brackets are open after each character."""
    depth = 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        yield depth


def split(text, pattern):
    """The pieces between the matches that are outside all brackets, and those matches."""
    depth = list(depths(text))
    found = [match for match in re.finditer(pattern, text) if not depth[match.start()]]
    starts, ends = [0, *(x.end() for x in found)], [*(x.start() for x in found), len(text)]
    return [text[a:b] for a, b in zip(starts, ends, strict=True)], [x[0].strip() for x in found]


def as_tuple(member):
    return member if isinstance(member, tuple) else (member,)


class Named(dict):
    """What a name in the text stands for: `x[i,t]` is a value, and `goods_in[a,k]` some labels."""

    def __init__(self, component):
        self.component = component

    def __missing__(self, key):
        if key not in self.component:
            return None
        element = self.component[key]
        is_members = self.component.ctype is pyo.Set or isinstance(element, tuple)
        return self.setdefault(key, list(element) if is_members else pyo.value(element))


class Reading:
    """Turns the printed notation into Python, and runs it."""

    def __init__(self, model):
        self.labels = []
        self.names = {"exp": math.exp, "log": math.log, "sqrt": math.sqrt, "inf": math.inf}
        self.names |= {"LABELS": self.labels, "TUPLE": as_tuple, "SET": model.find_component}
        self.names["NAMED"] = cache(lambda name: Named(model.find_component(name)))
        for scalar in model.component_objects((pyo.Var, pyo.Param, pyo.Expression), descend_into=False):
            if not scalar.is_indexed() and len(scalar):
                self.names[scalar.name] = pyo.value(scalar, exception=False)

    def without_labels(self, text):
        def hide(match):
            self.labels.append(match[1])
            return f"LABEL{len(self.labels) - 1}"

        return re.sub(r'"([^"]*)"', hide, text)

    def compiled(self, text):
        while (start := text.rfind(" for ")) >= 0:
            end = start + next(n for n, depth in enumerate(depths(text[start:])) if depth < 0)
            text = f"{text[:start]} {self.loops(text[start + 5 : end])[1]}{text[end:]}"
        text = re.sub(rf"({NAME})\[", r'NAMED("\1")[', text).replace("FOR ", "for ")
        text = re.sub(r"LABEL(\d+)", r"LABELS[\1]", text)
        return compile(text.replace("^", "**").replace(" = ", " == "), text, "eval")

    def loops(self, text):
        """The letters that run in some domains, and the clauses of a Python generator."""
        domains, _, tests = text.partition(" with ")
        letters, clauses = [], []
        for domain in split(domains, ", ")[0]:
            running, own, members, left_out = re.fullmatch(
                rf"(?:({LETTERS}): )?({LETTERS}) ((?:in|=) .*?)(?: except (.*))?", domain
            ).groups()
            own = re.findall(r"\w+", own)
            running = re.findall(r"\w+", running) if running else own
            letters += running
            targets = "".join(f"{x}," if x in running else f"_{x}," for x in own)
            clauses.append(f"FOR ({targets}) in map(TUPLE, {self.members(members)})")
            clauses += [f"if _{x} == {x}" for x in own if x not in running]
            clauses += [f"if {own[0]} not in ({left_out.strip('{}')},)"] if left_out else []
        # An element that a Param lacks counts as 0.
        clauses += [f"if {test.removesuffix(' != 0')}" for test in tests.split(" and ") if test]
        return letters, " ".join(clauses)

    def members(self, text):
        sign, _, what = text.partition(" ")
        if sign == "=":
            first, _, last = what.partition("..")
            return f"range({first}, {last} + 1)" if last else f"({what},)"
        return f'SET("{what}")' if re.fullmatch(NAME, what) else what

    def rows(self, where, letters):
        """The indices for which a line says that it holds."""
        if not where:
            return [()]
        _, clauses = self.loops(where.removeprefix("for ").removeprefix("the other "))
        return self.run(self.compiled(f"list(({''.join(f'{x},' for x in letters)}) {clauses})"), {})

    def run(self, code, place):
        return eval(code, {**self.names, **place})


def conditions_in(text):
    """The Params that say where something holds."""
    return re.findall(rf"(?:with|and) ({NAME})\[", text)


def move_at_random(model, text):
    """Give every variable and every coefficient a value of its own, so that none is 1 or equals another."""
    draw = random.Random(1)
    for variable in model.component_data_objects(pyo.Var):
        variable.set_value((variable.value or 1) * draw.uniform(1, 1.1), skip_validation=True)
    switches = re.findall(rf"(?:with|and) ({NAME})\[[^\]]*\] = ", text)
    for param in model.component_objects(pyo.Param):
        for element in param.sparse_values() if param.name not in switches else ():
            value = getattr(element, "_value", None)
            if isinstance(value, float) or (param.mutable and isinstance(value, int)):
                in_place_of_zero = draw.uniform(0.001, 0.002) if param.mutable else 0.0
                element._value = value * draw.uniform(0.99, 0.999) or in_place_of_zero


def assert_sides(row, signs, values):
    if row.ctype is pyo.Constraint:
        expected = [pyo.value(side) for side in row.expr.args]
        assert (signs == ["="]) == isinstance(row.expr, EqualityExpression), row.name
        if signs == ["="]:
            values, expected = sorted(values), sorted(expected)
        elif signs[0].startswith(">"):
            values = values[::-1]
    else:
        expected = [pyo.value(row)] * len(values)
    assert values == pytest.approx(expected, rel=1e-9, abs=1e-9), row.name


def assert_printed_equations_are_true(model):
    """At a random point, the text gives both sides of every row, and names each row once.

    Returns the table of equations.
    """
    table = multisector.equations(model).table.set_index("name")
    assert set(table.index) == {c.name for c in model.component_objects(KINDS) if len(c)}
    move_at_random(model, " ".join(table.text))
    reading = Reading(model)
    for name, entry in table.iterrows():
        rows = {() if k is None else as_tuple(k): row for k, row in model.find_component(name).items()}
        letters = re.findall(r"\w+", entry.indices)
        for line in reading.without_labels(entry.text).splitlines():
            assert "such as" not in line, line
            form, _, where = line.removesuffix("(deactivated)").strip().partition("   ")
            sides, signs = split(re.sub("^m..imise ", "", form), " (=|<=?|>=?) ")
            codes = [reading.compiled(side) for side in sides]
            for index in reading.rows(where, letters):
                if index in rows or "the other" not in where:
                    place = dict(zip(letters, index, strict=True))
                    assert_sides(rows.pop(index), signs, [reading.run(code, place) for code in codes])
        assert not rows, f"{name} is not printed for {list(rows)}"
    return table
