"""Trees as LaTeX that both MathJax and a plain installation with amsmath can set."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from multisector.inspection.domains import Domain
from multisector.inspection.text import Text, is_atom, is_relation
from multisector.inspection.tree import Node, single, term, total

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi "
    "chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_GREEK = {name: f"\\{name}" for name in _LETTERS.split()} | {"lam": r"\lambda", "eps": r"\varepsilon"}
# MathJax reads no commands inside \text, so these are set between the pieces of text.
_SPECIAL = {x: f"\\{x}" for x in "%&$#_{}"} | {
    "\\": r"\backslash ",
    "^": r"\hat{\ }",
    "~": r"{\sim}",
    "<": "{<}",
    ">": "{>}",
    "|": r"\vert ",
    "`": "{}'",
}
_SIGNS = {"==": "=", ":=": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge"}
_LINE = 105
"""Characters of plain text that fill a typeset line."""

_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,graphicx}
\usepackage[a4paper,margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\raggedright
% An equation that is too wide for the page is scaled down.
\newcommand{\fitted}[1]{\sbox0{$\displaystyle #1$}\par\nopagebreak\smallskip\quad
  \ifdim\wd0>.97\linewidth\resizebox{.97\linewidth}{!}{\usebox0}\else\usebox0\fi\par\smallskip}
\newcommand{\means}[2]{\par\hangindent3.4cm\makebox[3.4cm][l]{$#1$}#2\par}"""


class Latex(Text):
    times = r" \, "

    def lines(self, node: Node) -> str:
        """A whole equation, broken between terms where it is long."""
        relation = node.parts[0].parts[0]
        if not is_relation(relation.head):
            return f"& {self.write(node)}"
        written, used = "&", 0
        for sign, side in zip(["", *relation.head.split()], relation.parts, strict=True):
            written += f" {self.sign(sign)}" if sign else ""
            for n, (piece, plain) in enumerate(
                zip(self.terms(side), Text(self.most).terms(side), strict=True)
            ):
                width = len(re.sub(r" for [^)]*| \* ", " ", plain))
                if n and used > _LINE / 5 and used + width > _LINE:
                    written, used = written + r" \\ & \qquad {}", 0
                written, used = f"{written} {piece}", used + width
        return written

    def closed(self, node: Node, last: bool) -> bool:
        return last and super().closed(node, last)

    def call(self, name: str, parts: Sequence[Node]) -> str:
        if name == "/":
            top, before = parts[0], ""
            if len(top.parts) == 1 and any(x[:2] == ("call", "/") for x in top.parts[0].parts[:-1]):
                *first, last = top.parts[0].parts  # side by side, and not a fraction in a fraction
                top, before = single(last), self.write(total([term(top.parts[0].head, *first)])) + self.times
                before = self.brackets(before) if before.startswith("-") else before
            return rf"{before}\frac{{{self.write(top)}}}{{{self.write(parts[1])}}}"
        if name == "^":
            base = self.write(parts[0])
            plain = is_atom(parts[0]) and not re.search(r"\^|\\left", base)
            return f"{base if plain else self.brackets(base)}^{{{self.write(parts[1])}}}"
        if name in ("min", "max"):
            return self.function(name, [self._stacked(part) for part in parts])
        return super().call(name, parts)

    def _stacked(self, node: Node) -> str:
        """A sum that is too long for a line, with a term on each."""
        if len(Text(self.most).write(node)) <= 1.5 * _LINE:
            return self.write(node)
        return r"\begin{aligned} & " + r" \\ & {} ".join(self.terms(node)) + r" \end{aligned}"

    def function(self, name: str, operands: Sequence[str]) -> str:
        if name in ("maximise", "minimise"):
            return rf"\text{{{name}}} \quad {operands[0]}"
        if name == "if":
            condition, then, otherwise = operands
            if (then, otherwise) == ("1", "0"):
                return rf"\mathbf{{1}}\left[{condition}\right]"
            rows = rf"{then} & \text{{if }} {condition} \\ {otherwise} & \text{{otherwise}}"
            return rf"\left\{{\begin{{array}}{{ll}} {rows} \end{{array}}\right\}}"
        if name == "abs":
            return rf"\left\vert {operands[0]} \right\vert"
        word = rf"\{name}" if name in ("exp", "min", "max") else r"\ln" if name == "log" else self.words(name)
        return word + self.brackets(", ".join(operands))

    def over(self, letters: Sequence[str], domains: Sequence[Domain], body: str) -> str:
        signs = []
        for domain in domains:
            if domain.kind == "range":
                first, last = map(self.subscript, domain.what)
                signs.append(rf"\sum_{{{self.letter(domain.letters[0])} = {first}}}^{{{last}}}")
            else:
                rows = [self.domain(domain, letters), *([self.write(domain.test)] if domain.test else [])]
                below = r"\substack{" + r" \\ ".join(rows) + "}" if domain.test else rows[0]
                signs.append(rf"\sum_{{{below}}}")
        return " ".join([*signs, body])

    def picking(self, domains: Sequence[str], tests: Sequence[str]) -> str:
        return r",\ ".join(domains) + (r" \text{ with } " + r" \text{ and } ".join(tests) if tests else "")

    def subscript(self, node: Node) -> str:
        return self.write(node)

    def ref(self, name: str, indices: Sequence[str]) -> str:
        return symbol(name) + (f"_{{{','.join(indices)}}}" if indices else "")

    def label(self, label: Any) -> str:
        return self.words(label) if isinstance(label, str) else str(label)

    def letter(self, name: str) -> str:
        return f"{{{symbol(name)}}}" if len(name) > 1 else name

    def words(self, text: str) -> str:
        pieces = re.split(f"([{re.escape(''.join(_SPECIAL))}])", " ".join(text.split()))
        return "".join(_SPECIAL.get(piece) or rf"\text{{{piece}}}" for piece in pieces if piece)

    def number(self, value: float) -> str:
        text = super().number(value).replace("inf", r"\infty")
        return re.sub(r"e\+?(-?)0*(\d+)$", r" \\cdot 10^{\1\2}", text)

    def sign(self, sign: str) -> str:
        return _SIGNS.get(sign, sign)

    def brackets(self, text: str) -> str:
        return rf"\left({text}\right)"

    def braces(self, members: Sequence[str]) -> str:
        return rf"\{{{', '.join(members)}\}}"

    def within(self, letters: str, members: str) -> str:
        return rf"{letters} \in {members}"

    def excepting(self, domain: str, members: Sequence[str]) -> str:
        return rf"{domain} \setminus {self.braces(members)}"

    def span(self, first: str, last: str) -> str:
        return rf"{first}, \dots, {last}"


