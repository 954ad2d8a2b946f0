"""Find supply and use tables among a source's pages, and derive a symmetric table from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from multisector.accounts.iotable import FINAL_USES, VALUE_ADDED_PARTS, IOTable
from multisector.importer.finding.grid import Grid, close, distance
from multisector.importer.finding.panels import joined
from multisector.importer.opening.archives import File
from multisector.importer.opening.pages import pages
from multisector.importer.page import Page
from multisector.importer.supply_use.pairing import Pair
from multisector.importer.supply_use.rectangles import Panel, panels_of
from multisector.importer.supply_use.valuation import Valuation, level
from multisector.importer.wording import words
from multisector.importer.wording.heading import heading
from multisector.importer.wording.prices import other_prices
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, listing, year_runs
from multisector.support.numbers import show

DERIVATIONS = {
    "industry-by-industry": "each product has the same sales structure, whichever industry makes it (model D",
    "product-by-product": "each industry has the same inputs, whichever product it makes (model B",
}
NO_PAIR = (
    "No supply and use tables were found to derive a table from: no two matrices have the same products and "
    "industries, with each product's supply equal to its use. Give both tables, in one file or in two."
)
OR_DERIVE = "add --derive industry-by-industry to work from the supply and use tables, which are there too."
_LEVELS = {
    "domestic": "domestic output at basic prices",
    "basic": "total supply at basic prices",
    "purchasers": "total supply at purchasers' prices",
}


def find_tables(
    source: Any, shown: Sequence[Page], hints: Mapping[str, str], sheet: str | None, year: int | None
) -> Valuation | None:
    """The supply and use tables on the pages shown, or else one on the chosen sheet and one elsewhere."""
    found = _whole_or_joined(shown, hints, year)
    if found is None and sheet and len(shown) == 1:
        try:
            everything = list(pages(source, None, year or shown[0].year))
        except InputError:  # The other sheets need not be readable.
            return None
        return _on_pages([Grid(page) for page in everything], hints, year, shown[0].name)
    return found


def _whole_or_joined(shown: Sequence[Page], hints: Mapping[str, str], year: int | None) -> Valuation | None:
    """If the pages do not give the tables as they stand, they may be printed in pieces."""
    fault, grids = None, [Grid(page) for page in shown]
    try:
        if found := _on_pages(grids, hints, year):
            return found
    except InputError as error:
        fault = error
    whole = [one for grid in grids for one in [Grid(page) for page in joined(grid)] or [grid]]
    with suppress(InputError):
        if whole != grids and (found := _on_pages(whole, hints, year)):
            return found
    if fault:
        raise fault
    return None


def _on_pages(
    grids: Sequence[Grid], hints: Mapping[str, str], year: int | None, sheet: str | None = None
) -> Valuation | None:
    """The supply and use tables on the pages, or None if there is no such pair. Raises InputError.

    With `sheet`, only a pair that has a table on that sheet will do.
    """
    pairs = _pairs_on(grids, hints, year)
    pairs = [p for p in pairs if not sheet or key(sheet) in (key(p.supply.page.name), key(p.use.page.name))]
    agreeing = [pair for pair in pairs if pair.holds(pair.sales[1]) and not pair.lacks_industries]
    if not agreeing:
        _refuse_near(pairs)
        return None
    family = _of_one_supply(agreeing, year)
    whole = [pair for pair in family if pair.holds(pair.costs[1])]
    if not whole:
        whole = [p for p in family if level(p) != "domestic" and not _has_costs(p)]
    if not whole:
        _refuse_near(family)
        return None
    pair = min(whole, key=lambda p: (list(_LEVELS).index(level(p)), distance(p.sales[1], 0)))
    return Valuation(pair, [other for other in family if other is not pair])


def _pairs_on(grids: Sequence[Grid], hints: Mapping[str, str], year: int | None) -> list[Pair]:
    """The pairs among the panels that may be for the year, or else among all."""
    panels = [panel for grid in grids for panel in panels_of(grid)]
    panels = [p for p in panels if len(p.rows.lines) > 1 or len(p.columns.lines) > 1]
    dated = [p for p in panels if year is None or year in (p.years or {year})]
    return _pairs(dated, hints) or ([] if len(dated) == len(panels) else _pairs(panels, hints))


def derive_table(
    found: Valuation, kind: str, source: Any, hints: Mapping[str, str], year: int | None
) -> tuple[IOTable, dict[str, str], tuple[str, ...]]:
    """The symmetric table of a kind, with the findings and the notes of a `Reading`."""
    pair, page = found.pair, found.pair.use.page
    name = source.name if isinstance(source, File) else page.name
    years = _years(pair)
    dated = replace(page, year=min(years)) if len(years) == 1 else page
    below = page.rows[pair.use.rows.lines[-1] + 1 :][:7]
    footnotes = [cell for row in below for cell in row if isinstance(cell, str)]
    context = [*pair.supply.titles, *page.context, *pair.supply.page.context]
    about = heading(pair.use.titles, dated, name, footnotes, context, hints.get("unit"), year)
    accounts = found.accounts.settled(pair.step)
    transform = accounts.by_product if kind.startswith("product") else accounts.by_industry
    how = f"derived {kind.replace('-', ' ')} from supply and use tables"
    notes = [f"The table is {how}. Assumption: {DERIVATIONS[kind]} of Eurostat's manual).", *found.notes]
    if left := [panel.place for panel, uses in found.layers.items() if uses.any()]:
        notes.append(f"Further matrices of the same products and industries were not used: {listing(left)}.")
    if not np.allclose(accounts.domestic, found.accounts.domestic, 0, 1e-9 * pair.made.max()):
        notes.append(
            "Gaps that are only rounding were closed: an industry's in its inputs, and a product's in "
            "stocks. Output and value added are as published."
        )
    notes += [*pair.supply.page.notes, *page.notes, *about.notes]
    findings = {"kind": f"domestic flows, {how}", **_findings(found), **about.findings}
    # A workbook credits the source above its figures, which are not the office's own.
    table = transform(unit=about.unit, year=about.year, source=f"{name} (derived from supply and use)")
    return table, findings, tuple(dict.fromkeys(notes))


def _pairs(panels: Sequence[Panel], hints: Mapping[str, str]) -> list[Pair]:
    """Each supply matrix with each matrix of the same sectors in which industries buy less than they make."""
    wide = [p for p in panels if min(len(p.rows.lines), len(p.columns.lines)) > 1]
    found = []
    for supply in wide:
        others = [p for p in panels if not (p.years and supply.years) or p.years & supply.years]
        for side in (supply, supply.turned):
            unfit = set()  # A workbook may have many sheets of one layout.
            for use in others:
                if use in wide and use is not supply and use.layout not in unfit:
                    pair = Pair(side, use, others, hints)
                    if not pair.is_supply:
                        unfit.add(use.layout)
                    elif 0 < pair.bought.sum() < pair.made.sum():
                        found.append(pair)
    return found


def _years(pair: Pair) -> set[int]:
    """At the previous year's prices, a title may give both years."""
    years = (pair.supply.years & pair.use.years) or (pair.supply.years | pair.use.years)
    return {max(years)} if len(years) == 2 and max(years) - min(years) == 1 else years


