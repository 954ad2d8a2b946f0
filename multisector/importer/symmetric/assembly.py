"""From accounts to an IOTable, with imports taken out of total flows where need be."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from multisector.accounts.balance import rounding_error
from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, PRIMARY_INPUTS, VALUE_ADDED_PARTS, IOTable
from multisector.accounts.supply_use import EXPORTS, imported_share, in_proportion, with_earners
from multisector.importer.closing.accounts import CHARGES, Accounts
from multisector.importer.closing.margins import require, total
from multisector.importer.finding.grid import Array, close
from multisector.importer.wording import words
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing
from multisector.support.numbers import show


def assemble(main: Accounts, imported: Accounts | None, *, unit: str, year: int, source: str) -> IOTable:
    """The figures as they stand: total flows stay total, unless their imports are given."""
    sectors, rows, notes = list(main.block.sectors), main.rows, main.notes
    by_matrix = imported.flows.sum(axis=0) if imported and main.imports is None else np.zeros(main.size)
    main.finish(by_matrix)
    flows, final_uses, taxes = _at_basic_prices(main)
    imported_flows, imported_uses = np.zeros_like(flows), np.zeros_like(final_uses)
    if imported:
        imported.follow(main)
        block = imported.block
        require(block.rows.grid, block.rows.lines, block.columns.lines)
        require(block.columns.grid, [x.at for x in imported.columns.having(*FINAL_USES)], block.rows.lines)
        imported_flows, imported_uses = imported.flows, imported.final_uses()
    bought = rows.sum("imports") if rows.having("imports") else imported_flows.sum(axis=0)
    if main.imports is not None:
        flows, final_uses = flows - imported_flows, final_uses - imported_uses
        bought = np.zeros(main.size)

    charges = {role: main.under_final_uses(role) for role in CHARGES}
    charges["product_taxes"] += taxes[main.size :]
    other_imports = rows.sum("other_imports", "net_travel")
    if rows.having("imports"):
        other_imports += bought - imported_flows.sum(axis=0)
        if (under := main.under_final_uses("imports")).any():
            charges["other_imports"] += under - imported_uses.sum(axis=0)
        if imported and not close(bought, imported_flows.sum(axis=0)):
            notes.append(
                "The import matrix does not add up to the row of imports. The rest counts as other imports."
            )
    value_added = _value_added(main, bought)
    parts = None
    if rows.having("compensation"):
        parts = [rows.sum(part) for part in VALUE_ADDED_PARTS]
        if not rows.having("surplus"):
            parts[2] = value_added - parts[0] - parts[1]
            notes.append("The operating surplus was not found: the rest of value added stands in for it.")
    if main.imports is None and not bought.any() and (final_uses[:, -1] < -0.02 * main.output).sum() > 1:
        notes.append(
            "Exports are negative for several products, and no imports were found. If they are net of "
            "imports, then the flows include imports, and the multipliers are too high for domestic output."
        )
    return IOTable(
        depreciation=_depreciation(main),
        output=pd.Series(main.output, sectors),
        flows=pd.DataFrame(flows, sectors, sectors),
        imported_flows=pd.DataFrame(imported_flows, sectors, sectors),
        final_uses=pd.DataFrame(final_uses, sectors, FINAL_USES),
        imported_final_uses=pd.DataFrame(imported_uses, sectors, FINAL_USES),
        primary_inputs=pd.DataFrame(
            [other_imports, rows.sum("product_taxes") + taxes[: main.size], value_added],
            PRIMARY_INPUTS,
            sectors,
        ),
        final_charges=pd.DataFrame([charges[role] for role in FINAL_CHARGES], FINAL_CHARGES, FINAL_USES),
        value_added_parts=None if parts is None else pd.DataFrame(parts, VALUE_ADDED_PARTS, sectors),
        unit=unit,
        year=year,
        source=source,
    )


def _value_added(main: Accounts, bought: Array) -> Array:
    """The table's own, or else what output leaves after all costs. Raises InputError if that is absurd."""
    value_added = main.value_added
    if not main.has_value_added:
        if 0 < np.abs(main.flows).sum() < 1e-4 * main.output.sum():
            fault = "these flows are next to nothing beside their final uses, so they may be coefficients."
            raise InputError(Problem(main.block.place, f"{fault} Copy the table to a sheet of its own."))
        value_added = value_added + main.output - main.costs - bought
        main.notes.append("Value added was not found: output less all other costs stands in for it.")
    if value_added.sum() < 0:
        fault = (
            f"value added comes to {show(value_added.sum())} in all, so this is no economy. "
            "It may be a matrix of taxes, margins or imports. Choose the table of flows with --sheet, "
            "or name its output with --map."
        )
        raise InputError(Problem(main.block.place, fault))
    return value_added


