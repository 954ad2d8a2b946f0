"""What became of every row and column beside the flows, and how that was known."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from multisector.accounts.iotable import FINAL_USES, VALUE_ADDED_PARTS
from multisector.importer.closing.accounts import CHARGES, Accounts
from multisector.importer.closing.margins import Line, Margin
from multisector.importer.mapping import BESIDE_IMPORTS
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing

_USED = (*FINAL_USES, *CHARGES, *VALUE_ADDED_PARTS, "value_added", "imports")
_ALL = 1000  # lines in a note


@dataclass(frozen=True)
class Entry:
    """A row or column beside the flows, or beside the import matrix.

    Attributes:
        line: Its place and label.
        handle: What names it in `--map`.
        kind: Its role. One that is not used is a `sum`, a `part`, a `memo`, `ignored` or `unknown`.
        known_by: `label`, `map`, `identity` or `guess`. Empty if the line is unknown.
        could_be: The roles among which a guess chose.
    """

    line: str
    handle: str
    kind: str
    known_by: str
    used: bool
    could_be: Sequence[str] = ()


def entries(main: Accounts, imported: Accounts | None) -> tuple[Entry, ...]:
    """The lines that have figures."""
    found, seen = [], set()
    twins = {x.label: x.handle for x in main.columns.lines if x.label}
    for accounts in filter(None, (main, imported)):
        for margin in (accounts.columns, accounts.rows):
            grid, beside = margin.side.grid, [*margin.across.lines, *margin.across.around]
            for line in margin.lines:
                # Two matrices share the rows below them, or the columns beside them.
                place = grid, line.at, margin.across.span[0]
                if place not in seen and (abs(grid.values[line.at, beside]) > 0).any():
                    entry = _entry(line, margin, accounts, is_main=accounts is main)
                    if accounts is not main:
                        handle = twins.get(line.label, BESIDE_IMPORTS + line.handle)
                        entry = replace(entry, line=f"{line} of the import matrix", handle=handle)
                    found.append(entry)
                seen.add(place)
    return tuple(found)


def _entry(line: Line, margin: Margin, accounts: Accounts, *, is_main: bool) -> Entry:
    name = str(line)
    if line.role in FINAL_USES or (is_main and (line.sign or line is accounts.output_line)):
        kind = str(line.role).removeprefix("supply_")
        return Entry(name, line.handle, kind, line.known, True, line.could_be)
    if is_main and margin is accounts.rows and line.role in _USED:
        return Entry(name, line.handle, str(line.role), line.known, True)
    if line.role == "ignore":
        kind, known = "ignored", "map"
    elif line.parts or line.role in ("total", "output"):
        kind, known = "sum", "identity" if line.parts else line.known
    elif any(x.sign or x.role in _USED for x in margin.above(line)):
        kind, known = "part", "identity"
    else:
        kind, known = ("memo", line.known) if line.role else ("unknown", "")
    return Entry(name, line.handle, kind, known, False)


def doubts(lines: Sequence[Entry]) -> list[str]:
    """Notes on the lines that were guessed, and on those that were not understood."""
    notes = []
    if guessed := [x for x in lines if x.known_by == "guess"]:
        kinds = listing((f"{x.line} as {x.kind}" for x in guessed), _ALL)
        notes.append(
            f"Not classified by their labels, but the accounts close with them. Their kind is a guess: "
            f"{kinds}. Confirm or correct it with {_pasted(guessed)}."
        )
    if found := [x.line for x in lines if (x.kind, x.known_by) == ("imports", "identity")]:
        notes.append(f"Taken as imports, since the accounts show just that amount: {listing(found, _ALL)}.")
    if unknown := [x.line for x in lines if x.kind == "unknown"]:
        notes.append(f"Not recognised, and not used: {listing(unknown, _ALL)}.")
    return notes


def left_out(lines: Sequence[Entry]) -> list[str]:
    """A note on the lines that were understood, and have no place in the table."""
    titles = {"sum": "sums", "part": "parts of other lines", "memo": "for information", "ignored": "by --map"}
    groups = {title: [x.line for x in lines if x.kind == kind] for kind, title in titles.items()}
    text = "; ".join(f"{listing(group, _ALL)} ({title})" for title, group in groups.items() if group)
    return [f"Not added: {text}."] if text else []


def refuse_guesses(lines: Sequence[Entry], alike: Iterable[Collection[str]], place: str) -> None:
    """Raise InputError for the guesses that matter to a model. It treats the roles in each group `alike`."""
    groups = list(map(set, alike))
    asked = [x for x in lines if x.known_by == "guess" and not any(set(x.could_be) <= g for g in groups)]
    if asked:
        kinds = listing((f"{x.line} looks like {x.kind}" for x in asked), _ALL)
        roles = ", ".join(dict.fromkeys(role for x in asked for role in x.could_be))
        fault = (
            f"the model needs to know what these lines hold, and their labels do not tell: {kinds}. "
            f"If these guesses are right, add {_pasted(asked)} to the command. Otherwise change its names "
            f"({roles})."
        )
        raise InputError(Problem(place, fault))


def _pasted(lines: Sequence[Entry]) -> str:
    handles = {x.kind: dict.fromkeys(y.handle for y in lines if y.kind == x.kind) for x in lines}
    return '--map "' + " ".join(f"{kind}={','.join(found)}" for kind, found in handles.items()) + '"'
