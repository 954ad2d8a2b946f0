"""A model's equations, for the screen, for a notebook and as a LaTeX document."""

from __future__ import annotations

import gc
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd
import pyomo.core as pyo

from multisector.inspection.domains import MANY, Domain
from multisector.inspection.general import KINDS, Case, Generaliser
from multisector.inspection.latex import Latex, document, prose, symbol
from multisector.inspection.text import Text, broken
from multisector.inspection.tree import Node, in_force, labels_of, walk
from multisector.support.errors import InputError

OFF = "(deactivated)"
LONGEST = 1200
"""Characters. A longer general form tells less than one row does."""
EXAMPLES, EXAMPLE_TERMS = 3, 12
"""So many rows stand in where there is no general form, with so many terms of each sum."""
WIDTH = 100
_NUMBER = re.compile(r"(\(A?\d+[a-z'*]?\)(?:(?:, |-)\(A?\d+[a-z'*]?\))*) ")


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
    symbols: dict[str, str]
    """The meaning of each variable, parameter and set in it."""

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
        lines = _wrapped(f"{self.heading}  [{self.name}]".strip(), 0)
        for line in self.lines:
            whole = f"{line.text}   {line.where}".rstrip()
            lines += (
                _wrapped(whole, 4)
                if len(whole) <= WIDTH - 4
                else broken(line.text, WIDTH, 4) + _wrapped(line.where, 8)
            )
        return "\n".join([*lines, *(x for note in self.notes for x in _wrapped(note, 4))])


class Equations:
    """A model's equations as they stood."""

    def __init__(self, title: str, entries: list[Equation], empty: list[str]) -> None:
        self._title, self._entries = title, entries
        self._symbols = symbols_in(entries)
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
        body += [rf"\bigskip {prose(line)}" for line in self._footer]
        body += [r"\subsection*{Symbols}"] * bool(self._symbols)
        body += [rf"\means{{{symbol(name)}}}{{{prose(meaning)}}}" for name, meaning in self._symbols]
        return document(self._title, body)

    def __repr__(self) -> str:
        footer = ["\n".join(_wrapped(line, 0)) for line in self._footer]
        width = max((len(name) for name, _ in self._symbols), default=0)
        rows = [
            x for name, meaning in self._symbols for x in _wrapped(f"{name:{width}}  {meaning}", 4, width + 2)
        ]
        blocks = [*map(str, self._entries), *footer, *["\n".join(["Symbols", *rows])] * bool(rows)]
        return "\n\n".join([*[self._title] * (len(self._entries) > 1), *blocks])

    def _repr_markdown_(self) -> str:
        blocks = [f"**{_inert(self._title)}**"] if len(self._entries) > 1 else []
        for e in self._entries:
            blocks += [
                f"{_inert(e.heading)} (*{_inert(e.name)}*)",
                f"$$\n{e.latex}\n$$",
                *map(_inert, e.notes),
            ]
        rows = [f"| ${symbol(name)}$ | {_inert(meaning)} |" for name, meaning in self._symbols]
        table = ["\n".join(["| Symbol | Is |", "|:--|:--|", *rows])] * bool(rows)
        return "\n\n".join([*blocks, *map(_inert, self._footer), *table])


def equations(model: Any) -> Equations:
    """Every objective, constraint and named Expression of a model as it now stands, in general form.

    Parameters
    ----------
    model
        What `build` gave, or one of its equations alone, such as `model.capacity_limit`.

    Returns
    -------
    Equations
        It shows as text in a console and typeset in a notebook, and has `.latex()` and `.table`.

    Examples
    --------
    >>> latex = multisector.equations(teb4.build(teb4.load(teb4.example("tiny")))).latex()
    """
    if isinstance(model, pyo.Block):
        components = list(model.component_objects(tuple(KINDS)))
    elif getattr(model, "ctype", None) in KINDS and model.model() is not None:
        components = [model.parent_component()]
    else:
        raise InputError("equations takes a model, as build(inputs) gives it, or one of its constraints.")
    model = model.model()
    inputs = getattr(model, "inputs", None)
    title = f"{model.name} equations" + (f": {inputs.about.title}" if inputs and inputs.about.title else "")
    return Equations(title, entries_of(model, components), [c.name for c in components if not len(c)])


def entries_of(model: Any, components: Iterable[Any]) -> list[Equation]:
    """Those of a model's components that have rows."""
    collecting = gc.isenabled()
    gc.disable()  # the trees have no cycles, and searching them for some would take most of the time
    try:
        generaliser = Generaliser(model)
        return [_equation(generaliser, component) for component in components if len(component)]
    finally:
        if collecting:
            gc.enable()