def _is_not_current(pair: Pair) -> bool:
    return any(other_prices([*p.titles, p.page.name]) for p in (pair.supply, pair.use))


def _supply_has_buyers(pair: Pair) -> bool:
    """Whether what passes for the supply table has final uses, as a matrix of taxes or margins has."""
    sides = pair.supply.columns, pair.supply.rows
    roles = {words.role(side.labels(at), column=True) for side in sides for at in side.lines}
    return {"households", "investment", "exports"} <= roles


def _has_costs(pair: Pair) -> bool:
    """Whether the use table has any costs below it, or an output that is not that of the supply table."""
    if any(t.role == "output" and not close(pair.made.sum(axis=0), t.values, 0.01) for t in pair.by_industry):
        return True
    # The rows of other matrices, such as coefficients, are no costs unless their labels say so.
    lines = [t for t in pair.by_industry if t.kind == "costs" and t.values.any()]
    lines = [t for t in lines if t.panel is pair.use.turned or t.role in ("value_added", *VALUE_ADDED_PARTS)]
    return any(t.role not in ("total", "output", "memo", "ignore") for t in lines)


def _of_one_supply(pairs: list[Pair], year: int | None) -> list[Pair]:
    """The pairs that share the supply table to be read: at current prices, and with the most detail."""
    pairs = _of_one_year(pairs, year)
    pairs = [pair for pair in pairs if not _is_not_current(pair)] or pairs
    pairs = [pair for pair in pairs if not _supply_has_buyers(pair)] or pairs
    pairs.sort(key=lambda p: (not p.holds(p.costs[1]), -p.made.size, distance(p.sales[1], 0)))
    first = pairs[0]
    # The same figures again, turned round or added up, are no other table.
    rivals = {
        f"{p.supply.page.name}; {p.use.page.name}"
        for p in pairs
        if p is first or abs(p.made.sum() - first.made.sum()) > 1e-4 * first.made.sum()
    }
    if any(abs(p.made.sum() - first.made.sum()) > 1e-4 * first.made.sum() for p in pairs):
        options = listing((f'"{names}"' for names in sorted(rivals)), 12)
        raise InputError(
            f"There are several pairs of supply and use tables. Choose one with --sheet: {options}. "
            "If they share a sheet, copy one pair to a sheet of its own."
        )
    return [pair for pair in pairs if pair.supply is first.supply]


