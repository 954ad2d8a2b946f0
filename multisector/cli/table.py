"""The command `table`: what a file holds, how well it balances, and its multipliers."""

from __future__ import annotations

import json
import textwrap
from argparse import Namespace
from dataclasses import replace
from typing import Any

import pandas as pd

from multisector.accounts.balance import open_gaps, verdict
from multisector.accounts.iotable import IOTable
from multisector.accounts.leontief import production_problems
from multisector.accounts.sector_lists import write_groups
from multisector.accounts.social import budgets
from multisector.cli.table_options import changed, reading_from
from multisector.importer.closing.ledger import left_out
from multisector.importer.prepared import Prepared
from multisector.importer.reading import Reading
from multisector.reporting.screen import WIDTH, table_text
from multisector.results import table_to_dict
from multisector.support.errors import InputError
from multisector.support.progress import say

MOST_MOVES = 10
NAME_WIDTH = 66
"""What the screen leaves for a sector's code and name."""

_TOTAL = (
    "These are total flows, so the multipliers count imported inputs as if they were made at home, and are "
    "too high for domestic output. A model needs domestic flows: use the office's table of those, or add "
    "--split-imports."
)


def describe(arguments: Namespace) -> None:
    """A table that fails its checks is described as it was read, and then the fault is raised."""
    if arguments.write_groups and arguments.groups:
        raise InputError("--write-groups writes a concordance to edit, and --groups reads it. Give one.")
    reading = reading_from(arguments)
    found = reading.table if arguments.balance or arguments.deflate is not None else _net(reading)
    if arguments.write_groups:
        say(f"Wrote {write_groups(arguments.write_groups, found)}. Edit the column group, then use --groups.")
    fault = None
    try:
        prepared = changed(found, arguments)
    except InputError as error:
        prepared, fault = Prepared(found), error
    notes = [
        *reading.notes,
        *left_out(reading.lines),
        *([_TOTAL] if reading.is_total else []),
        *prepared.notes,
    ]
    findings = {**reading.findings, "balance": verdict(found)}
    if arguments.json:
        body = _json(prepared, findings, reading) | {"notes": notes}
        print(json.dumps(body | ({"status": "failed", "diagnosis": str(fault)} if fault else {})))
        arguments.json = False  # the one object has been printed
    else:
        print(_text(prepared, findings, notes, brief=fault is not None), flush=True)
    if fault:
        raise fault


def _net(reading: Reading) -> IOTable:
    """Total flows balance once imports are taken off exports."""
    table, imports = reading.figures, reading.imports
    if imports is None:
        return table
    return replace(table, final_uses=table.final_uses.assign(exports=table.final_uses["exports"] - imports))


def _sectors(table: IOTable) -> pd.DataFrame:
    gaps = open_gaps(table)
    columns = {
        "output": table.output,
        "output_multiplier": float("nan") if production_problems(table) else table.leontief_inverse().sum(),
        "value_added": table.primary_inputs.loc["value_added"],
        "sales_gap": gaps["sales"],
        "costs_gap": gaps["costs"],
    }
    return pd.DataFrame(columns).rename_axis("sector")


def _final_demand(table: IOTable, reading: Reading) -> pd.DataFrame:
    """By use. Total flows have their imports among the `products`."""
    products = table.final_uses.sum()
    if reading.is_total and (output := reading.figures.output.sum()):
        products = reading.figures.final_uses.sum() * table.output.sum() / output  # in the unit asked for
    columns = {"products": products, "imported_products": table.imported_final_uses.sum()}
    return pd.DataFrame(columns).join(table.final_charges.T).rename_axis("use")


def _social(table: IOTable) -> dict[str, pd.DataFrame]:
    """What a social accounting matrix adds to the table."""
    if not (social := table.social_accounts):
        return {}
    return {
        "households": budgets(social),
        "taxes": social.taxes.rename_axis("tax"),
        "transfers": social.transfers.rename_axis("receiver"),
        "factor_payments": social.factor_payments.T.rename_axis("sector"),
        "household_spending": social.spending.rename_axis("product"),
    }


def _json(prepared: Prepared, findings: dict[str, str], reading: Reading) -> dict[str, Any]:
    table = prepared.table
    tables = {
        "sectors": _sectors(table),
        "codes": pd.DataFrame({"code": [table.codes.get(s) for s in table.sectors]}, table.sectors),
        "findings": pd.Series(findings).to_frame("found"),
        "final_demand": _final_demand(table, reading),
        "lines": pd.DataFrame(
            [(x.line, x.kind, x.known_by or None, x.used) for x in reading.lines],
            columns=["line", "kind", "known_by", "used"],
        ).set_index("line"),
        **_social(table),
    }
    if prepared.moves is not None:
        tables["moves"] = prepared.moves
    size = table.output.abs().sum() or 1
    return {
        "model": "multisector",
        "status": "ok",
        "summary": {
            "sectors": len(table.sectors),
            "empty_sectors": int((table.output == 0).sum()),
            "year": table.year,
            "output": float(table.output.sum()),
            "value_added": float(table.primary_inputs.loc["value_added"].sum()),
        },
        "checks": {side: float(gaps.abs().max() / size) for side, gaps in table.gaps().items()},
        "tables": {name: table_to_dict(frame) for name, frame in tables.items()},
        "unit": table.unit,
        "flows": "total" if reading.is_total else "domestic",
    }


def _text(prepared: Prepared, findings: dict[str, str], notes: list[str], *, brief: bool) -> str:
    """The findings come last, where they are still on the screen after a long list of sectors."""
    table, parts = prepared.table, []
    if not brief:
        parts.append(f"Sectors ({table.unit})\n{table_text(_on_screen(table))}")
    if not brief and (social := _social(table)):
        taxes = social["taxes"].rename_axis(columns="base").stack().loc[lambda paid: paid != 0]
        homes = social["households"].drop(columns="income").rename(columns=lambda x: x.replace("_", " "))
        parts.append(f"Households' incomes and outlays ({table.unit})\n{table_text(homes)}")
        if len(taxes):
            parts.append(f"Taxes less subsidies ({table.unit})\n{table_text(taxes.to_frame('yield'))}")
    if prepared.moves is not None and len(prepared.moves):
        title = "Largest moves by GRAS, in the file's unit (--json lists all)"
        parts.append(f"{title}\n{table_text(prepared.moves.head(MOST_MOVES))}")
    width = max(map(len, findings)) + 4
    lines = [
        textwrap.fill(f"  {name:<{width - 2}}{text}", WIDTH, subsequent_indent=" " * width)
        for name, text in findings.items()
    ]
    parts.append("\n".join([f"Found in {table.source}", *lines]))
    parts.append("\n".join(textwrap.fill(f"Note: {note}", WIDTH, subsequent_indent="  ") for note in notes))
    return "\n\n".join(filter(None, parts))


def _on_screen(table: IOTable) -> pd.DataFrame:
    """A line per sector, with long names cut. The codes of groups are too long to show."""
    shown = _sectors(table)[["output", "output_multiplier"]].reset_index(drop=True)
    longest = max(map(len, table.codes.values()), default=0)
    coded = longest < NAME_WIDTH / 3 and any(code != name for name, code in table.codes.items())
    room = NAME_WIDTH - (max(longest, len("code")) if coded else 0)
    shown.insert(0, "sector", [s if len(s) <= room else f"{s[: room - 3]}..." for s in table.sectors])
    if coded:
        shown.insert(0, "code", [table.codes.get(sector, "") for sector in table.sectors])
    return shown
