"""Whether a source holds a social accounting matrix, and the reading of one that it holds."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from multisector.accounts.gras import gras
from multisector.accounts.iotable import IOTable
from multisector.importer.closing.ledger import Entry
from multisector.importer.mapping import ACCOUNT_KINDS
from multisector.importer.page import Page
from multisector.importer.sam.derivation import Derivation
from multisector.importer.sam.kinds import FACTORS, INSTITUTIONS, KINDS, PRODUCTION, Kinds
from multisector.importer.sam.matrix import Matrix, candidates
from multisector.importer.sam.vocabulary import called
from multisector.importer.wording import words
from multisector.importer.wording.heading import heading
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

_TITLE = r"social accounting|contabilidade? social|comptabilite sociale|\b(sam|mcs)\b"


def find_matrices(pages: Sequence[Page], hints: Mapping[str, str]) -> dict[Page, Matrix]:
    """The pages that hold a social accounting matrix, balanced or not. Raises InputError."""
    searched = () if {"flows", "table"} & set(hints) else pages
    first = {page: next(filter(_is_social, _balanced_first(page)), None) for page in searched}
    found = {page: matrix for page, matrix in first.items() if matrix}
    if not found and (names := [name for name in hints if name in ACCOUNT_KINDS]):
        text = f"{listing(names)} is only for a social accounting matrix, and none was found. Leave it out."
        raise InputError(Problem("--map", text))
    return found


def read_matrix(
    matrices: Sequence[Matrix], hints: Mapping[str, str], file: str, year: int | None, *, balance: bool
) -> tuple[IOTable, dict[str, str], tuple[str, ...], tuple[Entry, ...]]:
    """The table of domestic flows, with the findings, notes and lines of a `Reading`. Raises InputError."""
    matrix, changes = _meant(matrices), list[str]()
    if matrix.unbalanced.any():
        if not balance or matrix.left_out or np.isnan(matrix.cells).any():
            raise InputError(_imbalance(matrix))
        matrix, changes = _balanced(matrix)
    if problems := (kinds := Kinds(matrix, hints)).problems():
        raise InputError(problems)
    derived = Derivation(kinds, hints.get("kind"))
    about = heading(matrix.titles, matrix.page, file, (), matrix.page.context, hints.get("unit"), year)
    table = derived.table(unit=about.unit, year=about.year, source=file)
    notes = [*changes, *_remarks(kinds), *derived.notes]
    if not derived.merged:
        notes.append("Assumption: a commodity is sold to the same users, whichever activity makes it.")
    if table.imported_flows.any(axis=None) or table.imported_final_uses.any(axis=None):
        notes.append("Assumption: all users at home import the same share of a product.")
    kind = {"kind": "domestic flows, derived from a social accounting matrix"}
    return table, _findings(kinds) | kind | dict(about.findings), (*notes, *about.notes), _entries(kinds)


def _balanced_first(page: Page) -> list[Matrix]:
    return sorted(candidates(page), key=lambda matrix: matrix.unbalanced.any())


def _is_social(matrix: Matrix) -> bool:
    """An input-output table balances too if value added is paired with final use, but it has no factor."""
    titled = any(re.search(_TITLE, words.plain(text)) for text in (*matrix.titles, matrix.page.name))
    if not matrix.unbalanced.any():
        return titled or Kinds(matrix, {}).has_factor
    if matrix.by_position or not (titled or matrix.unbalanced.mean() <= 0.5):
        return False
    return (titled or _is_named(matrix)) and Kinds(matrix, {}).has_factor


def _meant(matrices: Sequence[Matrix]) -> Matrix:
    """The matrix that is meant. One with a single activity is only a summary."""
    detailed = [one for one in matrices if Kinds(one, {}).are("activities").sum() > 1] or matrices[:1]
    if len(detailed) > 1:
        sheets = listing(f'"{one.page.name}"' for one in detailed)
        raise InputError(
            f"The sheets {sheets} each hold a social accounting matrix. Choose one with --sheet."
        )
    return detailed[0]


def _balanced(matrix: Matrix) -> tuple[Matrix, list[str]]:
    """The matrix scaled by GRAS to the mean of each account's receipts and outlays, and a note on that."""
    totals = pd.Series(matrix.cells.sum(axis=1) - matrix.gaps / 2)
    try:
        cells = gras(matrix.cells, totals, totals).to_numpy()
    except InputError:
        remedy = "--balance cannot mend this without changing a sign or filling a blank. Correct the figures."
        raise InputError(_imbalance(matrix, remedy)) from None
    moves = np.abs(cells - matrix.cells)
    row, column = divmod(int(moves.argmax()), len(moves))
    note = (
        "The social accounting matrix was balanced by GRAS, to the mean of each account's receipts and "
        f"outlays. Its cells moved by {moves.sum() / np.abs(matrix.cells).sum():.2%} in all, and most of all "
        f'what "{matrix.names[column]}" pays "{matrix.names[row]}", '
        f"from {show(matrix.cells[row, column])} to {show(cells[row, column])}."
    )
    return replace(matrix, cells=cells), [note]