def symbols_in(entries: Iterable[Equation]) -> list[tuple[str, str]]:
    """Names and meanings, from a to z."""
    meanings = {name: meaning for entry in entries for name, meaning in entry.symbols.items()}
    return sorted(meanings.items(), key=lambda item: (item[0].casefold(), item[0]))


def split_doc(component: Any) -> tuple[str, str]:
    """The paper's number, if there is one, and the meaning."""
    doc = component.doc or ""
    match = _NUMBER.match(doc)
    return (match[1], doc[match.end() :]) if match else ("", doc)


def _equation(generaliser: Generaliser, component: Any) -> Equation:
    cases = generaliser.cases(component)
    if any(len(Text().write(case.form)) > LONGEST for case in cases):
        cases = []
    letters = generaliser.letters(component)
    lines, notes = [_case(case, letters) for case in cases], []
    covered = {id(row) for case in cases for row in case.rows}
    rest = [row for row in component.values() if id(row) not in covered]
    shown = rest if len(rest) <= MANY else rest[:EXAMPLES]
    trees = [generaliser.tree(row) for row in shown]
    for row, tree in zip(shown, trees, strict=True):
        where = "for {}" * bool(labels_of(row))
        lines.append(_line(tree, row, where, [_own(row, letters)], EXAMPLE_TERMS))
    if len(shown) < len(rest):
        notes.append(
            f"Only {len(shown)} of {len(rest)} such rows are shown, as the model has no name for what "
            "differs between them. pprint() shows them all."
        )
    symbols = _symbols(component.model(), cases, trees)
    kind = KINDS[component.ctype]
    return Equation(component.name, *split_doc(component), ", ".join(letters), kind, lines, notes, symbols)


def _symbols(model: Any, cases: Sequence[Case], rows: Sequence[Node]) -> dict[str, str]:
    """The meanings of the names in some cases and single rows. An Expression has an entry of its own."""
    domains = [domain for case in cases for domain in case.domains or ()]
    used = map(model.find_component, dict.fromkeys(_names([*(case.form for case in cases), *rows], domains)))
    return {c.name: c.doc for c in used if c is not None and c.doc and c.ctype is not pyo.Expression}


def _own(row: Any, letters: Sequence[str]) -> Domain:
    """The domain of one row."""
    labels = labels_of(row)
    return Domain("labels", tuple(letters) if len(letters) == len(labels) else ("index",), [labels])


def _names(trees: Iterable[Node], domains: Iterable[Domain]) -> Iterator[str]:
    """The components that trees and domains mention."""
    for node in (node for tree in trees for node in walk(tree)):
        if node.kind == "ref":
            yield node.head
        elif node.kind == "over":
            yield from _names([], node.head[1])
    for domain in domains:
        yield from [domain.what] * (domain.kind == "set")
        nodes = domain.what if domain.kind == "range" else [domain.what] * (domain.kind == "listed")
        yield from _names([*nodes, *filter(None, [domain.test])], [])


def _case(case: Case, letters: Sequence[str]) -> Line:
    first = case.rows[0]
    if case.domains is None:
        return _line(case.form, first, f"for {len(case.rows)} rows, such as {{}}", [_own(first, letters)])
    return _line(
        case.form, first, "for the other {}" if case.other else "for {}" * bool(letters), case.domains
    )


def _line(tree: Node, row: Any, phrase: str, domains: Sequence[Domain], most: int | None = None) -> Line:
    """A tree, followed by the phrase with the domains in it."""
    text, latex = Text(most), Latex(most)
    form, where, typeset = text.write(tree), phrase.format(text.domains(domains)), latex.lines(tree)
    if phrase:
        typeset += r" \\ & \qquad" if len(form) + len(where) > WIDTH + 20 else r" \qquad"
        typeset += rf" \text{{{phrase.format('')}}} {latex.domains(domains)}"
    if not in_force(row):
        where, typeset = f"{where} {OFF}".strip(), rf"{typeset} \quad \text{{{OFF}}}"
    return Line(form, where, typeset)


def _aligned(rows: str) -> str:
    return rf"\begin{{aligned}} {rows} \end{{aligned}}"


def _wrapped(text: str, indent: int, hanging: int = 2) -> list[str]:
    first, later = " " * indent, " " * (indent + hanging if indent else 0)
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