def _depreciation(main: Accounts) -> pd.Series | None:
    """From the rows of it that the surplus adds up, or else from the only one there is."""
    lines = [x for x in main.rows.lines if x.role != "ignore" and words.is_depreciation(x.side.labels(x.at))]
    lines = [x for x in lines if np.isfinite(x.values).all() and x.values.any()]
    lines = [x for x in lines if x.role == "surplus"] or lines * (len(lines) == 1)
    return pd.Series(total(lines, main.size), list(main.block.sectors)) if lines else None


def supplied(main: Accounts, what: str) -> Array:
    """The `imports`, `margins` or `product_taxes` that total flows add to each product's output."""
    return -total([x for x in main.supply_lines if x.role == f"supply_{what}"], main.size)


def _at_basic_prices(main: Accounts) -> tuple[Array, Array, Array]:
    """Flows and final uses without the margins and taxes in their prices, and those taxes by buyer."""
    uses = np.hstack([main.flows, main.final_uses()])
    margins, taxes = supplied(main, "margins"), supplied(main, "product_taxes")
    if not margins.any() and not taxes.any():
        return main.flows, main.final_uses(), np.zeros(uses.shape[1])
    if abs(margins.sum()) > -0.01 * margins.clip(max=0).sum():
        fault = "the table is at purchasers' prices, and does not show who earns its margins."
        raise InputError(Problem(main.block.place, f"{fault} Use the office's table at basic prices."))
    paid = in_proportion(uses, taxes)
    uses = uses - paid - with_earners(in_proportion(uses, margins), margins)
    lines = listing(x for x in main.supply_lines if x.role != "supply_imports")
    main.notes.append(
        f"Assumption: the flows are not at basic prices, and all users of a product pay the same rate of "
        f"{lines}. Margins are moved to the sectors that earn them, and taxes to the taxes on products."
    )
    return uses[:, : main.size], uses[:, main.size :], paid.sum(axis=0)


def split(table: IOTable, imports: pd.Series) -> tuple[IOTable, list[str]]:
    """Take imports out of total flows, so that all users at home import the same share of a product.

    Exports are domestic, except where imports exceed all use at home: the excess is re-exported.
    """
    exports = table.final_uses["exports"]
    at_home = (table.flows.sum(axis="columns") + table.final_uses.sum(axis="columns") - exports).clip(lower=0)
    rounding = 1e-6 * table.output.abs().sum()
    error = max(rounding, rounding_error(table))
    # What nobody makes at home is imported, though its imports may miss its uses by rounding.
    foreign = (table.output == 0) & ((at_home + exports - imports).abs() <= error)
    missed = (at_home + exports - imports).where(foreign, 0.0)
    imports = imports + missed
    whole = np.hstack([table.flows, table.final_uses])
    imported = imported_share(whole, imports.to_numpy(), within_exports=False)
    imported[foreign] = whole[foreign]
    re_exports = imported[:, EXPORTS]
    if (wrong := (re_exports > exports.clip(lower=0) + error) | (imports < -rounding) & (at_home == 0)).any():
        fault = (
            f"imports cannot be shared out over the uses of {listing(imports.index[wrong])}. Correct them."
        )
        raise InputError(Problem("the table", fault))
    flows = pd.DataFrame(imported[:, : len(imports)], table.flows.index, table.flows.columns)
    uses = pd.DataFrame(imported[:, len(imports) :], table.flows.index, table.final_uses.columns)
    notes = ["Assumption: all users at home import the same share of a product, and exports are domestic."]
    if (off := missed.abs() > rounding).any():
        notes.append(
            f"There is no output of {listing(imports.index[off])}, so all uses count as imported, "
            "though the published imports differ from them by rounding."
        )
    if (again := re_exports > rounding).any():
        notes.append(
            f"Imports exceed use at home, and the excess is re-exported, for {listing(imports.index[again])}."
        )
    domestic = replace(
        table,
        flows=table.flows - flows,
        imported_flows=flows,
        final_uses=table.final_uses - uses,
        imported_final_uses=uses,
    )
    return domestic, notes
