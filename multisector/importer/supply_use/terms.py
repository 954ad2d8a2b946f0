"""What the lines that close a pair of supply and use tables hold: by label, or else by their figures."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, VALUE_ADDED_PARTS
from multisector.importer.closing.guesses import name_parts, name_uses
from multisector.importer.closing.ledger import Entry
from multisector.importer.closing.margins import Margin
from multisector.importer.closing.sums import summands
from multisector.importer.finding.grid import Array, close, distance
from multisector.importer.supply_use.pairing import Pair, Term
from multisector.importer.supply_use.rectangles import ABSENT, shared
from multisector.importer.wording import words
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

_ON_PRODUCTS = ("imports", "product_taxes")


def added(terms: Sequence[Term], size: int, *roles: str) -> Array:
    """The sum of the terms with these roles, or of all."""
    return sum((t.values for t in terms if not roles or t.role in roles), np.zeros(size))


class Terms:
    """The terms of a pair's identities, each with a role. Raises InputError.

    Attributes:
        supply: Imports, margins and taxes, by product.
        final: Final uses by product, and imports if they stand among them.
        costs: Value added and the other costs, by industry.
        value_added, parts, depreciation: By industry. The last two are None if they are not known.
    """

    def __init__(self, pair: Pair) -> None:
        self.pair = pair
        self.notes: list[str] = []
        self._shared = cache(lambda ours, theirs: shared(ours.columns, theirs.rows))
        self._parts: list[Term] = []
        self.supply = self.supplied(pair)
        if nameless := [t for t in self.supply if t.role not in ("imports", "margins", "product_taxes")]:
            raise _ask(nameless, ("imports", "product_taxes"))
        self.final = self._final([t for t in pair.sales[0] if t.kind == "final"])
        self.costs = [self._cost(term) for term in pair.costs[0]] if pair.holds(pair.costs[1]) else []
        self.value_added, self.parts, self.depreciation = self._value_added()
        self._require()

    def _require(self) -> None:
        """Refuse cells that hold no figure, unless the tables balance without them."""
        pair = self.pair
        try:
            pair.require()
        except InputError:
            gap = np.abs(np.append(pair.sales[1], pair.costs[1])).max()
            if gap > (pair.step or 1e-6) * (2 * max(pair.made.shape) + 6) ** 0.5:
                raise
            self.notes.append("Cells with a sign in place of a figure are read as 0: the tables balance so.")

    @staticmethod
    def supplied(pair: Pair) -> list[Term]:
        """Margins add up to 0, imports are what supply at basic prices adds to output, and taxes are left."""
        terms = [_told_from_margins(t, pair.step) for t in pair.sales[0] if t.kind == "supply"]
        rest = [t for t in terms if t.role != "margins"]
        if inside := _in_basic_supply(pair, rest, len(terms)):
            held = {t.line for t in inside}
            return [
                _named(t, "imports" if t.line in held else "product_taxes", "identity")
                if t in rest and not t.mapped and t.role != "product_taxes"
                else t
                for t in terms
            ]
        known = {t.role for t in rest}
        role = (
            "product_taxes" if "imports" in known else "imports" if len(rest) == 1 or len(known) > 1 else None
        )
        return [t if t.role or not role else _named(t, role, "guess", _ON_PRODUCTS) for t in terms]

    def _final(self, terms: list[Term]) -> list[Term]:
        """Without a label, a column that is all negative holds imports, and another the likeliest use."""
        if not any(t.role == "imports" for t in (*self.supply, *terms)):
            terms = [
                _named(t, "imports", "identity") if t.role is None and t.values.max() <= 0 else t
                for t in terms
            ]
        terms = self._guessed(terms, (*FINAL_USES, "imports"), name_uses)
        # Exports are taken to be domestic, so a guess does not add to those that are known.
        if any(t.role == "exports" and t.known != "guess" for t in terms):
            free = next((use for use in FINAL_USES if all(t.role != use for t in terms)), "households")
            terms = [replace(t, role=free) if (t.role, t.known) == ("exports", "guess") else t for t in terms]
        return terms

    def _guessed(
        self, terms: list[Term], roles: Sequence[str], guess: Callable[[Margin], None]
    ) -> list[Term]:
        """The terms, with a guess for each that has none of these roles."""
        if all(term.role in roles for term in terms):
            return terms
        pair = self.pair
        products = pair.products[:, 1].tolist()
        columns = [line for line in pair.industries[:, 1].tolist() if line != ABSENT]
        margin = Margin(replace(pair.use.rows, lines=products), replace(pair.use.columns, lines=columns))
        vague = (*roles, "consumption", "capital")
        margin.lines = [
            replace(t.line, values=t.values, role=t.role if t.role in vague else None, sign=int(t.sign))
            for t in terms
        ]
        guess(margin)
        pairs = zip(terms, margin.lines, strict=True)
        return [t if t.role in roles else _named(t, str(x.role), "guess", x.could_be) for t, x in pairs]

    def _cost(self, term: Term) -> Term:
        """A row without a known label is value added, unless final users pay it too."""
        if term.role in (*FINAL_CHARGES, *VALUE_ADDED_PARTS, "imports", "value_added"):
            return term
        shown = {t.role for t in (*self.supply, *self.final, *self.pair.costs[0])}
        if term.role == "wages" or any(t.role == "product_taxes" for t in self.supply):
            return _named(term, "value_added", "identity")
        charges = [t for t in self.pair.costs[0] if t.role is None and self._under(t).any()]
        if not self._under(term).any():
            sure = charges or {"imports", "product_taxes"} <= shown
            return _named(
                term, "value_added", "identity" if sure else "guess", (*_ON_PRODUCTS, "value_added")
            )
        is_imports = "imports" not in shown and all(term.values.sum() >= t.values.sum() for t in charges)
        return _named(term, "imports" if is_imports else "product_taxes", "guess", _ON_PRODUCTS)

    def _under(self, term: Term) -> Array:
        """A row's figures under each of `FINAL_USES`."""
        found = np.zeros(len(FINAL_USES))
        for use in self.final:
            if use.role in FINAL_USES and term.kind == "costs":
                same = use.panel.turned is term.panel
                column = use.line.at if same else self._shared(use.panel, term.panel).get(use.line.at, ABSENT)
                figure = term.panel.take([column], [term.line.at])[0, 0]
                found[FINAL_USES.index(use.role)] += term.sign * use.sign * figure
        return found

    def _row(self, role: str) -> Array:
        """The rows with a role, by industry and final use. Those that only final users pay count as well."""
        size = len(self.pair.industries)
        terms = [t for t in (*self.costs, *self._final_only()) if t.role == role]
        return sum((np.append(t.values, self._under(t)) for t in terms), np.zeros(size + len(FINAL_USES)))

    def _final_only(self) -> list[Term]:
        """Rows such as purchases abroad, but not taxes or imports that the products' rows hold."""
        inside = {term.role for term in (*self.supply, *self.final)}
        rows = [t for t in self.pair.by_industry if not t.values.any() and self._under(t).any()]
        rows = list({tuple(t.labels): t for t in rows[::-1]}.values())  # Several tables may have the row.
        return [t for t in rows if t.role not in inside and not words.is_total(t.labels)]

    def charges(self) -> Array:
        """`FINAL_CHARGES`, by industry and final use."""
        return np.array([self._row(role) for role in FINAL_CHARGES])

    def imported(self) -> Array:
        """What each user imports, in a use table of domestic output."""
        return self._row("imports")

    def _value_added(self) -> tuple[Array, Array | None, Array | None]:
        """Value added, its parts and depreciation, the last two where they are known."""
        pair, size = self.pair, len(self.pair.industries)
        if not self.costs:
            self.notes.append("Value added was not found: output less intermediate use stands in for it.")
            return pair.made.sum(axis=0) - pair.bought.sum(axis=0), None, None
        whole = added(self.costs, size, "value_added", *VALUE_ADDED_PARTS)
        rows, depreciation = self._within(whole)
        chosen, gap = pair.close([t for t in rows if t.role in (*VALUE_ADDED_PARTS, None)], whole)
        closed = pair.holds(gap, whole.sum())
        if closed and len(chosen) > 1:
            output = pair.made.sum(axis=0)
            chosen = self._guessed(
                chosen, VALUE_ADDED_PARTS, lambda rows: name_parts(rows, rows.having(None), output)
            )
        else:
            wages = [t for t in rows if t.role == "compensation"]
            chosen = [max(wages, key=lambda t: t.values.sum())] if wages else []
        if not any(t.role == "compensation" for t in chosen):
            return whole, None, depreciation
        self._parts = chosen
        parts = np.array([added(chosen, size, part) for part in VALUE_ADDED_PARTS])
        if not closed:
            parts[2] = whole - parts[0]
            self.notes.append(f"Value added less {chosen[0]} stands in for the operating surplus.")
        return whole, parts, depreciation

    def _within(self, whole: Array) -> tuple[list[Term], Array | None]:
        """The rows that may be parts of value added, and depreciation if just one row is called so."""
        rows = [t for t in self.pair.by_industry if t.values.any()]
        if not any(t.role == "compensation" for t in rows):
            rows = [replace(t, role="compensation") if t.role == "wages" else t for t in rows]
        worn = [t.values for t in rows if t.role != "ignore" and words.is_depreciation(t.labels)]
        depreciation = worn[0] if len(worn) == 1 else None
        apart = {t.line for t in self.costs if t.role not in ("value_added", *VALUE_ADDED_PARTS)}
        rows = [t for t in rows if t.line not in apart and not close(whole, t.values, 0.01)]
        # Among the parts of value added, taxes are those on production.
        rows = [replace(t, role="production_taxes") if t.role == "product_taxes" else t for t in rows]
        return rows, depreciation

    def entries(self) -> tuple[Entry, ...]:
        """What became of each line beside the two matrices."""
        pair = self.pair
        corner = [t for t in self._final_only() if t.role in (*FINAL_CHARGES, "imports")]
        used = {str(t): t for t in (*self.supply, *self.final, *self.costs, *corner, *self._parts)}
        found = [
            Entry(name, t.line.handle, str(t.role), t.known, True, t.could_be) for name, t in used.items()
        ]
        panels = {p for t in used.values() for p in (t.panel, t.panel.turned)} | {pair.supply, pair.use}
        for axis, terms in enumerate((pair.by_industry, pair.by_product)):
            counted = [t.values for t in used.values() if (t.kind in ("supply", "final")) == axis]
            rest = {str(t): t for t in terms if t.panel in panels and str(t) not in used}
            found += self._not_counted(rest, counted, axis)
        return (*found, *self._below_supply())

    def _not_counted(self, rest: dict[str, Term], counted: list[Array], axis: int) -> Iterator[Entry]:
        """The other lines with figures, each as a sum or a part of those that count, or as neither."""
        wholes = np.array([self.pair.made.sum(axis=axis), self.pair.bought.sum(axis=axis), *counted])
        rest = {name: t for name, t in rest.items() if t.values.any() or self._under(t).any()}
        sums = {name for name, t in rest.items() if summands(wholes, t.values, 0.01, signed=True)}
        loose = [name for name in rest if name not in sums]
        lines = np.array([rest[name].values for name in loose])
        parts = {loose[n] for whole in counted for n in summands(lines, whole, 0.01, signed=True)}
        for name, term in rest.items():
            yield _unused(term, "sum" if name in sums else "part" if name in parts else None)

    def _below_supply(self) -> Iterator[Entry]:
        """The supply table's side of an adjustment is the same amount as in the use table."""
        pair = self.pair
        last = pair.products[:, 0].max()
        for term in pair.terms("costs", pair.supply.turned, pair.supply.columns.lines):
            if term.line.at > last and term.values.any():
                is_total = close(
                    pair.made.sum(axis=0),
                    pair.supply.take([term.line.at], pair.industries[:, 0].tolist())[0],
                    0.01,
                )
                yield _unused(term, "sum" if is_total else None)


