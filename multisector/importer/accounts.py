"""One block and its margins as accounts: output, final uses, primary inputs, and domestic or total."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from multisector.accounts.iotable import FINAL_USES, VALUE_ADDED_PARTS
from multisector.importer.blocks import Block
from multisector.importer.grid import Array, best_subset, close, distance
from multisector.importer.margins import Line, Margin, margins, require, total
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

CHARGES = ("other_imports", "product_taxes", "net_travel")


class Accounts:
    """What the lines around a block hold. Nothing is refused until `check` is called.

    Attributes:
        output: By sector.
        imports: By product, in a table of total flows. None in one of domestic flows.
    """

    def __init__(self, block: Block, hints: Mapping[str, str], *, strict: bool = True) -> None:
        self.block = block
        self.flows = np.nan_to_num(block.values)
        self.size = len(self.flows)
        self.rows, self.columns = margins(block, hints, strict=strict)
        self.notes = list(block.notes)
        self._final_uses()
        self._parts()
        self.output_line = self._output_line()
        self.output = total([self.output_line], self.size) if self.output_line else self.sales
        if self.output_line:
            self.columns.settle(FINAL_USES, self.output - self.flows.sum(axis=1))
        self.import_lines: list[Line] = []
        self.imports = self._imports_by_product(hints.get("kind"))
        if self.imports is not None and not self.output_line:
            self.output = self.sales - self.imports
        self.columns.settle(FINAL_USES, self.supply - self.flows.sum(axis=1))

    @property
    def sales(self) -> Array:
        return self.flows.sum(axis=1) + self.columns.sum(*FINAL_USES)

    @property
    def supply(self) -> Array:
        return self.output if self.imports is None else self.output + self.imports

    @property
    def value_added(self) -> Array:
        """As the table gives it, whole or in parts."""
        whole = self.rows.having("value_added")
        return self.rows.sum("value_added") if whole else self.rows.sum(*VALUE_ADDED_PARTS)

    @property
    def has_value_added(self) -> bool:
        return bool(self.rows.having("value_added", "surplus"))

    @property
    def costs(self) -> Array:
        """All costs but the imported inputs that the table gives by product or in a row."""
        return self.flows.sum(axis=0) + self.rows.sum(*CHARGES) + self.value_added

    def final_uses(self) -> Array:
        """Sectors by `FINAL_USES`."""
        return np.column_stack([self.columns.sum(use) for use in FINAL_USES])

    def under_final_uses(self, role: str) -> Array:
        """The figures of the rows with a role, by `FINAL_USES`."""
        grid, rows = self.block.rows.grid, [line.at for line in self.rows.having(role)]
        require(grid, rows, [line.at for line in self.columns.having(*FINAL_USES)])
        figures = grid.values[rows].sum(axis=0)
        net = {x: figures[x.at] - sum(figures[part.at] for part in x.less) for x in self.columns.lines}
        return np.array([sum(net[x] for x in self.columns.having(use)) for use in FINAL_USES], dtype=float)

    def settle_costs(self, imported: Array) -> None:
        """Decide among the rows of value added, now that imported inputs are known."""
        rest = self.output - self.flows.sum(axis=0) - imported
        if self.rows.having("value_added"):
            self.rows.settle((*CHARGES, "value_added"), rest)
            self.rows.settle(VALUE_ADDED_PARTS, self.value_added)
        else:
            self.rows.settle((*CHARGES, *VALUE_ADDED_PARTS), rest)

    def check(self, imported: Array) -> None:
        """Refuse cells without a figure, and nameless lines that the accounts cannot do without."""
        block = self.block
        require(block.rows.grid, block.rows.lines, block.columns.lines)
        used = (*FINAL_USES, *CHARGES, *VALUE_ADDED_PARTS, "value_added", "imports")
        gaps = self.supply - self.sales, self.output - self.costs - imported
        problems = []
        for margin, gap in zip((self.columns, self.rows), gaps, strict=True):
            lines = [x for x in margin.lines if x.role in used or x in (self.output_line, *self.import_lines)]
            require(margin.side.grid, [line.at for line in lines], margin.across.lines)
            nameless = [x for x in margin.having(None) if x is not self.output_line and x.values.any()]
            needed = margin.unexplained(gap, self.output)
            if needed or (nameless and not (self.output_line and margin.having(*used))):
                problems += margin.ask(needed or nameless).problems
            elif nameless:
                self.notes.append(f"Not recognised, and not used: {listing(nameless)}.")
        if problems:
            raise InputError(problems)
        if not self.columns.having(*FINAL_USES):
            fault = "the flows have no final uses beside them. Add them as columns with labels."
            raise InputError(Problem(block.place, fault))

    def _final_uses(self) -> None:
        """Let a wider column stand in for a final use that the table does not show apart."""
        columns = self.columns
        wider = []
        for role, whole, parts in (
            ("investment", "capital", ["stocks"]),
            ("households", "consumption", ["government"]),
            ("households", "final", ["exports"]),
        ):
            apart = (role, "government", "investment", None) if whole == "final" else (role,)
            if (lines := columns.having(whole)) and not columns.having(*apart):
                line = max(lines, key=lambda line: distance(line.values, 0))
                line.role = role
                wider.append((line, columns.having(*parts)))
        sums = [*self.rows.having("output", "total"), *columns.having("output", "total", "final")]

        def miss(sales: Array) -> float:
            inner = self.flows.sum(axis=1)
            return min((distance(x.values, s) for x in sums for s in (sales, sales - inner)), default=0)

        for line, inside in wider:
            if miss(self.sales - total(inside, self.size)) < miss(self.sales):
                line.values, line.less = line.values - total(inside, self.size), inside
            less = f", less {listing(line.less)}," if line.less else ""
            self.notes.append(f"No column is for {line.role} alone: {line}{less} stands in for it.")

    def _parts(self) -> None:
        """Wages and contributions make up compensation, where that has no row."""
        role = "memo" if self.rows.having("compensation") else "compensation"
        for line in self.rows.having("wages"):
            line.role = role

    def _output_line(self) -> Line | None:
        """The line that is called output, or else a sum that the accounts show to be it."""
        lines = [*self.rows.having("output"), *self.columns.having("output")]
        if lines:
            lines = [x for x in lines if x.mapped] or [x for x in lines if x.side is lines[0].side]
            return min(lines, key=lambda line: distance(line.values, self.sales))
        bought, sold = self.flows.sum(axis=0), self.flows.sum(axis=1)

        def sums(margin: Margin, inner: Array) -> list[Line]:
            larger = [x for x in margin.having("total", None) if np.nansum(x.values) > 1.01 * inner.sum()]
            return sorted(larger, key=lambda line: -np.nansum(line.values))

        rows, columns = sums(self.rows, bought), sums(self.columns, sold)
        costs = self.costs, self.costs + self.rows.sum("imports")
        tests = (
            (x for x in rows if self.has_value_added and close(x.values, costs[0])),
            (x for x in rows if self.has_value_added and close(x.values, costs[1])),
            (x for x in rows if any(close(x.values, y.values) for y in columns)),
            (x for x in rows if close(x.values, self.sales, 0.05)),
            (x for x in columns if x.role == "total" and close(x.values, self.sales, 0.05)),
        )
        return next((line for test in tests for line in test), None)

    def _imports_by_product(self, kind: str | None) -> Array | None:
        """The imports that a table of total flows adds to output; None if the flows are domestic."""
        if kind == "domestic":
            return None
        known = self.output_line is not None
        output = self.output if known else self.costs
        excess = self.sales - output
        for margin in (self.columns, self.rows):
            lines = margin.having("imports")
            imports = total(lines, self.size)
            imports = -imports if imports.sum() < 0 else imports
            as_total, as_domestic = distance(excess, imports), distance(excess, 0)
            if margin is self.rows and self.has_value_added:
                # In a table of domestic flows this row is what each sector buys, and is part of its costs.
                as_total += distance(output, self.costs)
                as_domestic += distance(output, self.costs + imports)
            fits = as_total < as_domestic
            if not known:
                # Without output, imported inputs and imports by product balance alike.
                fits = margin is self.columns
                if imports.any() and not fits and not kind and self.block.origin != "domestic":
                    self.notes.append(
                        "The flows are taken as domestic, which cannot be checked without a row of output. "
                        "If they include imports, add --map kind=total."
                    )
            if imports.any() and (fits or kind == "total"):
                self.import_lines = lines
                for line in (*self.rows.having("imports"), *self.columns.having("imports")):
                    line.role = "memo"
                return imports
        for margin in (self.columns, self.rows):
            if known and not close(output, self.sales) and (lines := margin.having(None)):
                sign = -1 if margin is self.columns else 1
                chosen = [
                    lines[i] for i in best_subset([sign * np.nan_to_num(x.values) for x in lines], excess)
                ]
                if excess.sum() > 0 and close(excess, sign * total(chosen, self.size)):
                    self.import_lines = chosen
                    for line in chosen:
                        line.role = "memo"
                    self.notes.append(
                        f"Taken as imports, since uses exceed output by just that: {listing(chosen)}."
                    )
                    return sign * total(chosen, self.size)
        if kind == "total":
            fault = "total flows need a row or column of imports by product. Name it with --map imports=..."
            raise InputError(Problem(self.block.place, fault))
        return None