def _is_named(matrix: Matrix) -> bool:
    """Whether a factor and two kinds of institution are called so by both their row and their column."""
    pairs = zip(matrix.down, matrix.across, strict=True)
    alike = {kind for down, across in pairs if (kind := called(down)) and kind == called(across)}
    return bool(alike & set(FACTORS)) and len(alike & {*INSTITUTIONS, "investment"}) > 1


def _imbalance(matrix: Matrix, remedy: str = "") -> Problem:
    if (unknown := np.argwhere(np.isnan(matrix.cells))).size:
        at = matrix.rows[unknown[0, 0]], matrix.columns[unknown[0, 1]]
        reason = matrix.page.unknown.get(
            at, "this cell of the social accounting matrix holds text. Type a number."
        )
        return Problem(matrix.page.place(*at), reason)
    off = sorted(np.flatnonzero(matrix.unbalanced).tolist(), key=lambda a: -abs(matrix.gaps[a]))
    accounts = listing(
        f'"{matrix.names[a]}" receives {show(abs(matrix.gaps[a]))} {"more" if matrix.gaps[a] > 0 else "less"}'
        for a in off
    )
    remedy = remedy or "Correct the cell where the first two meet, or add --balance to the command."
    if matrix.left_out:
        remedy = (
            f"No partner was found for {listing(matrix.left_out)}. Give each row and its column one label."
        )
    text = (
        f"this is a social accounting matrix, but its receipts differ from its outlays: {accounts}. {remedy}"
    )
    return Problem(matrix.place, text)


def _findings(kinds: Kinds) -> dict[str, str]:
    """The accounts of each kind."""
    matrix = kinds.matrix
    found = {"flows": f"{matrix.place}, a social accounting matrix of {len(matrix.names)} accounts"}
    for kind in KINDS:
        if names := [matrix.names[a] for a in np.flatnonzero(kinds.are(kind))]:
            found[kind.replace("_", " ")] = listing(names, 2 if kind in PRODUCTION else 30)
    return found


def _entries(kinds: Kinds) -> tuple[Entry, ...]:
    matrix = kinds.matrix
    known = np.where(kinds.stated, "map", np.where(kinds.found == kinds.named, "label", "identity"))
    return tuple(
        Entry(f'row {row + 1} "{name}"', matrix.handle(a), kinds.found[a], str(known[a]), True)
        for a, (row, name) in enumerate(zip(matrix.rows, matrix.names, strict=True))
    )


def _remarks(kinds: Kinds) -> list[str]:
    matrix, notes = kinds.matrix, list(kinds.matrix.page.notes)
    if (unnamed := np.flatnonzero((kinds.found != kinds.named) & ~kinds.are(*PRODUCTION))).size:
        told = listing((f'"{matrix.names[a]}" as {kinds.found[a]}' for a in unnamed), 30)
        notes.append(f"Known by their flows alone: {told}. If one is wrong, correct it with --map.")
    if matrix.by_position:
        notes.append(
            "Rows and columns are paired by position or by their totals, and each account then balances."
        )
    if matrix.left_out:
        notes.append(f"Left out, since the accounts balance without them: {listing(matrix.left_out, 30)}.")
    if (gaps := np.abs(matrix.gaps)).max() > 1e-9 * np.abs(matrix.cells).sum():
        notes.append(
            f"Receipts and outlays differ by rounding, by at most {show(gaps.max())} "
            f'("{matrix.names[gaps.argmax()]}"). Inputs, stock changes and saving take up the gaps.'
        )
    return notes