def _unused(term: Term, kind: str | None) -> Entry:
    """`kind` is what an identity has shown the line to be."""
    if term.role == "ignore":
        return Entry(str(term), term.line.handle, "ignored", "map", False)
    known = "identity" if kind else "label" if term.role else ""
    return Entry(str(term), term.line.handle, kind or ("memo" if term.role else "unknown"), known, False)


def _told_from_margins(term: Term, step: float) -> Term:
    """A column of supply as margins if it adds up to 0, and else with no role but imports or taxes."""
    values = term.values
    nets_out = abs(values.sum()) <= 2e-3 * distance(values, 0) + step * len(values) ** 0.5
    if (term.mapped or term.role not in _ON_PRODUCTS) and nets_out and values.min() < 0:
        return replace(term, role="margins", known=term.known if term.role == "margins" else "identity")
    return term if term.role in _ON_PRODUCTS else replace(term, role=None)


def _in_basic_supply(pair: Pair, terms: Sequence[Term], in_all: int) -> Sequence[Term]:
    """The terms that a subtotal of supply adds to output. With all `in_all` columns, it is no subtotal."""
    made = pair.made.sum(axis=1)
    for line in sorted(pair.by_product, key=lambda t: t.values.sum()):
        beyond = line.values - made
        if line.kind == "supply" and beyond.sum() > 0.002 * made.sum():
            inside, gap = pair.close([replace(t, kind="final", role=None) for t in terms], beyond)
            if inside and len(inside) < in_all and distance(gap, 0) < 0.01 * distance(beyond, 0):
                return inside
    return []


def _named(term: Term, role: str, known: str, could_be: Sequence[str] = ()) -> Term:
    return term if role == term.role else replace(term, role=role, known=known, could_be=could_be)


def _ask(terms: Sequence[Term], roles: Sequence[str]) -> InputError:
    fault = (
        f"supply and use need lines whose labels do not tell what they hold: {listing(terms, 20)}. Say what "
        f"each is, as in --map {roles[0]}={terms[0].line.handle}. The names are {', '.join(roles)}."
    )
    return InputError(Problem(terms[0].panel.page.name, fault))
