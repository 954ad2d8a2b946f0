"""What a matrix is if it is no symmetric table, and what to download instead."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from multisector.accounts.iotable import FINAL_USES
from multisector.importer.closing.accounts import Accounts
from multisector.importer.closing.margins import Line, Margin
from multisector.importer.finding.blocks import Block
from multisector.importer.finding.grid import close
from multisector.importer.finding.totals import is_closed_circuit, is_next_a_sector
from multisector.importer.page import Page
from multisector.importer.wording import vocabulary, words
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

SYMMETRIC_ONLY = (
    "Download the symmetric input-output table, product by product or industry by industry, "
    "or else both the supply table and the use table."
)
_FLOWS = "Download the symmetric table of flows in money, with its final uses and value added."
_KINDS = {
    "inverse": ("a Leontief inverse (total requirements)", _FLOWS),
    "coefficients": ("a matrix of coefficients", _FLOWS),
    "ratios": ("a matrix of coefficients or an inverse", _FLOWS),
    "imports": ("a matrix of imports alone", "Download the table for domestic output that goes with it."),
    "valuation": ("a matrix of taxes or margins", _FLOWS),
    "supply": ("a supply table", SYMMETRIC_ONLY),
    "rectangle": ("part of a supply or use table, with other products than industries", SYMMETRIC_ONLY),
    "flows": ("a piece of a supply or use table, or flows with no final uses beside them", SYMMETRIC_ONLY),
    "use": ("a use table", SYMMETRIC_ONLY),
    "sam": (
        "a social accounting matrix, in which every account pays what it receives",
        "It can be read if its labels stand to the left and above, each column has the label of its "
        "row, and a factor is named, as Labour.",
    ),
}
_VALUATION = rf"{vocabulary.TAX}|\bmarg(in|e|en|ine|ini|em|ens|enes)s?\b|spannen"


def what_else(block: Block, blocks: Sequence[Block]) -> str | None:
    """The kind of a block that is no economy. A title counts only where the accounts do not close."""
    if block.is_ratios:
        return "inverse" if block.is_inverse else "coefficients"
    if len(block.values) > 4 and is_closed_circuit(block.values):
        return "sam"
    titles = [*block.titles, block.rows.grid.page.name]
    if block.closes:
        return words.asymmetric(titles) if block.agreement < 1 else None
    # A title may speak of imports or taxes, and yet head a whole table, with value added below it.
    if block.origin == "imports":
        first = next(b for b in blocks if b.rows.grid is block.rows.grid)
        if block is not first or not _has_primary_inputs(block):
            return "imports"
    shape, titled = _by_shape(block), words.asymmetric(titles)
    valued = any(re.search(_VALUATION, words.plain(title)) for title in titles)
    if valued and shape != "supply" and not titled and not _has_primary_inputs(block):
        return "valuation"
    return titled or shape


def _has_primary_inputs(block: Block) -> bool:
    roles = {words.role(block.rows.labels(line), column=False) for line in block.rows.around}
    bought = np.nansum(block.values, axis=0)
    below = np.nan_to_num(block.rows.grid.values[np.ix_(block.rows.around, block.columns.lines)])
    large = [row for row in below if row.sum() > 0.3 * abs(bought.sum()) and not close(bought, row, 0.2)]
    return bool(roles & {"value_added", "surplus"}) or len(large) > 1


def _by_shape(block: Block) -> str | None:
    """The kind of a matrix that is mostly diagonal, stands alone, or is a piece of a rectangle."""
    flows, rows = np.nan_to_num(block.values), block.rows
    roles = {words.role(block.columns.labels(line), column=True) for line in block.columns.around}
    if (
        np.trace(flows) > 0.75 * flows.sum() > 0
        and "households" not in roles
        and not _has_primary_inputs(block)
    ):
        return "supply"
    strays = [r for r in rows.around if r < rows.span[-1] and not words.role(rows.labels(r), column=False)]
    if len(strays) > max(5, len(flows) / 5):
        return "rectangle"
    beside = np.nan_to_num(rows.grid.values[np.ix_(rows.lines, block.columns.around)]).T
    return "flows" if all(close(flows.sum(axis=1), column) for column in beside) else None


def no_table(blocks: Sequence[Block], pages: Sequence[Page]) -> InputError:
    """The refusal of a source without a symmetric table, which says what each of its matrices is."""
    problems, remedies, kinds = [], [], set()
    for page in pages:
        own = [b for b in blocks if b.rows.grid.page.name == page.name]
        held = [(b.place, what_else(b, blocks), f" ({listing(b.sectors, 3)})") for b in own]
        for place, kind, sectors in held[:3] or [(page.name, _without_a_square(page), "")]:
            if kind:
                problems.append(Problem(place, f"this is {_KINDS[kind][0]}{sectors}."))
                remedies.append(_KINDS[kind][1])
                kinds.add(kind)
    if not problems:
        return InputError(
            f"No input-output table was found in {listing(page.name for page in pages) or 'the source'}: "
            "rows and columns share neither labels nor totals, as happens in a "
            f"supply or use table. {SYMMETRIC_ONLY} "
            "If there is a symmetric table, give its cells, as in --map flows=C7:DC111."
        )
    insist = " If it is one after all, add --map table=1." if blocks else ""
    remedy = SYMMETRIC_ONLY if SYMMETRIC_ONLY in remedies else remedies[0]
    if {"supply", "use"} <= kinds:
        remedy = "They do not fit together: both must name the same products and the same industries."
    held_text = " ".join(map(str, problems[:8]))
    return InputError(f"There is no table of domestic or total flows. {held_text} {remedy}{insist}")


def _without_a_square(page: Page) -> str | None:
    """The kind of a page on which rows and columns could not be paired, if anything shows it."""
    figures = np.array([cell for row in page.rows for cell in row if isinstance(cell, float) and cell])
    if len(figures) < 4:
        return None
    if np.mean(np.abs(figures) < 1) > 0.6 and np.mean(np.abs(figures) < 3) > 0.85:
        return "ratios"
    titles = [*(c for row in page.rows[:12] for c in row if isinstance(c, str)), page.name]
    lone = [
        c for row in page.rows[:12] if sum(c is not None for c in row) == 1 for c in row if isinstance(c, str)
    ]
    if words.origin([*lone, page.name]) == "imports":
        return "imports"
    taxes = any(re.search(_VALUATION, words.plain(title)) for title in lone)
    return words.asymmetric(titles) or ("valuation" if taxes else None)


def refuse_asymmetric(accounts: Accounts) -> None:
    """Refuse a supply or use table that happens to be square."""
    block, names = accounts.block, np.array(list(accounts.block.sectors))
    supply, sales = accounts.supply, accounts.sales
    strays = [_strays(margin) for margin in (accounts.rows, accounts.columns)]
    strays[0] = strays[0] or _further_products(accounts)
    if accounts.columns.having("households", "exports") and len(strays[0]) != len(strays[1]):
        fault = (
            "rows and columns are not the same sectors, as in a supply or use table. "
            f"These have no counterpart: {listing([*strays[0], *strays[1]])}."
        )
        remedy = "If they are no sectors, say what they are with --map, as in ignore=..."
        raise InputError(Problem(block.place, f"{fault} {SYMMETRIC_ONLY} {remedy}"))
    if not block.by_totals:
        _refuse_a_part(accounts)
    off = np.abs(sales - supply) > 0.01 * np.abs(supply) + 1e-5 * supply.sum()
    stated = any(close(sales, line.values) for line in accounts.columns.having("total", "output"))
    paid = accounts.costs + accounts.rows.sum("imports")
    stated = stated or (accounts.has_value_added and close(accounts.output, paid))
    products = [
        any(t.startswith("CPA") for t in side.labels(side.lines[0])) for side in (block.rows, block.columns)
    ]
    same_sum = abs(sales.sum() - supply.sum()) < 1e-4 * supply.sum()
    is_use = (stated and same_sum) or products == [True, False]
    if accounts.has_value_added and not off.any():
        # Output is only the sum of the uses, so the columns must bear it out. Lacking costs err one way.
        over, room = accounts.output - paid, np.abs(paid) + 1e-3 * paid.sum()
        off = np.abs(over) > 0.01 * room
        both_ways = min((over > 0.05 * room).sum(), (over < -0.05 * room).sum()) >= max(2, len(off) / 5)
        in_a_row = accounts.output_line in accounts.rows.lines
        is_use = not in_a_row and (both_ways or abs(over.sum()) < 1e-4 * paid.sum())
    if off.sum() >= max(3, len(off) / 3) and is_use:
        fault = (
            "this looks like a use table, with products in rows and industries in columns: "
            f"the uses of the product differ from the output of the industry for {listing(names[off])}."
        )
        remedy = "If it is one, and only out of balance, say so with --map kind=domestic or kind=total."
        raise InputError(Problem(block.place, f"{fault} {SYMMETRIC_ONLY} {remedy}"))


def _refuse_a_part(accounts: Accounts) -> None:
    """Refuse flows that stop short of a sector, whose row would pass for a cost and its column for a use."""
    block, margins = accounts.block, (accounts.rows, accounts.columns)
    nameless = [
        [x for x in _nameless(m) if x.role not in ("total", "memo") and x.values.any()] for m in margins
    ]
    after, before = (
        [x for lines in nameless for x in lines if x.at == end(x.side.lines) + step]
        for end, step in ((max, 1), (min, -1))
    )
    below, beside = ([at for at in m.side.around if at > max(m.side.lines)] for m in margins)
    values = np.nan_to_num(block.rows.grid.values)
    by_numbers = not block.closes and not block.share_a_name(*block.pairs[0])
    omitted = before if len(before) == 2 or by_numbers else []
    if not omitted and len(after) == 2 and is_next_a_sector(values, block.columns.lines, below, beside):
        omitted = after
    if omitted:
        fault = (
            f"there seems to be one more sector, in {' and '.join(map(str, omitted))}, but neither labels "
            "nor totals pair its row with its column. "
            "Give the two the same label, or give all the flows, as in --map flows=C7:DC111."
        )
        raise InputError(Problem(block.place, fault))


def _nameless(margin: Margin) -> list[Line]:
    side = margin.side
    return [
        x for x in margin.lines if not (x.mapped or words.role(side.labels(x.at), column=side.grid.by_column))
    ]


def _further_products(accounts: Accounts) -> list[Line]:
    """The first nameless rows, if their uses are just what the sectors' sales lack of total output."""
    lines, lacking = _nameless(accounts.rows), accounts.supply.sum() - accounts.sales.sum()
    uses = [*accounts.block.columns.lines, *(line.at for line in accounts.columns.having(*FINAL_USES))]
    sold = np.nansum(accounts.block.rows.grid.values[np.ix_([x.at for x in lines], uses)], axis=1).cumsum()
    fits = np.flatnonzero(np.abs(sold - lacking) < 0.01 * lacking)
    return lines[: fits[0] + 1] if len(fits) and lacking > 1e-3 * accounts.supply.sum() else []


def _strays(margin: Margin) -> list[Line]:
    """Nameless lines that stand among the sectors, or next to them with a code like theirs."""
    side = margin.side

    def shapes(line: int) -> set[str]:
        codes = (words.code_and_name(label)[0] for label in side.labels(line))
        return {
            re.sub(r"\d", "0", re.sub(r"[A-Z]", "A", code)) for code in codes if code and not code.isdigit()
        }

    usual = set().union(*map(shapes, side.lines))
    lines = [line for line in _nameless(margin) if line.values.any() and line.role not in ("total", "memo")]
    ends = min((x.at for x in margin.lines if x.role and x not in lines and x.at > side.span[-1]), default=0)
    coded = [x for x in lines if x.role is None and x.at < ends and shapes(x.at) & usual]
    return [x for x in lines if x.at in side.span or x in coded]
