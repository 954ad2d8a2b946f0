"""Read a published input-output table, and say what was found where."""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from multisector.accounts.balance import MOST_ROUNDING, balance_problems, without_dust
from multisector.accounts.iotable import FINAL_USES, VALUE_ADDED_PARTS, IOTable
from multisector.importer.closing import ledger
from multisector.importer.closing.accounts import Accounts
from multisector.importer.finding.blocks import Block
from multisector.importer.mapping import Hints, parse
from multisector.importer.opening import blanks
from multisector.importer.opening.archives import File
from multisector.importer.opening.pages import pages
from multisector.importer.opening.sources import open_source
from multisector.importer.page import Page
from multisector.importer.sam.matrix import Matrix
from multisector.importer.sam.reading import find_matrices, read_matrix
from multisector.importer.supply_use.reading import DERIVATIONS, NO_PAIR, OR_DERIVE, derive_table, find_tables
from multisector.importer.supply_use.valuation import Valuation
from multisector.importer.symmetric.assembly import assemble, split, supplied
from multisector.importer.symmetric.choice import (
    blocks_in,
    choose,
    import_block,
    refuse_stray_imports,
)
from multisector.importer.symmetric.refusals import refuse_asymmetric
from multisector.importer.wording.heading import heading
from multisector.importer.wording.prices import at_current_prices
from multisector.support.errors import InputError, InputWarning, Problem
from multisector.support.labels import listing, unknown
from multisector.support.progress import stage


@dataclass(frozen=True, eq=False)
class Reading:
    """A table, and how it was understood.

    Attributes:
        figures: The table as it was read. Its flows include imports if `is_total`.
        imports: Those imports, by product. None if the flows are domestic.
        codes: Each sector's code, for the sectors that have one.
        findings: By subject (flows, kind, imports, ..., balance), what was found and where.
        notes: What was left out, assumed or chosen.
        lines: What became of each row and column beside the flows.
    """

    figures: IOTable
    imports: pd.Series | None
    codes: Mapping[str, str]
    findings: Mapping[str, str]
    notes: tuple[str, ...]
    lines: tuple[ledger.Entry, ...] = ()

    @property
    def is_total(self) -> bool:
        return self.imports is not None

    @property
    def table(self) -> IOTable:
        """The table of domestic flows. Raises InputError if there are only total flows."""
        if self.imports is not None:
            largest = self.imports[self.imports > 0].sort_values(ascending=False).index
            fault = (
                f"these are total flows, with imports included (most of all {listing(largest, 3)}), "
                "and domestic flows are needed. Use the office's table for domestic output, or add "
                "--split-imports (in Python, split_imports=True) for the proportional split, "
                "which assumes that all users import the same share of a product."
            )
            raise InputError(Problem(self.figures.source, fault))
        return self.figures

    def gaps(self) -> pd.DataFrame:
        """As `IOTable.gaps`, but for total flows too."""
        return _gaps(self.figures, self.imports)


def read_table(
    source: Any,
    *,
    sheet: str | None = None,
    year: int | None = None,
    mapping: Hints = None,
    split_imports: bool = False,
    derive: str | None = None,
) -> IOTable:
    """Read an input-output table, or derive one from supply and use tables or a social accounting matrix.

    Raises InputError. What was assumed or chosen comes as an InputWarning.

    Parameters
    ----------
    source
        An .xlsx, .xls, .ods, .csv, JSON-stat or .zip file as its office publishes it, a list of such files,
        a DataFrame or a pymrio system.
    sheet
        The sheet that holds the table, if there are several.
    year
        The year, if there are several or the source gives none.
    mapping
        What the labels do not tell, such as `{"households": "DG", "output": 120}`.
    split_imports
        Take imports out of total flows, in the same share for every user.
    derive
        `"industry-by-industry"` or `"product-by-product"`: the table to derive from supply and use tables.
        Without it a symmetric table is read if there is one, and otherwise the first kind is derived.

    Returns
    -------
    IOTable
        The table of domestic flows.

    Examples
    --------
    >>> import pandas as pd
    >>> import multisector
    >>> frame = pd.DataFrame(
    ...     [[10, 30, 60], [20, 40, 140], [70, 130, 0], [100, 200, 0]],
    ...     index=["Farms", "Mills", "Value added", "Output"],
    ...     columns=["Farms", "Mills", "Households"],
    ... )
    >>> table = multisector.read_table(frame, year=2020, mapping={"unit": "million EUR"})
    >>> table.output.to_dict()
    {'Farms': 100.0, 'Mills': 200.0}
    """
    reading = read(
        source, sheet=sheet, year=year, mapping=mapping, split_imports=split_imports, derive=derive
    )
    table = reading.table
    if guessed := [f"{x.line} as {x.kind}" for x in reading.lines if x.known_by == "guess"]:
        # A workbook credits the source above its figures, so the guess is marked there too.
        table = replace(table, source=f"{table.source}, guessing {listing(guessed)}")
    if notes := [*reading.notes, *map(str, balance_problems(table))]:
        warnings.warn("\n".join(notes), InputWarning, stacklevel=2)
    return table


