"""One block and its margins as accounts: output, and the lines that close its sales and its costs.

Labels say which lines count. Where these do not add up to output, the fewest changes are made that
close the account: lines without a known label are counted, one is left out, or its sign is turned.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from multisector.accounts.iotable import FINAL_USES, VALUE_ADDED_PARTS
from multisector.importer.closing import guesses
from multisector.importer.closing.margins import Line, close_account, margins, require, total
from multisector.importer.closing.output import SUPPLY, find_output
from multisector.importer.finding.blocks import Block
from multisector.importer.finding.grid import Array, close, distance
from multisector.importer.wording import words
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

CHARGES = ("other_imports", "product_taxes", "net_travel")
_NO_OUTPUT = (
    "The flows are taken as domestic, which cannot be checked without a row of output. "
    "If they include imports, add --map kind=total."
)


class Accounts:
    """What the lines around a block hold. Nothing is guessed or refused until `finish` is called.

    Attributes:
        output: By sector.
        supply_lines: What a table of total flows adds to output: imports, and perhaps taxes and margins.
        imports: Their sum by product. None in a table of domestic flows.
    """

    def __init__(self, block: Block, hints: Mapping[str, str], *, strict: bool = True) -> None:
        self.block = block
        self.flows = np.nan_to_num(block.values)
        self.size = len(self.flows)
        self.rows, self.columns = margins(block, hints, strict=strict)
        self.notes = list(block.notes)
        self.kind = hints.get("kind")
        self._final_uses()
        role = "memo" if self.rows.having("compensation") else "compensation"
        for line in self.rows.having("wages"):
            line.role = role
        self.output_line = find_output(self)
        if self.output_line and self.output_line.role != "output":
            self.output_line.set_aside("output")
        self.supply_lines: list[Line] = []
        self._other_taxes: list[Line] = []  # those that the costs close without: value added may hold them
        self._close_sales()
        self.imports = -total(self.supply_lines, self.size) if self.supply_lines else None
        self.output = self.output_line.figures if self.output_line else self.sales
        if self.imports is not None and not self.output_line:
            self.output = self.sales - self.imports

    @property
    def uses(self) -> list[Line]:
        return [x for x in self.columns.lines if x.sign and x not in self.supply_lines]

    @property
    def sales(self) -> Array:
        return self.columns.inner.values + total(self.uses, self.size)

    @property
    def named_sales(self) -> Array:
        """Sales as far as the labels tell."""
        return self.columns.inner.values + self.columns.sum(*FINAL_USES)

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
        grid, rows = self.block.rows.grid, self.rows.having(role)
        require(grid, [x.at for x in rows], [line.at for line in self.columns.having(*FINAL_USES)])
        figures = np.array([x.sign or 1 for x in rows]) @ grid.values[[x.at for x in rows]]
        net = {x: figures[x.at] - sum(figures[part.at] for part in x.less) for x in self.columns.lines}
        return np.array([sum(net[x] for x in self.columns.having(use)) for use in FINAL_USES], dtype=float)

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
            if miss(self.named_sales - total(inside, self.size)) < miss(self.named_sales):
                line.values, line.less = line.values - total(inside, self.size), inside
            less = f", less {listing(line.less)}," if line.less else ""
            self.notes.append(f"No column is for {line.role} alone: {line}{less} stands in for it.")

    def _close_sales(self) -> None:
        """Sign the columns that are final uses, and the lines that total flows add to output."""
        named = dict.fromkeys(self.columns.having(*FINAL_USES), 1)
        unnamed = dict.fromkeys(self.columns.unnamed(named), 1)
        imports = {x: _against(x) for x in self._imports_by_product()}
        signs = self._signs_of_uses(named)
        supplies: list[dict[Line, int]] = [imports]
        if self.kind != "domestic":
            beside, below = [x for x in self.columns.lines if x.role in SUPPLY], self._rows_after_output()
            signs |= dict.fromkeys([*beside, *below, *(x for x in unnamed if x.role is None)], (0, 1, -1))
            supplies += [_as_supply(beside), _as_supply(below)]
        ways = [named | more | supply for supply in supplies for more in ({}, unnamed)]
        found = self._closing_way(ways, signs, has_imports=bool(imports))
        for line in named.keys() - found.keys():
            line.set_aside()
        for line, sign in found.items():
            line.sign = sign
        self._tell_supply(found)

    def _signs_of_uses(self, named: Iterable[Line]) -> dict[Line, Sequence[int]]:
        """An open column may be counted. A final use that is a sum, or one of several, may be left out."""
        columns = self.columns
        signs: dict[Line, Sequence[int]] = {x: (0, 1) for x in columns.lines if x.is_open and not x.parts}
        return signs | {x: (0,) for x in named if x.parts or len(columns.having(x.role)) > 1}

    def _rows_after_output(self) -> list[Line]:
        """The rows that a table of total flows may add to its row of output."""
        if not (output := self.output_line):
            return []
        rows = [x for x in self.rows.lines if x.side is output.side and x not in output.leaves]
        rows = [x for x in rows if x is not output and (x.at > output.at or output.parts)]
        return [x for x in rows if x.role in (None, *SUPPLY) and self.rows.inner not in x.leaves]

    def _closing_way(
        self, ways: list[dict[Line, int]], signs: dict[Line, Sequence[int]], *, has_imports: bool
    ) -> dict[Line, int]:
        """The signs with which sales meet output, or else costs. Failing both, every column is a use."""
        columns, output, every_column = self.columns, self.output_line, ways[1]
        if not output and not self.has_value_added:
            return every_column
        bought = 0 if has_imports else self.rows.sum("imports")
        target = (output.figures if output else self.costs + bought) - columns.inner.values
        found = close_account(target, ways, signs, columns.slack)
        reached = sum((x.figures * sign for x, sign in found.items()), np.zeros(self.size))
        if not output and distance(target, reached) > columns.slack + 1e-3 * distance(target, 0):
            return every_column
        return found

    def _tell_supply(self, found: Mapping[Line, int]) -> None:
        """Of the lines that close the sales, supply is what is taken off, or only moved between products."""
        size, in_rows = distance(self.columns.inner.values, 0), any(x in found for x in self.rows.lines)
        for line, sign in found.items():
            figures, weight = sign * line.figures, distance(line.figures, 0)
            moves = weight > 0.05 * size and abs(figures.sum()) < 0.005 * weight
            follows = any(x.side is line.side and x.at == line.at - 1 for x in self.supply_lines)
            takes = figures.sum() < -0.9 * weight and (weight > 0.08 * size or follows) and not in_rows
            is_use = line.side is self.columns.side and line.role not in SUPPLY
            if not is_use or sign < 0 or (line.role is None and self.kind != "domestic" and (takes or moves)):
                self.supply_lines.append(line)
                if line.role is None:
                    line.role, line.known = "margins" if moves else "imports", "identity"
        if self.supply_lines:
            self._keep_supply_from_costs(found)

    def _keep_supply_from_costs(self, found: Mapping[Line, int]) -> None:
        """Set other lines of imports aside, and give supply its own roles, so that neither is a cost."""
        for line in (*self.rows.having("imports"), *self.columns.having("imports")):
            if line not in found:
                line.set_aside()
        for line in self.supply_lines:
            priced = line.role in ("margins", "product_taxes") and not words.is_on_imports(line.label)
            line.role = f"supply_{line.role if priced else 'imports'}"

    def _imports_by_product(self) -> list[Line]:
        """The lines called imports, if the accounts fit better with them as supply than as a cost."""
        known = self.output_line is not None
        output = self.output_line.figures if self.output_line else self.costs
        excess = self.named_sales - output
        for margin in () if self.kind == "domestic" else (self.columns, self.rows):
            lines = margin.having("imports")
            imports = -sum((_against(x) * x.figures for x in lines), np.zeros(self.size))
            if imports.any() and known and margin is self.rows:
                # What is known of the final uses may fall short of them all.
                rest = total(self.columns.unnamed(self.columns.having(*FINAL_USES)), self.size)
                ends = [min(distance(x, imports), distance(x, 0)) for x in (excess, excess + rest)]
                excess = excess + rest * (ends[1] < 0.5 * ends[0])
            as_total, as_domestic = distance(excess, imports), distance(excess, 0)
            if margin is self.rows and self.has_value_added:
                # In a table of domestic flows this row is what each sector buys, and is part of its costs.
                as_total += distance(output, self.costs)
                as_domestic += distance(output, self.costs + imports)
            # Without output, imported inputs and imports by product balance alike.
            fits = as_total < as_domestic if known else margin is self.columns
            if imports.any() and (fits or self.kind == "total"):
                return lines + (margin.having("duties") if margin is self.columns else [])
            if imports.any() and not known and self.block.origin != "domestic":
                self.notes.append(_NO_OUTPUT)
        return []

    def finish(self, imported: Array) -> None:
        """Close the costs, now that the import matrix is known, and name or refuse what has no role.

        `imported` is what each sector buys by that matrix, unless the flows include it.
        """
        block, rows = self.block, self.rows
        if self.kind == "total" and self.imports is None:
            fault = "total flows need a row or column of imports by product. Name it with --map imports=..."
            raise InputError(Problem(block.place, fault))
        require(block.rows.grid, block.rows.lines, block.columns.lines)
        closed = self._close_costs(imported)
        used = (*CHARGES, *VALUE_ADDED_PARTS, "value_added", "imports")
        for margin in (self.columns, rows):
            lines = [x for x in margin.lines if x.sign or x.role in used or x is self.output_line]
            require(margin.side.grid, [line.at for line in lines], margin.across.lines)
        self._refuse_open(costs_closed=closed)
        guesses.name_uses(self.columns)
        guesses.name_costs(
            rows, self.uses, self.output, imports_shown=self.imports is not None or bool(imported.any())
        )
        if not self.output_line and any(x.known == "guess" for x in rows.having("imports")):
            self.notes.append(_NO_OUTPUT)
        if rows.having("value_added") and rows.having(*VALUE_ADDED_PARTS):
            self._close_value_added()
        if not self.uses:
            fault = "the flows have no final uses beside them. Add them as columns with labels."
            raise InputError(Problem(block.place, fault))

    def _close_costs(self, imported: Array) -> bool:
        rows = self.rows
        if imported.any() and not rows.having("imports"):
            for line in [x for x in rows.lines if x.is_open and close(imported, x.values, 0.01)][:1]:
                line.role, line.known = "imports", "identity"
        whole = ("value_added",) if rows.having("value_added") else VALUE_ADDED_PARTS
        named = {x: _as_cost(x) for x in rows.having("imports", *CHARGES, *whole)}
        target = self.output - rows.inner.values - (0 if rows.having("imports") else imported)
        unnamed = rows.unnamed([*named, *self.supply_lines])
        inside = self.output_line.leaves if self.output_line else []
        ways = [named | dict.fromkeys(more, 1) for more in ([], [x for x in unnamed if x in inside], unnamed)]
        self._close_rows(target, ways, [x for x in rows.lines if x.is_open and not x.parts])
        reached = total([x for x in rows.lines if x.sign and x not in self.supply_lines], self.size)
        return distance(target, reached) <= rows.slack + 1e-3 * distance(self.output, 0)

    def _close_value_added(self) -> None:
        rows = self.rows
        named = {x: _as_cost(x) for x in rows.having(*VALUE_ADDED_PARTS)}
        inside = [x for whole in rows.having("value_added") for x in whole.leaves]
        lines = [x for x in rows.unnamed(named) if rows.having("surplus") and rows.having("compensation")]
        taxes = {x: -1 if words.is_subsidy(x.label) and x.figures.sum() > 0 else 1 for x in self._other_taxes}
        ways = [named, named | taxes, named | taxes | {x: 1 for x in lines if x in inside}]
        self._close_rows(self.value_added, ways, [*lines, *taxes])
        for line in taxes:
            line.role = "production_taxes" if line.sign else line.role
        guesses.name_parts(rows, [x for x in lines if x.sign], self.output)

    def _close_rows(self, target: Array, ways: Sequence[dict[Line, int]], unnamed: Sequence[Line]) -> None:
        """Subsidies and visitors' purchases are printed with either sign."""
        signs: dict[Line, Sequence[int]] = dict.fromkeys(unnamed, (0, 1, -1))
        for line in ways[0]:
            spare = line.parts or len(self.rows.having(line.role)) > 1 or line.role == "product_taxes"
            signs[line] = [0] * bool(spare) + [1, -1] * (line.role in (*CHARGES, "production_taxes"))
        found = close_account(target, ways, signs, self.rows.slack)
        for line in ways[0].keys() - found.keys():
            if line.role == "product_taxes":
                self._other_taxes.append(line)
            line.set_aside()
        for line, sign in found.items():
            line.sign = sign
            if sign < 0:
                self.notes.append(f"The figures of {line} lower the costs, and so are taken off.")

    def _refuse_open(self, *, costs_closed: bool) -> None:
        """Refuse unknown lines that the accounts do not bear out, or that may be a sector."""
        rows, columns = self.rows, self.columns
        sales_closed = distance(self.supply, self.sales) <= columns.slack + 0.01 * distance(self.output, 0)
        checked = {
            columns: sales_closed if self.output_line else costs_closed,
            rows: costs_closed or (self.has_value_added and close(self.output, self.costs, 0.01)),
        }
        problems = []
        for margin in (columns, rows):
            lines = margin.unnamed(x for x in margin.lines if x.sign and not x.is_open)
            # A row that is all that a sector lacks is taken for value added anyway.
            harmless = margin is rows and self.output_line and rows.having("imports", *CHARGES)
            counted = [x for x in margin.lines if x.sign and x.is_open]
            if not checked[margin] and (doubts := counted or ([] if harmless else lines)):
                problems += margin.ask(doubts).problems
        if not problems and (pair := self._lost_sector()):
            problems += columns.ask(pair).problems
        if problems:
            raise InputError(problems)

    def _lost_sector(self) -> list[Line]:
        """Unknown lines that stand among the sectors, or a final use that has costs as they do."""
        grid = np.nan_to_num(self.block.rows.grid.values)
        rows = [x for x in self.rows.lines if x.sign and x not in self.supply_lines]
        producers = self.columns.filled_under(self.rows.having("value_added", "compensation", "surplus"))
        lost = [x for x in (*self.uses, *rows) if x.is_open and x.at in x.side.span]
        lost += [x for x in self.uses if x in producers and any(y.is_open for y in (x, *rows))]
        for row, column in zip(rows, self.uses, strict=False):
            if not (row.is_open and column.is_open):
                break
            sold = row.figures.sum() + grid[row.at, [x.at for x in self.columns.lines if x.sign]].sum()
            paid = column.figures.sum() + grid[[x.at for x in rows], column.at].sum()
            if abs(sold - paid) > 1e-3 * abs(sold) + 2 * self.rows.slack / self.size:
                break
            lost += [column, row]
        return lost

    def follow(self, main: Accounts) -> None:
        """In an import matrix, let a column without a known label be what it is beside the flows."""
        theirs = {x.label: x for x in main.columns.lines if x.label}
        for line in [x for x in self.columns.lines if x.is_open]:
            twin = theirs.get(line.label)
            if twin and twin.role in FINAL_USES:
                line.role, line.known, line.could_be, line.sign = twin.role, twin.known, twin.could_be, 1
            elif twin and twin.figures.any():
                line.sign = 0
        guesses.name_uses(self.columns)


def _as_cost(line: Line) -> int:
    """The sign of a row among the costs, as far as its label tells."""
    named = line.role in ("product_taxes", "production_taxes") and words.is_subsidy(line.label)
    return -1 if named and line.figures.min() >= 0 < line.figures.max() else 1


def _as_supply(lines: Sequence[Line]) -> dict[Line, int]:
    """The lines that are no sums of the others, all with the sign that takes the largest off the uses."""
    leaves = [x for x in lines if not any(y in lines for y in x.parts)]
    sign = _against(max(leaves, key=lambda x: abs(x.figures.sum()))) if leaves else 0
    return dict.fromkeys(leaves, sign)


def _against(line: Line) -> int:
    """The sign that takes a line off the uses: offices print imports with either."""
    return 1 if line.figures.sum() < 0 else -1
