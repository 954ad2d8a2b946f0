"""Trees as plain text. `latex` overrides the notation, and keeps the rules for signs and brackets."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from multisector.inspection.domains import Domain
from multisector.inspection.tree import RELATIONS, Node, single, term, total
from multisector.support.numbers import show

_SIGNS = {"==": "=", ":=": "="}
_BREAKS = re.compile(r' ([-+*/=<>]|for|if|else)=? |(?<=,) "')


class Text:
    """Writes equations. Sums are cut after `most` terms."""

    times = " * "

    def __init__(self, most: int | None = None) -> None:
        self.most = most

    def write(self, node: Node) -> str:
        if node.kind == "sum":
            return " ".join(self.terms(node))
        if node.kind == "ref":
            return self.ref(node.head, [self.subscript(part) for part in node.parts])
        if node.kind == "call":
            return self.call(node.head, node.parts)
        return self.letter(node.head) if node.kind == "index" else self.label(node.head)

    def terms(self, node: Node) -> list[str]:
        """The terms of a sum, each but a positive first one with its sign."""
        written: list[str] = []
        for part in node.parts[: self.most]:
            negative, body = self.signed(part)
            written.append(f"{'-' if negative else '+'} {body}" if written else "-" * negative + body)
        if rest := len(node.parts) - len(written):
            written.append(f"+ {self.words(f'... ({rest} more terms)')}")
        return written or ["0"]

    def signed(self, node: Node) -> tuple[bool, str]:
        if node.kind == "over":
            negative, body = self.signed(node.parts[0])
            letters, domains = node.head
            return negative, self.over(letters, domains, body)
        parts = _as_fractions(node.parts)
        factors = [self.factor(part, last=n == len(parts) - 1) for n, part in enumerate(parts)]
        if abs(node.head) != 1 or not factors:
            factors.insert(0, self.number(abs(node.head)))
        return node.head < 0, self.times.join(factors)

    def factor(self, node: Node, *, last: bool) -> str:
        if node.kind != "sum" or (
            len(node.parts) == 1 and node.parts[0].kind == "over" and self.closed(node, last)
        ):
            return self.write(node)
        return self.brackets(self.write(node))

    def closed(self, node: Node, last: bool) -> bool:
        """Can a sum over an index stand in a product without brackets?"""
        return node.parts[0].parts[0].head > 0

    def operand(self, node: Node) -> str:
        """A sum as one unit, in brackets unless it is a lone name, function or positive number."""
        return self.write(node) if is_atom(node) else self.brackets(self.write(node))

    def call(self, name: str, parts: Sequence[Node]) -> str:
        if name == "/":
            top = self.write(parts[0]) if len(parts[0].parts) < 2 else self.operand(parts[0])
            return f"{f'({top})' if top.startswith('-') else top} / {self.operand(parts[1])}"
        if name == "^":
            return "^".join(map(self.operand, parts))
        written = [self.write(part) for part in parts]
        if is_relation(name):
            pairs = zip(name.split(), written[1:], strict=True)
            return " ".join([written[0], *(f"{self.sign(sign)} {side}" for sign, side in pairs)])
        return self.function(name, written)

    def function(self, name: str, operands: Sequence[str]) -> str:
        if name in ("maximise", "minimise"):
            return f"{name} {operands[0]}"
        if name == "if":
            return "({1} if {0} else {2})".format(*operands)
        return f"{name}({', '.join(operands)})"

    def over(self, letters: Sequence[str], domains: Sequence[Domain], body: str) -> str:
        return f"sum({body} for {self.domains(domains, letters)})"

    def domains(self, domains: Sequence[Domain], letters: Sequence[str] | None = None) -> str:
        tests = [self.write(domain.test) for domain in domains if domain.test]
        return self.picking([self.domain(domain, letters) for domain in domains], tests)

    def picking(self, domains: Sequence[str], tests: Sequence[str]) -> str:
        return ", ".join(domains) + (f" with {' and '.join(tests)}" if tests else "")

    def domain(self, domain: Domain, running: Sequence[str] | None) -> str:
        letters = self.group([self.letter(x) for x in domain.letters])
        if domain.kind == "range":
            return f"{letters} = {self.span(*map(self.subscript, domain.what))}"
        if domain.kind == "labels":
            members = [self.group([self.label(x) for x in member]) for member in domain.what]
            return (
                f"{letters} = {members[0]}"
                if len(members) == 1
                else self.within(letters, self.braces(members))
            )
        if domain.kind == "listed":
            return self.within(letters, self.write(domain.what))
        text = self.within(letters, self.words(domain.what))
        if domain.without:
            return self.excepting(text, [self.write(x) for x in domain.without])
        own = [self.letter(x) for x in domain.letters if running is None or x in running]
        return text if len(own) == len(domain.letters) else f"{self.group(own)}: {text}"

    def group(self, items: Sequence[str]) -> str:
        return items[0] if len(items) == 1 else f"({', '.join(items)})"

    def subscript(self, node: Node) -> str:
        return self.write(node).replace(" ", "") if node.kind == "sum" else self.write(node)

    def ref(self, name: str, indices: Sequence[str]) -> str:
        return f"{name}[{','.join(indices)}]" if indices else name

    def label(self, label: Any) -> str:
        return f'"{label}"' if isinstance(label, str) else str(label)

    def letter(self, name: str) -> str:
        return name

    def words(self, text: str) -> str:
        return text

    def number(self, value: float) -> str:
        return show(value)

    def sign(self, sign: str) -> str:
        return _SIGNS.get(sign, sign)

    def brackets(self, text: str) -> str:
        return f"({text})"

    def braces(self, members: Sequence[str]) -> str:
        return f"{{{', '.join(members)}}}"

    def within(self, letters: str, members: str) -> str:
        return f"{letters} in {members}"

    def excepting(self, domain: str, members: Sequence[str]) -> str:
        return f"{domain} except {members[0] if len(members) == 1 else self.braces(members)}"

    def span(self, first: str, last: str) -> str:
        return f"{first}..{last}"


def broken(formula: str, width: int, indent: int = 0) -> list[str]:
    """A formula in lines. Each is broken before a sign, outside as many brackets as it can."""

    def harm(sign: re.Match[str]) -> tuple[int, bool]:
        before = formula[: sign.start()]
        depth = sum(map(before.count, "([")) - sum(map(before.count, ")]"))
        return depth, sign[1] in ("*", "/", None) or (sign[1] == "=" and depth > 0)

    lines, margin = [], " " * indent
    while len(margin + formula) > width:
        signs = [x for x in _BREAKS.finditer(formula) if x.start() > width / 3]
        if not signs:
            break
        fitting = [x for x in signs if len(margin) + x.start() <= width] or signs[:1]
        at = min(reversed(fitting), key=harm).start()
        lines.append(margin + formula[:at])
        formula, margin = formula[at + 1 :], " " * (indent + 2)
    return [*lines, margin + formula]


def _as_fractions(factors: Sequence[Node]) -> list[Node]:
    """Pyomo stores x / p as (1 / p) x. Turn that back."""
    done: list[Node] = []
    for factor in factors:
        if done and done[-1][:2] == ("call", "/") and done[-1].parts[0] == total([term(1)]):
            top = factor if factor.kind == "sum" else single(factor)
            factor = Node("call", "/", (top, done.pop().parts[1]))
        done.append(factor)
    return done


def is_relation(name: str) -> bool:
    return name.split()[0] in (*RELATIONS, ":=")


def is_atom(node: Node) -> bool:
    if len(node.parts) != 1 or node.parts[0].kind != "term":
        return not node.parts
    coefficient, factors = node.parts[0].head, node.parts[0].parts
    if not factors:
        return coefficient > 0
    compound = factors[0].kind == "sum" or (factors[0].kind == "call" and factors[0].head in ("/", "^"))
    return coefficient == 1 and len(factors) == 1 and not compound