def _of_one_year(pairs: list[Pair], year: int | None) -> list[Pair]:
    """The pairs for `year`, if they are for several years. Raises InputError if it chooses none."""
    held = {min(years) for pair in pairs if len(years := _years(pair)) == 1}
    if year is None and len(held) > 1:
        raise InputError(
            f"There are supply and use tables for {year_runs(sorted(held))}. Choose with --year."
        )
    if year is not None and len(held) > 1:
        pairs = [pair for pair in pairs if _years(pair) == {year}]
        if not pairs:
            raise InputError(
                f"There are supply and use tables for {year_runs(sorted(held))}, but not {year}."
            )
    return pairs


def _refuse_near(pairs: Sequence[Pair]) -> None:
    """Raise InputError if two panels are nearly a pair, and say where they differ."""
    near = [pair for pair in pairs if distance(pair.sales[1], 0) < 0.5 * pair.made.sum()]
    if not near:
        return
    pair = min(near, key=lambda p: distance(p.sales[1], 0))
    pair.require()
    if pair.lacks_industries:
        fault = f"its industries are not all found in {pair.use.place}. Give them the same labels in both."
        raise InputError(Problem(pair.supply.place, fault))
    supply, use, sold = pair.supply, pair.use, pair.holds(pair.sales[1])
    what, gap = ("output and costs", pair.costs[1]) if sold else ("supply and use", pair.sales[1])
    sectors = list(pair.names(products=not sold))
    worst = [f'"{sectors[n]}" (by {show(abs(gap[n]))})' for n in np.argsort(-np.abs(gap))[:3] if gap[n]]
    fault = (
        f"this looks like the supply table to the use table in {use.place}, but {what} differ, "
        f"most of all for {listing(worst)}. Check that both are whole, of the same year and at the same "
        "year's prices, and that no figure is withheld."
    )
    raise InputError(Problem(supply.place, fault))


def _findings(valuation: Valuation) -> dict[str, str]:
    pair, terms = valuation.pair, valuation.terms

    def where(*roles: str, otherwise: str = "not found: taken as 0") -> str:
        return listing(t for t in (*terms.final, *terms.costs) if t.role in roles) or otherwise

    sizes = f"{len(valuation.accounts.products)} products and {len(pair.industries)} industries"
    return {
        "supply": f"{pair.supply.place}, {sizes}",
        "use": f"{pair.use.place}, of {_LEVELS[level(pair)]}",
        **{use: where(use) for use in FINAL_USES},
        "product taxes": where("product_taxes"),
        **valuation.findings,
        "value added": where("value_added", *VALUE_ADDED_PARTS, otherwise="not found: output less inputs"),
        "output": "the sums of the supply table",
    }
