"""Pyomo's expressions as plain trees, in which rows that were written alike look alike.

Every operand is a "sum" of "term"s. A term has a number as its head and factors as its parts: a "ref" to a
component, a "call" of an operator or function, or a longer sum. A general form also has "index" letters and
sums "over" a domain.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from pyomo.core.expr import numeric_expr, relational_expr

RELATIONS = ("==", "!=", "<=", "<", ">=", ">")
_REVERSED = {"==": "==", "<=": ">=", "<": ">"}


class Node(NamedTuple):
    kind: str
    head: Any = None
    parts: tuple[Node, ...] = ()


def term(coefficient: float, *factors: Node) -> Node:
    return Node("term", coefficient, factors)


def total(terms: Iterable[Node]) -> Node:
    return Node("sum", None, tuple(t for t in terms if t.parts or t.head != 0))


def single(factor: Node) -> Node:
    return total([term(1, factor)])


def call(name: str, *operands: Node) -> Node:
    return single(Node("call", name, operands))


def product(*operands: Node) -> Node:
    """The product of sums. A mere sign is taken into the brackets, unless they hold a difference."""
    coefficient, factors = 1.0, list[Node]()
    for operand in operands:
        if not operand.parts:
            coefficient = 0
        elif len(operand.parts) == 1 and operand.parts[0].kind == "term":
            coefficient *= operand.parts[0].head
            factors += operand.parts[0].parts
        else:
            factors.append(operand)
    if abs(coefficient) == 1 and len(factors) == 1 and factors[0].kind == "sum":
        terms = factors[0].parts
        if coefficient == 1 or {t.head for t in terms} != {1, -1}:
            return total(term(coefficient * t.head, *t.parts) for t in terms)
    return total([term(coefficient, *factors)])


def walk(node: Node) -> Iterator[Node]:
    yield node
    for part in node.parts:
        yield from walk(part)


def shape(node: Node) -> Hashable:
    """What is left without labels, numbers and the number of like terms."""
    if node.kind == "ref":
        return node.head
    if node.kind == "sum":
        return frozenset(shape(t) for t in node.parts if t.parts)
    return (node.head if node.kind == "call" else None, *map(shape, node.parts))


def outline(node: Node) -> tuple[Any, ...]:
    """The shape of a term, without what is in its brackets."""
    return tuple([factor[:2] for factor in node.parts])


def labels_of(data: Any) -> tuple[Any, ...]:
    index = data.index()
    return () if index is None else index if isinstance(index, tuple) else (index,)


def in_force(row: Any) -> bool:
    """Is the row active, and every block that holds it?"""
    return row is None or (getattr(row, "active", True) and in_force(row.parent_block()))


def has_variables(expression: Any) -> bool:
    return hasattr(expression, "is_potentially_variable") and expression.is_potentially_variable()


def sides(relation: Any) -> tuple[list[Any], list[str]]:
    """The sides of a relation and the signs between them. Of two, one that is all data comes last."""
    parts = list(relation.args)
    if isinstance(relation, relational_expr.EqualityExpression):
        signs = ["=="]
    else:
        stricts = relation.strict if len(parts) == 3 else [relation.strict]
        signs = ["<" if strict else "<=" for strict in stricts]
    if len(parts) == 2 and has_variables(parts[1]) and not has_variables(parts[0]):
        return parts[::-1], [_REVERSED[signs[0]]]
    return parts, signs


class Reader:
    """Turns expressions into trees. Named Expressions stay names."""

    def __init__(self) -> None:
        self._refs: dict[int, Node] = {}

    def ref(self, data: Any) -> Node:
        if id(data) not in self._refs:
            name = data.parent_component().name
            self._refs[id(data)] = single(Node("ref", name, tuple(Node("label", x) for x in labels_of(data))))
        return self._refs[id(data)]

    def read(self, e: Any) -> Node:
        if not hasattr(e, "is_expression_type"):
            return total([term(float(e))])
        if hasattr(e, "parent_component"):
            return self.ref(e)
        if not e.is_expression_type():
            return total([term(float(e()))]) if e.is_constant() else single(Node("ref", str(e)))
        if isinstance(e, relational_expr.RelationalExpression):
            operands, signs = sides(e)
            return call(" ".join(signs), *map(self.read, operands))
        parts = [self.read(argument) for argument in e.args]
        if isinstance(e, numeric_expr.SumExpression):
            return total(t for part in parts for t in part.parts)
        if isinstance(e, numeric_expr.NegationExpression):
            if len(parts[0].parts) > 1 and not has_variables(e):  # the coefficient in x - (1 + g) * y
                return total([term(-1, *parts)])
            return product(total([term(-1)]), *parts)
        if isinstance(e, numeric_expr.ProductExpression):
            return product(*parts)
        if isinstance(e, numeric_expr.DivisionExpression):
            return call("/", *parts)
        if isinstance(e, numeric_expr.PowExpression):
            return call("^", *parts)
        if isinstance(e, numeric_expr.Expr_ifExpression):
            return call("if", parts[0], _given(parts[0], parts[1]), parts[2])
        return call(e.getname(), *parts)


def _given(condition: Node, node: Node) -> Node:
    """A tree where a condition is known to hold, so that a guard against dividing by 0 is not said twice."""
    if node.kind == "ref":
        return node
    if node.kind == "sum" and len(node.parts) == 1 and node.parts[0].parts:
        first = node.parts[0].parts[0]
        if first[:2] == ("call", "if") and first.parts[0] == condition and node == single(first):
            return first.parts[1]
    return node._replace(parts=tuple(_given(condition, part) for part in node.parts))
