"""The equations of a model's page, from models built on its examples."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import pyomo.core as pyo

import multisector
from docs.generate import rules
from docs.generate.markdown import plain, table
from docs.generate.sections import SECTIONS, Section

WIDTH = 100
"""Characters that GitHub shows of a block without scrolling."""
_INTRO = """\
Each equation has the paper's number, if it has one, and its name on the model in brackets.
`python -m {model} equations BOOK` lists those of your own workbook."""
_GENERAL = """\
Most are shown as the general form of an example's rows, with that example's years, labels and sizes."""
_WRITTEN = """\
Where an example's numbers would hide the form, the rule stands as in [the source](../{model}/equations),
in Python: `==` is the equation, and `**` a power."""


def equations_part(model: str) -> str:
    shown: set[str] = set()
    general = any(section.written != "*" for section in SECTIONS[model])
    parts = ["\n".join([_INTRO, *[_GENERAL] * general, _WRITTEN]).format(model=model)]
    for section in SECTIONS[model]:
        built = section.build()
        parts += [f"### {section.title}"] * bool(section.title) + [section.intro] * bool(section.intro)
        if symbols := [row for row in _symbols(built) if not section.only and _is_new(str(row), shown)]:
            parts.append(table(("Symbol", "Is"), symbols))
        components = built.component_objects((pyo.Expression, pyo.Constraint, pyo.Objective))
        entries = [_entry(section, c, shown) for c in components if section.shows(c.local_name)]
        parts.append("```text\n" + "\n\n".join(filter(None, entries)) + "\n```")
    return "\n\n".join(parts)


def _is_new(text: str, shown: set[str]) -> bool:
    new = text not in shown
    shown.add(text)
    return new


def _symbols(built: Any) -> Iterator[tuple[str, str]]:
    """The variables, and the constants that are worked out from the workbook's parameters."""
    for component in built.component_objects((pyo.Var, pyo.Param)):
        if component.doc and component.name not in built.model().inputs.schema.parameters:
            yield f"`{component.name}`", plain(re.sub(r" \[(.+)\]$", r" (\1)", component.doc))


def _entry(section: Section, component: Any, shown: set[str]) -> str:
    """The heading of an equation, and those of its lines that no earlier section has."""
    name, rule = component.local_name, rules.rule_of(component)
    lines = None if rule and section.is_written(name) else _general(component, rule is not None)
    if lines is None:
        assert rule is not None, f"{name} has neither rows nor a rule"
        helpers = map(rules.definition, rules.helpers_of(rule))
        lines = [line for helper in helpers if _is_new(str(helper), shown) for line in helper]
        lines += rules.statement(component, rule, defines=component.ctype is pyo.Expression)
    else:
        lines = [line for line in lines if section.having in line]
        lines = lines[:1] if name in section.commonest.split() else lines
        lines = [line for line in lines if _is_new(f"{name}: {line}", shown)]
    heading = f"{component.doc or ''}  [{name}]  {section.remark(name)}".strip()
    return "\n".join([*_wrapped([heading], 0), *_wrapped(lines, 4)]) if lines else ""


def _general(component: Any, has_rule: bool) -> list[str] | None:
    """A line for each case, or None if the rule says it better: there are no rows, or unnamed numbers."""
    if not len(component):
        return None
    (row,) = multisector.equations(component).table.itertuples()
    if has_rule and "number from the data" in row.notes:
        return None
    notes = re.split(r"(?<=\.) (?=\w+\d)", row.notes) if row.notes else []
    return [*(line.removesuffix("(deactivated)").rstrip() for line in row.text.splitlines()), *notes]


def _wrapped(lines: Iterable[str], indent: int) -> Iterator[str]:
    """A case that is too long for a line has its indices on a line of their own."""
    for line in lines:
        first = " " * (indent + len(line) - len(line.lstrip()))
        pieces = [line.strip()] if len(line) + indent <= WIDTH else line.strip().split("   ", 1)
        for n, piece in enumerate(pieces):
            yield from textwrap.wrap(
                piece,
                WIDTH,
                initial_indent=first + "    " * n,
                subsequent_indent=first + "    " * n + "  ",
                break_long_words=False,
                break_on_hyphens=False,
            )
