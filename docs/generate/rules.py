"""An equation's rule as the source has it, for those whose rows hide its form behind the data."""

from __future__ import annotations

import ast
import inspect
import itertools
import re
import textwrap
from collections.abc import Callable, Iterator
from typing import Any

Function = Callable[..., Any]


def rule_of(component: Any) -> Function | None:
    """The function that made a Constraint or Expression, if one did."""
    function = getattr(getattr(component, "_rule", None), "_fcn", None)
    return function if inspect.isfunction(function) else None


def helpers_of(function: Function) -> Iterator[Function]:
    """The functions of its own package that it calls by name, and theirs in turn."""
    scope = {**function.__globals__, **inspect.getclosurevars(function).nonlocals}
    package = function.__module__.partition(".")[0]
    for name in dict.fromkeys(re.findall(r"(?<![.\w])(\w+)\(", "\n".join(_body(function)))):
        helper = scope.get(name)
        if inspect.isfunction(helper) and helper is not function and helper.__module__.startswith(package):
            yield helper
            yield from helpers_of(helper)


def definition(function: Function) -> list[str]:
    head = f"def {function.__name__}({', '.join(inspect.signature(function).parameters)}):"
    return [head, *(f"    {line}" for line in _body(function))]


def statement(component: Any, rule: Function, *, defines: bool) -> list[str]:
    """The lines of a rule, and what it runs over. One that `defines` an Expression gets its left side."""
    letters = list(inspect.signature(rule).parameters)[1:]
    left = component.local_name + f"[{', '.join(letters)}]" * bool(letters) + " = "
    lines = _body(rule)
    if not any(line.startswith("if ") for line in lines):  # the only way out needs no "return"
        lines = [re.sub("^return ", left * defines, line) for line in lines]
    return [*lines, *[f"    for {_domain(component, letters)}"] * bool(letters)]


def _domain(component: Any, letters: list[str]) -> str:
    parts, rest = [], iter(letters)
    for members in component.index_set().subsets():
        own = list(itertools.islice(rest, members.dimen))
        group = own[0] if len(own) == 1 else f"({', '.join(own)})"
        named = component.model().find_component(members.name) is members
        parts.append(f"{group} in {members.local_name}" if named else f"some {group}")
    return ", ".join(parts)


def _body(function: Function) -> list[str]:
    """Without what says nothing of the economics: the model's name, types and the docstring."""
    source = textwrap.dedent(inspect.getsource(function))
    tree = ast.parse(source).body[0]
    assert isinstance(tree, ast.FunctionDef)
    first = tree.body[1 if ast.get_docstring(tree) else 0]
    text = textwrap.dedent("\n".join(source.splitlines()[first.lineno - 1 :]))
    text = re.sub(r"(?<![.\w])(m|pyo)\.", "", text.replace("pyo.quicksum", "sum"))
    text = re.sub(r"def \w+\(.*", lambda head: re.sub(r": \w+| -> \w+", "", head[0]), text)
    return [line for line in text.splitlines() if line.strip()]
