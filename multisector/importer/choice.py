"""Which of a source's blocks is the table, and which holds its imports."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from multisector.importer import words
from multisector.importer.accounts import Accounts
from multisector.importer.blocks import Block
from multisector.importer.grid import Grid, close, distance
from multisector.importer.mapping import cells
from multisector.importer.page import Page
from multisector.importer.search import block_at, find_blocks, surround
from multisector.importer.symmetry import SYMMETRIC_ONLY
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing, year_runs


def blocks_in(pages: Iterable[Page], flows: str | None = None) -> list[Block]:
    """The blocks of all pages, or the one at the range `flows` of the only page."""
    pages = list(pages)
    if flows and len(pages) > 1:
        raise InputError(f"Say with --sheet where {flows} is: {listing((p.name for p in pages), 20)}.")
    blocks = []
    for page in pages:
        grid = Grid(page)
        found = find_blocks(grid)
        if flows:
            rows, columns = cells(flows)
            if rows.stop > len(page.rows) or columns.stop > page.width:
                raise InputError(Problem("--map flows", f"{flows} reaches beyond the cells of {page.name}."))
            apart = [
                b for b in found if not set(b.rows.span) & set(rows) or not set(b.columns.span) & set(columns)
            ]
            found = [block_at(grid, rows, columns), *apart]
        surround(found)
        blocks += found
    return blocks


def years_of(block: Block) -> set[int]:
    page = block.rows.grid.page
    return {page.year} if page.year else words.years(block.titles)


def choose(
    blocks: Sequence[Block], pages: Sequence[Page], hints: Mapping[str, str], year: int | None
) -> Accounts:
    """The table: domestic flows before total flows, and never coefficients or imports alone."""
    if "flows" in hints or "table" in hints:
        return Accounts(blocks[0] if "flows" in hints else numbered(blocks, hints, "table"), hints)
    flows = [b for b in blocks if not b.is_ratios and not _only_imports(b, blocks)]
    tables = [b for b in flows if not words.asymmetric([*b.titles, b.rows.grid.page.name])]
    if not tables:
        raise _no_table(blocks, pages)
    found = _likeliest([Accounts(block, hints, strict=False) for block in _of_year(tables, flows, year)])
    first = found[0].block
    options = "; ".join(describe(blocks, a.block) for a in found)
    if any(a.block.rows.grid is not first.rows.grid for a in found):
        raise InputError(f"There are several tables. Choose one with --sheet, or with --map {options}.")
    accounts = Accounts(first, hints)
    if len(found) > 1:
        accounts.notes.append(
            f"The sheet has {len(found)} tables, and the first is read. Choose with --map {options}."
        )
    return accounts


def _of_year(tables: list[Block], flows: Sequence[Block], year: int | None) -> list[Block]:
    """The tables that may be of `year`. Raises InputError if none is, or if a year must be chosen."""
    if year is None:
        known = sorted({y for b in tables if len(years_of(b)) == 1 for y in years_of(b)})
        if len(known) > 1:
            raise InputError(f"There are tables for {year_runs(known)}. Choose one with --year.")
        return tables
    if fitting := [b for b in tables if year in (years_of(b) or {year})]:
        return fitting
    held = year_runs([y for b in flows for y in years_of(b)])
    raise InputError(f"There is no table for {year}: the titles say {held}. Change or leave out --year.")


def _likeliest(found: list[Accounts]) -> list[Accounts]:
    """Prefer, in turn: those with output, with final uses, that are no other's imports, and domestic."""
    found = [a for a in found if a.output_line] or found
    found = [a for a in found if a.columns.lines] or found
    found = [a for a in found if not any(_are_imports_of(a, other) for other in found)] or found
    return [a for a in found if a.imports is None] or found


def numbered(blocks: Sequence[Block], hints: Mapping[str, str], name: str) -> Block:
    number = hints[name]
    if not (number.isdecimal() and 1 <= int(number) <= len(blocks)):
        options = "; ".join(describe(blocks, block, name) for block in blocks) or "none"
        raise InputError(Problem("--map", f'there is no table "{number}". The tables are: {options}.'))
    return blocks[int(number) - 1]


def describe(blocks: Sequence[Block], block: Block, name: str = "table") -> str:
    title = max(block.titles, key=len, default="")[:100]
    return f"{name}={blocks.index(block) + 1} ({block.place}{f', {title}' if title else ''})"


def aligned(block: Block, like: Block) -> Block | None:
    """The block with its sectors in the order of another's, if they are the same sectors."""
    if len(block.rows.lines) != len(like.rows.lines):
        return None
    theirs = [block.rows.keys(i) for i in block.rows.lines]
    ours = [like.rows.keys(i) for i in like.rows.lines]
    order = [max(range(len(theirs)), key=lambda i: len(keys & theirs[i])) for keys in ours]
    if len(set(order)) < len(order) or not all(keys & theirs[i] for keys, i in zip(ours, order, strict=True)):
        return None
    for side in (block.rows, block.columns):
        side.lines = [side.lines[i] for i in order]
    vars(block).pop("values", None)
    return block