@stage("Reading the table")
def read(
    source: Any,
    *,
    sheet: str | None = None,
    year: int | None = None,
    mapping: Hints = None,
    split_imports: bool = False,
    derive: str | None = None,
    balance: bool = False,
) -> Reading:
    """As `read_table`, but with all that was found, and for total flows too.

    With `balance`, a social accounting matrix that is out of balance is scaled, and not refused.
    """
    hints = parse(mapping)
    if derive not in (None, *DERIVATIONS):
        raise InputError(Problem("derive", unknown("kind of table", derive, DERIVATIONS)))
    source, sheet, shown = open_source(source, sheet, year)
    asked = _Request(source, at_current_prices(shown), sheet, year, hints, split_imports)
    if derive:
        return _derived(asked, asked.supply_and_use(), derive)
    if matrices := find_matrices(asked.shown, hints):
        return _beside_matrices(asked, matrices) or _social(asked, list(matrices.values()), balance=balance)
    if {"table", "flows", "kind"} & set(hints):
        return _symmetric(asked)
    try:
        found = _symmetric(asked)
    except InputError as error:
        return _derived(asked, _in_place_of(error, asked))
    return found if _is_sound(found) else _as_use_table(asked, found) or found


@dataclass(frozen=True)
class _Request:
    """What the user asked for, with the pages of the source that are `shown` for that sheet and year."""

    source: Any
    shown: list[Page]
    sheet: str | None
    year: int | None
    hints: Mapping[str, str]
    split_imports: bool

    def supply_and_use(self) -> Valuation | None:
        return find_tables(self.source, self.shown, self.hints, self.sheet, self.year)

    def name(self, page: Page) -> str:
        return self.source.name if isinstance(self.source, File) else page.name


def _beside_matrices(asked: _Request, matrices: Collection[Page]) -> Reading | None:
    """A sound input-output table on another sheet, which comes before a social accounting matrix."""
    others = [page for page in asked.shown if page not in matrices]
    with suppress(InputError):
        if others and _is_sound(found := _symmetric(replace(asked, shown=others))):
            sheets = listing(page.name for page in matrices)
            note = f"The social accounting matrix on the sheet {sheets} needs --sheet."
            return replace(found, notes=(*found.notes, note))
    return None


def _as_use_table(asked: _Request, found: Reading) -> Reading | None:
    """The derived table, if what passed for a symmetric one is a use table that happens to be square."""
    with suppress(InputError):
        tables = asked.supply_and_use()
        if tables and re.sub(r"^'|'?!.*|, \d+ sectors$", "", found.findings["flows"]) in tables.pages:
            return _derived(asked, tables)
    return None


def _in_place_of(error: InputError, asked: _Request) -> Valuation:
    """Supply and use tables, if no symmetric table was read. One that is there is not passed over."""

    def has_symmetric(but: Collection[str] = ()) -> bool:
        others = (page for page in asked.shown if page.name not in but)
        return any(block.closes and not block.is_ratios for block in blocks_in(others))

    try:
        tables = asked.supply_and_use()
    except InputError as fault:
        raise (error if has_symmetric() else fault) from None
    if tables is None:
        raise error
    if has_symmetric(but=tables.pages):
        raise InputError([*error.problems, Problem("or else", OR_DERIVE)]) from None
    return tables


def _is_stated(reading: Reading) -> bool:
    return not any(reading.findings.get(x, "").startswith("not found") for x in ("output", "value added"))


def _is_sound(reading: Reading) -> bool:
    gaps, output = reading.gaps()[["sales", "costs"]].abs(), reading.figures.output.abs()
    return _is_stated(reading) and bool(gaps.to_numpy().sum() <= MOST_ROUNDING * output.sum())


def _derived(asked: _Request, found: Valuation | None, kind: str = "industry-by-industry") -> Reading:
    if found is None:
        raise InputError(NO_PAIR)
    table, findings, notes = derive_table(found, kind, asked.source, asked.hints, asked.year)
    findings["balance"], lines = _balance(table.gaps()), found.terms.entries()
    return Reading(table, None, table.codes, findings, (*notes, *ledger.doubts(lines)), lines)


def _social(asked: _Request, matrices: list[Matrix], *, balance: bool) -> Reading:
    name = asked.name(matrices[0].page)
    table, findings, notes, lines = read_matrix(matrices, asked.hints, name, asked.year, balance=balance)
    return Reading(table, None, table.codes, findings | {"balance": _balance(table.gaps())}, notes, lines)


