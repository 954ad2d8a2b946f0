"""Which of a source's blocks is the table, and which holds its imports."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

import numpy as np

from multisector.importer.closing.accounts import Accounts
from multisector.importer.finding.blocks import Block
from multisector.importer.finding.grid import Array, Grid, close, distance
from multisector.importer.finding.panels import joined
from multisector.importer.finding.search import block_at, find_blocks, in_place_of, overlap, surround, twins
from multisector.importer.mapping import cells
from multisector.importer.page import Page
from multisector.importer.symmetric.refusals import no_table, what_else
from multisector.importer.wording import words
from multisector.importer.wording.prices import other_prices
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing, year_runs

# These only break ties between tables whose accounts are equally good.
_PURCHASERS = r"purchaser|anschaffungspreis|d acquisition|comprador|adquisicion|acquisto|consumidor|aankoop"
_BY_PRODUCT = r"\b(produ\w+|commodity) (x|by|par|por|per) \1\b|\bpxp\b"


def blocks_in(pages: Iterable[Page], flows: str | None = None, like: Block | None = None) -> list[Block]:
    """The blocks of all pages, or the one at the range `flows` of the only page.

    A block whose own labels do not pair its rows with its columns is known by those of `like`.
    """
    grids = [Grid(page) for page in pages]
    if flows and len(grids) > 1:
        raise InputError(f"Say with --sheet where {flows} is: {listing((g.page.name for g in grids), 20)}.")
    found = {grid: find_blocks(grid) for grid in grids}
    if flows:
        (grid,), (rows, columns) = grids, cells(flows)
        if rows.stop > len(grid.page.rows) or columns.stop > grid.page.width:
            raise InputError(Problem("--map flows", f"{flows} reaches beyond the cells of {grid.page.name}."))
        found[grid] = in_place_of(found[grid], block_at(grid, rows, columns))
    else:
        found = {grid: blocks for each in found.items() for grid, blocks in _whole(*each).items()}
        paired = [block for blocks in found.values() for block in blocks if block.by_totals]
        if like := like or max(paired, key=_size, default=None):
            found = {grid: _with_twins(blocks, twins(grid, like)) for grid, blocks in found.items()}
    for blocks in found.values():
        surround(blocks)
    return [block for blocks in found.values() for block in blocks]


def _with_twins(blocks: list[Block], others: list[Block]) -> list[Block]:
    for twin in others:
        if not any(set(b.pairs) == set(twin.pairs) or (b.by_totals and overlap(b, twin)) for b in blocks):
            blocks = sorted(in_place_of(blocks, twin), key=lambda block: block.pairs[0])
    return blocks


def _size(block: Block) -> int:
    return len(block.rows.lines)


def _whole(grid: Grid, blocks: list[Block]) -> dict[Grid, list[Block]]:
    """A page with its blocks; or its panels put together, where that gives more of a table."""

    def worth(block: Block) -> tuple[bool, int, bool, int]:
        named = any(words.code_and_name(text)[1] for text in block.rows.labels(block.rows.lines[0]))
        row, column = block.pairs[0]
        widths = [len(across) for rows, across in block.rows.grid.tiles if row in rows and column in across]
        return block.closes, _size(block), named, 0 if block.closes else sum(widths)

    together = {whole: find_blocks(whole) for whole in map(Grid, joined(grid))}
    if not together:
        return {grid: blocks}
    for found in (blocks, *together.values()):
        surround(found)
    ours, theirs = (
        max(map(worth, found), default=(False, 0, False, 0)) for found in (blocks, chain(*together.values()))
    )
    return together if not blocks or theirs > ours else {grid: blocks}


def years_of(block: Block) -> set[int]:
    page = block.rows.grid.page
    return {page.year} if page.year else words.years(block.titles)


def choose(
    blocks: Sequence[Block], pages: Sequence[Page], hints: Mapping[str, str], year: int | None
) -> Accounts:
    """The table: domestic flows before total flows, and never coefficients or imports alone."""
    if "flows" in hints or "table" in hints:
        return Accounts(blocks[0] if "flows" in hints else numbered(blocks, hints, "table"), hints)
    tables = [b for b in blocks if not what_else(b, blocks)]
    if not tables:
        raise no_table(blocks, pages)
    found = _likeliest([Accounts(block, hints, strict=False) for block in _of_year(tables, year)])
    first = found[0].block
    note = f"The sheet has {len(found)} tables, and the first is read."
    if any(a.block.rows.grid.page.name != first.rows.grid.page.name for a in found):
        first = _one_economy(found, blocks)
        note = f"There are {len(found)} tables of the same economy, and {first.place} is read."
    accounts = Accounts(first, hints)
    if len(found) > 1:
        accounts.notes.append(f"{note} Choose with {_options(found, blocks)}.")
    elif others := [b for b in _of_year(tables, year) if b.closes and b.rows.grid is not first.rows.grid]:
        kind = "domestic" if accounts.imports is None else "total"
        accounts.notes.append(
            f"The {kind} flows in {first.place} are read, and not {listing(b.place for b in others)}. "
            "Choose another table with --sheet."
        )
    return accounts


def _one_economy(found: Sequence[Accounts], blocks: Sequence[Block]) -> Block:
    """Of tables with the same total output: at basic prices, by industry, and in most detail."""
    current = [a for a in found if not other_prices([*a.block.titles, a.block.rows.grid.page.name])] or found
    totals = [a.output.sum() for a in current]
    if max(totals) - min(totals) > 1e-4 * max(totals):
        raise InputError(f"There are several tables. Choose one with {_options(found, blocks)}.")
    tables = [a.block for a in current]
    return min(tables, key=lambda b: (_says(b, _PURCHASERS), _says(b, _BY_PRODUCT), -_size(b)))


def _says(block: Block, pattern: str) -> bool:
    return any(re.search(pattern, words.plain(t)) for t in (*block.titles, block.rows.grid.page.name))


def _options(found: Sequence[Accounts], blocks: Sequence[Block]) -> str:
    """What to type for each table, with the titles that tell it from the others."""
    names = [a.block.rows.grid.page.name for a in found]
    if len(set(names)) < len(names):
        return "--map " + "; ".join(describe(blocks, a.block) for a in found)
    common = set.intersection(*(set(a.block.titles) for a in found))
    own = [", ".join(t for t in a.block.titles if t not in common)[:100] for a in found]
    return " or ".join(f'--sheet "{n}"' + (f" ({t})" if t else "") for n, t in zip(names, own, strict=True))


def _of_year(tables: list[Block], year: int | None) -> list[Block]:
    """The tables that may be of `year`. Raises InputError if none is, or if a year must be chosen."""
    if year is None:
        known = sorted({y for b in tables if len(years_of(b)) == 1 for y in years_of(b)})
        if len(known) > 1:
            raise InputError(
                f"There are tables for {year_runs(known)}. Choose one, as in --year {known[-1]}."
            )
        return tables
    if fitting := [b for b in tables if year in (years_of(b) or {year})]:
        return fitting
    if len({frozenset(years_of(b)) for b in tables}) == 1:
        return tables  # --year corrects what the titles suggest.
    held = year_runs([y for b in tables for y in years_of(b)])
    raise InputError(f"There is no table for {year}: the titles say {held}. Change or leave out --year.")


def _likeliest(found: list[Accounts]) -> list[Accounts]:
    """Prefer, in turn: whole accounts, output, final uses, no other's imports, domestic flows, balance."""
    found = _most_complete(found)
    owners = {other for a in found for other in found if _are_imports_of(a, other)}
    found = [a for a in found if not any(_are_imports_of(a, other) for other in owners)] or found
    found = _domestic_first(found, owners)
    stated = [a for a in found if a.block.closes or (a.output_line and a.has_value_added)]
    return stated or found


