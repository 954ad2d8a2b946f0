"""The equations of a model's page: what `multisector.equations` gives for the models of its sections."""

from __future__ import annotations

import re
import textwrap
from dataclasses import replace
from typing import Any

from docs.generate.markdown import plain, table
from docs.generate.sections import SECTIONS, Section
from multisector.inspection.general import KINDS
from multisector.inspection.listing import OFF, Equation, entries_of, symbols_in

_INTRO = """\
Each equation has the paper's number, if it has one, and its name on the model in brackets. It is the general
form of an example's rows, with that example's years and labels ([how to read it](../notebooks.md#equations)).
`python -m {model} equations BOOK` lists those of your own workbook."""


def equations_part(model: str) -> str:
    shown: set[tuple[str, str]] = set()
    """Each equation and symbol so far, with its meaning."""
    parts = [_INTRO.format(model=model)]
    for section in SECTIONS[model]:
        built = section.build()
        components = [c for c in built.component_objects(tuple(KINDS)) if len(c)]
        new = [c for c in components if c.local_name in section.again.split() or _key(c) not in shown]
        entries = entries_of(built.model(), new)
        inputs = built.model().inputs.schema.parameters
        symbols = [
            (name, doc)
            for name, doc in symbols_in(entries)
            if (name, doc) not in shown and name not in inputs
        ]
        shown |= {*symbols, *(_key(c) for c in new)}
        parts += [f"### {section.title}"] * bool(section.title) + [textwrap.fill(section.intro, 115)] * bool(
            section.intro
        )
        parts.append("```text\n" + "\n\n".join(_entry(section, entry) for entry in entries) + "\n```")
        rows = [(f"`{name}`", plain(re.sub(r" \[(.+)\]$", r" (\1)", doc))) for name, doc in symbols]
        parts += [table(("Symbol", "Is"), rows)] * bool(rows)
    return "\n\n".join(parts)


def _key(component: Any) -> tuple[str, str]:
    """Without the unit, which differs between examples."""
    return component.name, (component.doc or "").partition(" [")[0]


def _entry(section: Section, entry: Equation) -> str:
    """The page says in which modes an equation holds, and not whether the example has it switched off."""
    lines = [
        line._replace(where=line.where.removesuffix(OFF))
        for line in entry.lines
        if section.having in line.text
    ]
    return str(replace(entry, lines=lines, meaning=f"{entry.meaning} {section.remark(entry.name)}".strip()))
