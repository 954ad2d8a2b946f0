"""A model's equations, for the screen, for a notebook and as a LaTeX document."""

from __future__ import annotations

import gc
import re
import textwrap
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd
import pyomo.core as pyo

from multisector.errors import InputError
from multisector.inspection.general import Case, Generaliser
from multisector.inspection.latex import Latex, document, prose
from multisector.inspection.text import Text
from multisector.inspection.tree import in_force, labels_of

MOST_CASES = 12
LONGEST = 1200
"""Characters. A longer general form tells less than one row does."""
EXAMPLE_TERMS = 6
WIDTH = 110
_NUMBER = re.compile(r"(\(A?\d+[a-z'*]?\)(?:(?:, |-)\(A?\d+[a-z'*]?\))*) ")
_KINDS = {pyo.Objective: "objective", pyo.Constraint: "constraint", pyo.Expression: "definition"}


class Line(NamedTuple):
    """One case of an equation, and where it holds."""

    text: str
    where: str
    latex: str


@dataclass(frozen=True)
class Equation:
    name: str
    number: str
    meaning: str
    indices: str
    kind: str
    lines: list[Line]
    notes: list[str]

    @property
    def heading(self) -> str:
        return f"{self.number} {self.meaning}".strip()

    @property
    def text(self) -> str:
        return "\n".join(f"{line.text}   {line.where}".rstrip() for line in self.lines)

    @property
    def latex(self) -> str:
        return _aligned(r" \\ ".join(line.latex for line in self.lines))

    def __str__(self) -> str:
        lines = [f"{self.heading}  [{self.name}]".strip()]
        for line in self.lines:
            whole = f"{line.text}   {line.where}".rstrip()
            lines += (
                _wrapped(whole, 4)
                if len(whole) <= WIDTH - 4
                else _wrapped(line.text, 4) + _wrapped(line.where, 8)
            )
        return "\n".join([*lines, *(x for note in self.notes for x in _wrapped(note, 4))])


class Equations:
    """A model's equations as they stood."""

    def __init__(self, title: str, entries: list[Equation], empty: list[str]) -> None:
        self._title, self._entries = title, entries
        self._footer = [f"Without rows for these inputs: {', '.join(empty)}."] if empty else []

    @property
    def table(self) -> pd.DataFrame:
        """A row per equation, in the model's order. `text` has a line per case; `latex` has no delimiters."""
        columns = ["name", "number", "meaning", "indices", "text", "latex", "kind"]
        rows = [[*(getattr(e, column) for column in columns), " ".join(e.notes)] for e in self._entries]
        return pd.DataFrame(rows, columns=[*columns, "notes"])

    def latex(self) -> str:
        """A complete document."""
        body = []
        for e in self._entries:
            body.append(
                rf"\medskip\textbf{{{prose(e.number)}}} {prose(e.meaning)} \hfill\textsl{{{prose(e.name)}}}"
            )
            body += [rf"\fitted{{{_aligned(line.latex)}}}" for line in e.lines]
            body += [rf"\quad{{\small {prose(note)}}}\par" for note in e.notes]
        return document(self._title, [*body, *(rf"\bigskip {prose(line)}" for line in self._footer)])

    def __repr__(self) -> str:
        footer = ["\n".join(_wrapped(line, 0)) for line in self._footer]
        return "\n\n".join([*[self._title] * (len(self._entries) > 1), *map(str, self._entries), *footer])

    def _repr_markdown_(self) -> str:
        blocks = [f"**{_inert(self._title)}**"] if len(self._entries) > 1 else []
        for e in self._entries:
            blocks += [
                f"{_inert(e.heading)} (*{_inert(e.name)}*)",
                f"$$\n{e.latex}\n$$",
                *map(_inert, e.notes),
            ]
        return "\n\n".join([*blocks, *map(_inert, self._footer)])


def equations(model: Any) -> Equations:
    """Every objective, constraint and named Expression of a model as it now stands, in general form.

    The result shows as text in a console and typeset in a notebook. It has `.latex()` and `.table`.
    `equations(model.capacity_limit)` gives one of them alone.
    """
    if isinstance(model, pyo.Block):
        components = list(model.component_objects(tuple(_KINDS)))
    elif getattr(model, "ctype", None) in _KINDS and model.model() is not None:
        components = [model.parent_component()]
    else:
        raise InputError("equations takes a model, as build(inputs) gives it, or one of its constraints.")
    model = model.model()
    generaliser = Generaliser(model)
    collecting = gc.isenabled()
    gc.disable()  # the trees have no cycles, and searching them for some would take most of the time
    try:
        entries = [_equation(generaliser, component) for component in components if len(component)]
    finally:
        if collecting:
            gc.enable()
    inputs = getattr(model, "inputs", None)
    title = f"{model.name} equations" + (f": {inputs.about.title}" if inputs and inputs.about.title else "")
    return Equations(title, entries, [component.name for component in components if not len(component)])


def split_doc(component: Any) -> tuple[str, str]:
    """The paper's number, if there is one, and the meaning."""
    doc = component.doc or ""
    match = _NUMBER.match(doc)
    return (match[1], doc[match.end() :]) if match else ("", doc)


def _equation(generaliser: Generaliser, component: Any) -> Equation:
    text, latex = Text(), Latex()
    ragged = len({len(labels_of(row)) for row in component.values()}) > 1
    cases = [] if ragged else generaliser.cases(component)
    general = [case for case in cases if len(Text().write(case.form)) <= LONGEST][:MOST_CASES]
    lines = [_case(case, text, latex) for case in general]
    notes = [f"{line}." for line in text.legend()]
    covered = {id(row) for case in general for row in case.rows}
    if rest := [row for row in component.values() if id(row) not in covered]:
        tree = generaliser.tree(rest[0])
        where = f"(only an example: the row {rest[0].name})" if component.is_indexed() else "(cut short)"
        where += "" if in_force(rest[0]) else " (deactivated)"
        typeset = rf"{Latex(EXAMPLE_TERMS).lines(tree)} \\ & \qquad {latex.words(where)}"
        lines.append(Line(Text(EXAMPLE_TERMS).write(tree), where, typeset))
        notes.append(
            f"No general form is shown for {len(rest)} of {len(component)} rows. pprint() shows them."
        )
    indices = "" if ragged else ", ".join(generaliser.letters(component))
    return Equation(component.name, *split_doc(component), indices, _KINDS[component.ctype], lines, notes)


def _case(case: Case, text: Text, latex: Latex) -> Line:
    form, typeset = text.write(case.form), latex.lines(case.form)
    where = [f"for {text.domains(case.domains)}"] if case.domains else []
    if where:
        typeset += r" \\ & \qquad" if len(form) + len(where[0]) > WIDTH + 20 else r" \qquad"
        typeset += rf" \text{{for }} {latex.domains(case.domains)}"
    if not case.active:
        where.append("(deactivated)")
        typeset += r" \quad \text{(deactivated)}"
    return Line(form, " ".join(where), typeset)


def _aligned(rows: str) -> str:
    return rf"\begin{{aligned}} {rows} \end{{aligned}}"


def _wrapped(text: str, indent: int) -> list[str]:
    first, later = " " * indent, " " * (indent + 2 if indent else 0)
    return textwrap.wrap(
        text,
        WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _inert(text: str) -> str:
    """Text that Markdown and MathJax leave as it is."""
    coded = re.sub(r"[\\`*_\[\]<>&#|~$]", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
    return re.sub("&#(36|92);", r"<span>\g<0></span>", coded)