def _most_complete(found: list[Accounts]) -> list[Accounts]:
    """Those with whole accounts, or else with output, and of these the ones with final uses."""
    whole = [a for a in found if a.block.closes or (a.output_line and a.output_line.role == "output")]
    found = whole or [a for a in found if a.output_line] or found
    return [a for a in found if a.columns.lines] or found


def _domestic_first(found: list[Accounts], owners: set[Accounts]) -> list[Accounts]:
    """The tables of domestic flows, if there are any. `owners` are the tables with an import matrix."""
    # Total flows less their import matrix say more than domestic flows without value added.
    fuller = any(a.imports is not None and a.block.closes for a in owners)
    domestic = [a for a in found if a.imports is None and (a.block.closes or a.has_value_added or not fuller)]
    found = domestic or found
    return [a for a in found if not any(_adds_imports_to(a, other) for other in found)]


def _adds_imports_to(accounts: Accounts, other: Accounts) -> bool:
    """Whether a table has more flows than one called domestic, for the same output."""
    if other.block.origin != "domestic" or accounts.block.origin == "domestic" or accounts.size != other.size:
        return False
    return close(accounts.output, other.output) and bool(accounts.flows.sum() > 1.001 * other.flows.sum())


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
        return _selling_the_imports(accounts.imports, titled, others, hints)
    for line in [] if accounts.rows.having("imports") else accounts.rows.unnamed([]):
        # A row without a known label may be their sum. That of a matrix of taxes is smaller.
        large = line.figures.sum() > 0.08 * accounts.output.sum()
        for block in others if large else titled:
            if close(line.values, np.nansum(block.values, axis=0), 0.01):
                return block
    if accounts.rows.sum("imports").any() or (accounts.has_value_added and accounts.output_line):
        return _closing_the_costs(accounts, others)
    amounts = [b for b in titled if not b.is_ratios]
    return amounts[0] if len(amounts) == 1 else None


def _selling_the_imports(
    imports: Array, titled: Sequence[Block], others: Sequence[Block], hints: Mapping[str, str]
) -> Block | None:
    """The first block whose sales are the imports by product. Those with imports in the title come first."""
    tried = [*titled, *(b for b in others if b not in titled and not b.closes and not b.is_ratios)]
    sales = ((b, Accounts(b, hints, strict=False).sales) for b in tried)
    return next((b for b, sold in sales if close(imports, sold, 0.01)), None)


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


def _are_imports_of(accounts: Accounts, other: Accounts) -> bool:
    """Whether a block that no word describes adds up to another's imports, or fills the gap in its costs."""
    if accounts is other or accounts.size != other.size:
        return False
    if other.imports is not None:
        return not accounts.block.closes and close(other.imports, accounts.sales, 0.01)
    gap = other.output - other.costs
    return bool(gap.any()) and close(gap, accounts.flows.sum(axis=0), 0.01)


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