def symbol(name: str) -> str:
    """`gamma_U` as a gamma with a U above. The place below is kept for the indices."""
    if not re.fullmatch(r"[A-Za-z]+\d*(_[A-Za-z0-9]+)*", name):
        return f"{{{Latex().words(name)}}}"
    head, *suffixes = name.split("_")
    if head == "d" and len(suffixes) == 1 and suffixes[0] in _GREEK:
        return rf"\mathrm{{d}}{_GREEK[suffixes[0]]}"
    stem = head.rstrip("0123456789")
    if stem in _GREEK or len(stem) == 1:
        base = _GREEK.get(stem, stem)
    elif len(stem) == 4 and stem.endswith("bar"):
        base = rf"\bar{{{stem[0]}}}"
    elif len(stem) <= 2:
        base = rf"\mathit{{{stem}}}"
    else:
        return r"\mathit{" + name.replace("_", r"\_") + "}"
    above = [head[len(stem) :]] if head != stem else []
    above += [r"\ast" if x == "star" else _GREEK.get(x, rf"\mathrm{{{x}}}") for x in suffixes]
    return f"{base}^{{{','.join(above)}}}" if above else base


def prose(text: str) -> str:
    """Running text, in which nothing is a command."""
    return "".join(f"${_SPECIAL[x]}$" if x in _SPECIAL else x for x in " ".join(text.split()))


def document(title: str, body: Sequence[str]) -> str:
    """A whole document. A character that pdfLaTeX's own fonts lack shows as its code, and stops nothing."""
    content = "\n".join([r"\begin{document}", rf"\section*{{{prose(title)}}}", *body, r"\end{document}"])
    lacking = [f"{ord(x):04X}" for x in sorted(set(content)) if not _is_latin(x)]
    stand_ins = [
        rf"\ifdefined\DeclareUnicodeCharacter\DeclareUnicodeCharacter{{{code}}}{{[U+{code}]}}\fi"
        for code in lacking
    ]
    return "\n".join([_PREAMBLE, *stand_ins, content, ""])


def _is_latin(character: str) -> bool:
    base, *accents = list(unicodedata.normalize("NFD", character))
    usual = len(accents) == 1 and accents[0] in "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327"
    return (
        character.isascii() or character in "ßæÆøØłŁ" or (base.isascii() and usual and ord(character) < 0x180)
    )
