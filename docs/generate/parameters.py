"""A model's parameter table, as a table of the manual."""

from __future__ import annotations

from docs.generate.markdown import code, plain, table
from multisector.inputs.schema import ANY, Parameter, Schema

_HEAD = ("Symbol", "By", "Meaning", "Unit", "Range", "Default")


def parameters_part(schema: Schema) -> str:
    """A table for each sheet of the workbook."""
    sheets: dict[str, list[list[str]]] = {}
    for symbol, parameter in schema.parameters.items():
        sheets.setdefault(schema.table_of[symbol].sheet, []).append(_row(parameter))
    intro = (
        "The same symbol serves in the workbook, in `--set` and on the model. A unit in braces is the one "
        "that the workbook states. One marked † shapes the model, so no scenario or `--set` changes it."
    )
    return "\n\n".join(
        [intro, *(f"### Sheet {name}\n\n{table(_HEAD, rows)}" for name, rows in sheets.items())]
    )


def _row(p: Parameter) -> list[str]:
    symbol = code([p.symbol]) + " †" * p.structural
    return [symbol, plain(", ".join(p.index)), plain(p.meaning), plain(p.unit), _range(p), _default(p)]


def _range(p: Parameter) -> str:
    if p.member_of:
        return plain(f"one of the {p.member_of}")
    if p.is_text:
        return code(p.choices) or "text"
    parts = ["whole"] * (p.kind == "integer") + [str(p.range)] * (p.range != ANY)
    return ", ".join([*parts, *[f"at most `{p.at_most}`"] * bool(p.at_most)]) or "any"


def _default(p: Parameter) -> str:
    if p.blank:
        return plain(f"blank: {p.blank}")
    if p.default is None:
        return "required"
    return f"{p.default:g}" if not isinstance(p.default, str) else code([p.default]) if p.default else "blank"
