"""From a pair of supply and use tables to basic prices, with imports apart."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from multisector.accounts.iotable import FINAL_USES
from multisector.accounts.supply_use import SupplyUse, imported_share, in_proportion, with_earners
from multisector.importer.closing.sums import closing
from multisector.importer.finding.grid import Array, distance
from multisector.importer.supply_use.pairing import Pair, Term
from multisector.importer.supply_use.rectangles import Panel
from multisector.importer.supply_use.terms import Terms, added
from multisector.importer.wording import words
from multisector.support.labels import listing


class Valuation:
    """The pair's use table, less the margins, taxes and imports that are in it.

    Attributes:
        accounts: The result.
        pages: The names of those with the tables that go together.
        findings, notes: As in a `Reading`.
    """

    def __init__(self, pair: Pair, others: Sequence[Pair]) -> None:
        """`others` are the further use tables that agree with the same supply table."""
        self.pair, self.terms = pair, Terms(pair)
        self.findings: dict[str, str] = {}
        self.notes = self.terms.notes
        self.layers = {p: uses for p in pair.others if (uses := self._uses_in(p)) is not None}
        tables = [pair.supply, pair.use, *self.layers]
        self.wholes = {level(o): (o.use, self.layers.pop(o.use)) for o in others if o.use in self.layers}
        uses = self._uses_in(pair.use)
        assert uses is not None
        charges = self.terms.charges()
        basic = self._basic(uses)
        charges[1] += (uses - basic).sum(axis=0)
        domestic, imported = self._origin(basic, charges)
        self.pages = {panel.page.name for panel in tables if panel not in self.layers}
        products, industries = pair.names(products=True), pair.names(products=False)
        # A heading among the products has neither figures nor a code.
        some = np.hstack([pair.made, domestic, imported]).any(axis=1)
        some = np.asarray(some) | np.array([bool(code) for code in products.values()])
        self.accounts = SupplyUse(
            products={name: code for (name, code), keep in zip(products.items(), some, strict=True) if keep},
            industries=industries,
            made=pair.made[some],
            domestic=domestic[some],
            imported=imported[some],
            charges=charges,
            value_added=self.terms.value_added,
            parts=self.terms.parts,
            depreciation=self.terms.depreciation,
        )

    def _uses_in(self, panel: Panel) -> Array | None:
        """A panel as a matrix of uses, if it has the products and the industries."""
        pair, final = self.pair, self.terms.final
        if panel is pair.use:
            return np.column_stack([pair.bought, *(added(final, len(pair.made), use) for use in FINAL_USES)])
        rows, columns = pair.aligned(panel.rows, products=True), pair.aligned(panel.columns, products=False)
        if not rows or not columns:
            return None
        own, chosen = pair.terms("final", panel, rows, columns), []
        for use in FINAL_USES:
            theirs = [{words.plain(label) for label in t.labels} for t in final if t.role == use]
            same = [t for t in own if {words.plain(label) for label in t.labels} in theirs]
            chosen += [replace(t, role=use) for t in same or [t for t in own if t.role == use]]
        return np.column_stack(
            [panel.take(rows, columns), *(added(chosen, len(rows), u) for u in FINAL_USES)]
        )

    def _given(self, subject: str, totals: Array, *, signed: bool = False) -> Array | None:
        """The sum of the matrices whose rows add up to a column of the supply table, if there are such."""
        rows = totals >= 0 if subject == "margins" else np.ones(len(totals), dtype=bool)
        panels = [p for p, uses in self.layers.items() if uses.any()]
        if not panels or not totals.any():
            return None
        lines = np.array([self.layers[p].sum(axis=1)[rows] for p in panels])
        noise = self.pair.step * (self.pair.made.size / 12) ** 0.5
        factors = closing(lines, totals[rows], np.full(len(panels), 0.01), [signed] * len(panels), noise)
        gap, size = totals[rows] - factors @ lines, distance(totals[rows], 0)
        if not self.pair.holds(gap, size) or distance(gap, 0) > 0.05 * size:
            return None
        used = {p: factor for p, factor in zip(panels, factors, strict=True) if factor}
        place = "by product and user: " + listing(p.place for p in used)
        self.findings[subject] = "; ".join(filter(None, [self.findings.get(subject), place]))
        layer: Array = np.sum([factor * self.layers.pop(p) for p, factor in used.items()], axis=0)
        # Rounding would otherwise pile up in the few products that earn the margins.
        gaps = totals - layer.sum(axis=1)
        gaps[np.abs(gaps) > self.pair.step * (len(used) * layer.shape[1]) ** 0.5] = 0
        return layer + in_proportion(np.abs(layer), gaps)

    def _basic(self, uses: Array) -> Array:
        """Uses at basic prices."""
        size = len(uses)
        margins, taxes = ([t for t in self.terms.supply if t.role == r] for r in ("margins", "product_taxes"))
        if not margins and not taxes:
            return uses
        for subject, lines in (("margins", margins), ("product taxes", taxes)):
            self.findings[subject] = f"by product: {listing(lines)}" if lines else "not found: taken as 0"
        if "basic" in self.wholes:
            panel, basic = self.wholes["basic"]
            self.findings["basic prices"] = panel.place
            return basic
        if "domestic" in self.wholes:
            imported = self._given("imports", added(self.terms.supply, size, "imports"))
            if imported is not None:
                return self.wholes["domestic"][1] + imported
        return self._peeled(uses, margins, taxes)

    def _peeled(self, uses: Array, margins: list[Term], taxes: list[Term]) -> Array:
        """Uses less margins and then taxes: by their own matrices, or else in proportion."""
        assumed: list[Term] = []
        basic = uses.copy()
        for subject, lines in (("margins", margins), ("product taxes", taxes)):
            whole = added(lines, len(uses))
            layer = self._given(subject, whole, signed=subject != "margins")
            base = uses if subject == "margins" else basic.copy()
            for line in lines if layer is None else [None]:
                totals = whole if line is None else line.values
                part = layer if line is None else self._given(subject, totals, signed=subject != "margins")
                if part is None and line:
                    assumed.append(line)
                    part = in_proportion(base, totals)
                assert part is not None
                basic -= with_earners(part, totals) if subject == "margins" else part
        if assumed:
            self._note_equal_rates(assumed)
        return basic

    def _note_equal_rates(self, assumed: Sequence[Term]) -> None:
        """Say which margins and taxes no table gives by user."""
        kinds = {"margins": "trade and transport margins", "product_taxes": "taxes less subsidies"}
        what = " and of ".join(text for role, text in kinds.items() if any(t.role == role for t in assumed))
        self.notes.append(
            f"Assumption: to go from purchasers' prices to basic prices, all users of a "
            f"product pay the same rate of {what}. In truth households pay more than industries "
            "and exports do. If the office has valuation matrices or a use table at basic prices, "
            "add them."
        )

    def _origin(self, basic: Array, charges: Array) -> tuple[Array, Array]:
        """Domestic and imported uses. What is known of imports by user alone goes into `charges`."""
        size, terms = len(basic), self.terms
        if level(self.pair) == "domestic":
            return basic, self._beside_domestic(basic, charges)
        charges[0] += terms.imported()  # such as those that are like no product
        imports = added(terms.supply, size, "imports") - added(terms.final, size, "imports")
        if "domestic" in self.wholes and ("basic prices" in self.findings or "imports" in self.findings):
            panel, domestic = self.wholes["domestic"]
            self.findings.setdefault("imports", f"by product and user: total uses less {panel.place}")
            return domestic, basic - domestic
        if (given := self._given("imports", imports)) is not None:
            return basic - given, given
        if "domestic" in self.wholes:
            panel, domestic = self.wholes["domestic"]
            self.findings["imports"] = f"total uses less {panel.place}"
            if level(self.pair) == "basic":
                return domestic, basic - domestic
            charges[0] += (basic - domestic).sum(axis=0)
            return domestic, np.zeros_like(basic)
        self._note_shared_imports()
        imported = imported_share(basic, imports)
        return basic - imported, imported

    def _beside_domestic(self, basic: Array, charges: Array) -> Array:
        """The imported uses that go with a use table of domestic output. The rest goes into `charges`."""
        rows = self.terms.imported()
        stated = [t for t in self.pair.by_product if t.kind == "supply" and t.role == "imports"]
        columns = len(self.pair.industries)
        fitting = (
            p
            for p, uses in self.layers.items()
            if rows.any() and self.pair.holds((uses.sum(axis=0) - rows)[:columns], distance(rows, 0))
        )
        panel = next(fitting, None)
        imported = np.zeros_like(basic) if panel is None else self.layers.pop(panel)
        if panel is None and "basic" in self.wholes:
            panel, imported = self.wholes["basic"][0], self.wholes["basic"][1] - basic
        if rows.any():
            rest = rows - imported.sum(axis=0)
            charges[0] += rest if rows[columns:].any() else np.where(rows != 0, rest, 0)
        self.findings["imports"] = f"by product and user: {panel.place}" if panel else "not by product"
        if stated and not rows[columns:].any() and panel is None:
            self.notes.append("The use table gives no imports for final use, so they are taken as 0.")
        return imported

    def _note_shared_imports(self) -> None:
        """Say what is assumed where no table gives imports by user."""
        terms = self.terms
        lines = [t for t in (*terms.supply, *terms.final) if t.role == "imports"]
        self.findings["imports"] = f"by product, but not by user: {listing(lines)}" if lines else "not found"
        if lines:
            self.notes.append(
                "Assumption: all users at home import the same share of a product, and exports are domestic "
                "as far as output allows. If the office has an import matrix, add it."
            )
        if lines and {t.known for t in terms.final if t.role == "exports"} == {"guess"}:
            self.notes.append(
                "No label names the exports. The multipliers depend on which column holds them."
            )


def level(pair: Pair) -> str:
    """Whether a use table is of `domestic` output, or of all supply at `basic` or at `purchasers` prices."""
    roles = {term.role for term in Terms.supplied(pair)} | {
        t.role for t in pair.sales[0] if t.kind == "final"
    }
    return (
        "purchasers"
        if roles & {"margins", "product_taxes"}
        else "basic"
        if "imports" in roles
        else "domestic"
    )