def _symmetric(asked: _Request) -> Reading:
    """The table as it stands, or else with its dots read as 0, if it then balances."""
    try:
        return _as_it_stands(asked)
    except InputError:
        with suppress(InputError):
            if cleared := blanks.as_blanks(asked.shown):
                found = _as_it_stands(replace(asked, shown=cleared, split_imports=False))
                if _is_stated(found) and blanks.nothing_is_missing(found.gaps(), found.figures.flows):
                    found = _as_it_stands(replace(asked, shown=cleared)) if asked.split_imports else found
                    return replace(found, notes=(*found.notes, blanks.NOTE))
        raise


def _as_it_stands(asked: _Request) -> Reading:
    shown, hints, year = asked.shown, asked.hints, asked.year
    blocks = blocks_in(shown, hints.get("flows"))
    main = choose(blocks, shown, hints, year)
    if "kind" not in hints:
        refuse_asymmetric(main)
    page = main.block.rows.grid.page
    beside = import_block(main, blocks, hints)
    if asked.sheet is not None and not beside and main.imports is None:
        beside = _imports_elsewhere(asked, main)
    if not beside and main.imports is None:
        refuse_stray_imports(main, blocks)
    imported = Accounts(beside, hints, strict=False) if beside else None

    name = asked.name(page)
    notes = [*page.notes, *(beside.rows.grid.page.notes if beside else ())]
    context = [*page.context, *(text for other in shown for text in other.context)]
    about = heading(main.block.titles, page, name, _footnotes(main), context, hints.get("unit"), year)
    notes += about.notes
    if not main.output_line:
        notes.append("Output was not found: each sector's sales stand in for it.")
    table = assemble(main, imported, unit=about.unit, year=about.year, source=name)
    imports = (
        None if main.imports is None or imported else pd.Series(supplied(main, "imports"), table.sectors)
    )
    findings = _findings(main, beside)
    if imports is not None and asked.split_imports:
        table, assumed = split(table, imports)
        imports, notes = None, notes + assumed
        findings["kind"] = "total flows, from which imports are taken out in proportion"
    table, dust = without_dust(table)
    notes += dust
    findings |= about.findings
    findings["balance"] = _balance(_gaps(table, imports))
    codes = {sector: code for sector, code in main.block.sectors.items() if code}
    lines = ledger.entries(main, imported)
    notes = list(dict.fromkeys([*main.notes, *ledger.doubts(lines), *notes]))
    return Reading(replace(table, codes=codes), imports, codes, findings, tuple(notes), lines)


def _imports_elsewhere(asked: _Request, main: Accounts) -> Block | None:
    """The import matrix on another sheet than the one that the user chose."""
    page = main.block.rows.grid.page
    with suppress(InputError):  # The other sheets need not be readable.
        others = (p for p in pages(asked.source, None, asked.year or page.year) if p.name != page.name)
        return import_block(main, blocks_in(others, like=main.block), asked.hints)
    return None


def _footnotes(main: Accounts) -> list[str]:
    rows = main.block.rows
    last = max([*rows.lines, *rows.around])
    return [text for labels in rows.grid.labels[last + 1 : last + 8] for text in labels.values()]


def _findings(main: Accounts, imported: Block | None) -> dict[str, str]:
    def where(role: str, otherwise: str = "not found: taken as 0") -> str:
        lines = [*main.rows.having(role), *main.columns.having(role)]
        return listing(f"{x} (a guess)" if x.known == "guess" else x for x in lines) or otherwise

    if main.imports is None:
        kind = "domestic flows"
        imports = f"not by product: {where('imports')}" if main.rows.having("imports") else where("imports")
    else:
        kind = "total flows, less the import matrix" if imported else "total flows, with imports included"
        imports = f"by product, but not by user: {listing(main.supply_lines)}"
    summed = "the sum of its parts" if main.has_value_added else "not found: output less all other costs"
    optional = ("other_imports", "net_travel", *VALUE_ADDED_PARTS)
    return {
        "flows": f"{main.block.place}, {main.size} sectors",
        "kind": kind,
        "imports": f"by product and user: {imported.place}" if imported else imports,
        **{use: where(use) for use in FINAL_USES},
        "product taxes": where("product_taxes"),
        "value added": where("value_added", summed),
        **{role.replace("_", " "): where(role) for role in optional if main.rows.having(role)},
        "output": str(main.output_line or "not found: each sector's sales"),
    }


def _gaps(table: IOTable, imports: pd.Series | None) -> pd.DataFrame:
    gaps = table.gaps()
    return gaps if imports is None else gaps.assign(sales=gaps["sales"] + imports)


def _balance(gaps: pd.DataFrame) -> str:
    sizes = gaps.abs().round(6)
    return "; ".join(
        f"{side} miss output by at most {sizes[side].max():.6g} ({sizes[side].idxmax()})"
        if sizes[side].any()
        else f"{side} equal output"
        for side in ("sales", "costs")
    )