def import_block(accounts: Accounts, blocks: Sequence[Block], hints: Mapping[str, str]) -> Block | None:
    """The matrix of imports that goes with a table: the one that best closes its accounts."""
    main = accounts.block
    if "import_table" in hints:
        block = numbered(blocks, hints, "import_table")
        if block is main or not aligned(block, main):
            fault = f"{block.place} is not a second matrix with the sectors of {main.place}."
            raise InputError(Problem("--map import_table", fault))
        return block
    others = _companions(main, blocks)
    titled = [b for b in others if b.origin == "imports"]
    if accounts.imports is not None:
        sales = {b: Accounts(b, hints, strict=False).sales for b in titled}
        return next((b for b in titled if close(accounts.imports, sales[b], 0.01)), None)
    if accounts.rows.sum("imports").any() or (accounts.has_value_added and accounts.output_line):
        return _closing_the_costs(accounts, others)
    amounts = [b for b in titled if not b.is_ratios]
    return amounts[0] if len(amounts) == 1 else None


def _companions(main: Block, blocks: Sequence[Block]) -> list[Block]:
    """The other blocks that may be of the same year and have the same sectors, put in the same order."""
    years = years_of(main)
    others = [b for b in blocks if b is not main and (not years or years & (years_of(b) or years))]
    return [b for b in others if aligned(b, main)]


def _closing_the_costs(accounts: Accounts, others: Sequence[Block]) -> Block | None:
    """The block whose columns come nearest to the row of imports, or else to what the costs lack."""
    row = accounts.rows.sum("imports")
    target = row if row.any() else accounts.output - accounts.costs
    bought = {b: np.nansum(b.values, axis=0) for b in others}
    tolerance = {b: 0.25 if b.origin == "imports" else 0.01 for b in others}
    fitting = [b for b in others if target.any() and close(target, bought[b], tolerance[b])]
    if not fitting and not row.any():
        fitting = [b for b in others if b.origin == "imports" and b.rows.grid is accounts.block.rows.grid]
    return min(fitting, key=lambda b: distance(target, bought[b]), default=None)


def _only_imports(block: Block, blocks: Sequence[Block]) -> bool:
    """A title may speak of imports, and yet head a whole table, with value added below it."""
    if block.origin != "imports":
        return False
    first = next(b for b in blocks if b.rows.grid is block.rows.grid)
    return block is not first or not Accounts(block, {}).has_value_added


def _are_imports_of(accounts: Accounts, other: Accounts) -> bool:
    """Whether a block that no word describes fills the gap in another's costs."""
    if accounts is other or accounts.size != other.size or other.imports is not None:
        return False
    gap = other.output - other.costs
    return bool(gap.any()) and close(gap, accounts.flows.sum(axis=0), 0.01)


def _no_table(blocks: Sequence[Block], pages: Sequence[Page]) -> InputError:
    for page in pages:
        titles = [cell for row in page.rows[:12] for cell in row if isinstance(cell, str)]
        figures = sum(isinstance(cell, float) for row in page.rows for cell in row)
        if figures > 3 and (kind := words.asymmetric([*titles, page.name])):
            sectors = [name for b in blocks if b.rows.grid.page is page for name in b.sectors]
            rows = f" ({listing(sectors, 3)})" if sectors else ""
            fault = f"by its title this is a {kind} table, of products{rows} by industries."
            remedy = " If the title is wrong, add --map table=1." if sectors else ""
            return InputError(Problem(page.name, f"{fault} {SYMMETRIC_ONLY}{remedy}"))
    if blocks:
        held = "; ".join(
            f"{describe(blocks, b)} holds {'coefficients or an inverse' if b.is_ratios else 'imports alone'}"
            for b in blocks
        )
        return InputError(
            f"There is no table of domestic or total flows: {held}. "
            "Choose another sheet, or insist with --map table=1."
        )
    return InputError(
        f"No input-output table was found in {listing(page.name for page in pages) or 'the source'}: "
        "nowhere do the rows repeat the labels of the columns. A supply or use table "
        "will not do. If there is a symmetric table, give its cells, as in --map flows=C7:DC111."
    )


def refuse_stray_imports(accounts: Accounts, blocks: Sequence[Block]) -> None:
    """Raise InputError if the costs lack an import matrix that is on the page, but under other labels."""
    main = accounts.block
    stray = [b for b in blocks if b is not main and b.rows.grid is main.rows.grid and b.origin == "imports"]
    if not stray or aligned(stray[0], main) or close(accounts.output, accounts.costs, 0.01):
        return
    ours, theirs = set(main.sectors), set(stray[0].sectors)
    fault = (
        f"the flows and the imports in {stray[0].place} do not have the same sectors "
        f"({listing(sorted(ours ^ theirs))}). Give each sector the same label in its rows and its column."
    )
    raise InputError(Problem(main.place, fault))
