"""Where equations are declared: as the source says, and as seen while models are built."""

import ast
import sys
import traceback
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pyomo.core as pyo
from pyomo.core.base.block import BlockData

KINDS = (pyo.Constraint, pyo.Objective, pyo.Expression, pyo.SOSConstraint, pyo.LogicalConstraint)
DECLARING = {kind.__name__ for kind in KINDS} | {
    *("ConstraintList", "ObjectiveList", "LogicalConstraintList", "Complementarity", "Piecewise")
}
SOLVERS = "multisector.solvers"
"""They copy a model's rows into scratch models, which state nothing new."""


class Place(NamedTuple):
    """A statement, from its first line to its last."""

    file: Path
    first: int
    last: int

    def __str__(self):
        return f"{self.file}:{self.first}"


@cache
def _statements(file):
    """The place of every statement, inner ones after those that hold them."""
    found = []
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.stmt):
            first = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
            found.append(Place(file, first, node.end_lineno))
    return found


@cache
def _place(file, line):
    return [place for place in _statements(file) if place.first <= line <= place.last][-1]


def in_source(folder):
    """The statements that declare an equation, whether or not any model reaches them."""
    found = set()
    for file in folder.rglob("*.py"):
        text = file.read_text(encoding="utf-8")
        nodes = list(ast.walk(ast.parse(text))) if any(word in text for word in DECLARING) else []
        renamed = {node.asname for node in nodes if isinstance(node, ast.alias) and node.name in DECLARING}
        for node in nodes:
            if isinstance(node, ast.Call):
                name = getattr(node.func, "attr", None) or getattr(node.func, "id", "")
                if name in DECLARING or name in renamed:
                    found.add(_place(file, node.lineno))
    return found


@contextmanager
def watching(folder):
    """Gives a set that fills with the place and name of each equation that the code in a folder declares.

    The equation keeps that pair as `declared`.
    """
    seen, add = set(), BlockData.add_component

    def add_and_note(block, name, component):
        add(block, name, component)
        for frame, line in traceback.walk_stack(sys._getframe()) if component.ctype in KINDS else ():
            if frame.f_globals.get("__name__", "").startswith(SOLVERS):
                break
            if (file := Path(frame.f_code.co_filename)).is_relative_to(folder):
                component.declared = _place(file, line), name
                seen.add(component.declared)
                break

    with mock.patch.object(BlockData, "add_component", add_and_note):
        yield seen
