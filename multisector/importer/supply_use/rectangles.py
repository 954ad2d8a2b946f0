"""The rectangles of labelled figures on a page, and which of their lines two of them share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from multisector.importer.finding.blocks import DEPTH, Side
from multisector.importer.finding.grid import Array, Grid
from multisector.importer.page import Page
from multisector.importer.wording import words
from multisector.support.labels import tidy

ABSENT = -1
"""Stands for a line that a panel does not have. Its figures are 0."""


@dataclass(eq=False)
class Panel:
    """Figures with labels on both sides. The `lines` of its sides are all that it has, totals too."""

    rows: Side
    columns: Side
    titles: list[str]
    place: str

    @property
    def page(self) -> Page:
        return self.rows.grid.page

    @cached_property
    def turned(self) -> Panel:
        return Panel(self.columns, self.rows, self.titles, self.place)

    @cached_property
    def years(self) -> set[int]:
        return {self.page.year} if self.page.year else words.years(self.titles)

    @cached_property
    def layout(self) -> str:
        """All its labels."""
        return repr([[side.labels(line) for line in side.lines] for side in (self.rows, self.columns)])

    def take(self, rows: Sequence[int], columns: Sequence[int]) -> Array:
        """The figures where these lines cross, with 0 for a cell that has none."""
        held = np.outer(np.array(rows) != ABSENT, np.array(columns) != ABSENT)
        return np.where(held, np.nan_to_num(self.rows.grid.values[np.ix_(rows, columns)]), 0.0)


def panels_of(grid: Grid) -> Iterator[Panel]:
    """A new panel starts below each row of headings, beside each column of labels, and where labels recur."""
    figures = grid.numeric.copy()
    figures[list(grid.numbered)] = False
    figures[:, list(grid.turned.numbered)] = False
    texts = np.zeros_like(figures)
    for row, labels in enumerate(grid.labels):
        texts[row, list(labels)] = True
    for column in grid.turned.numbered:
        texts[:, column] |= grid.numeric[:, column]
    inside = np.flatnonzero(figures.sum(axis=0) >= 2)
    if len(inside) < 1:
        return
    # Text over the figures makes a heading. A figure that is withheld is no text.
    over = texts[:, inside[figures[:, inside].sum(axis=0) > texts[:, inside].sum(axis=0) / 2]].sum(axis=1)
    is_heading = (over >= min(2, len(inside))) & (over > 2 * figures.sum(axis=1))
    is_data = figures.any(axis=1) & ~is_heading
    top = 0
    for start, stop in pairwise([*np.flatnonzero(is_heading).tolist(), len(figures)]):
        data = start + np.flatnonzero(is_data[start:stop])
        if len(data):
            heads = [r for r in range(max(top, start - DEPTH), start + 1) if is_heading[r] or r == start - 1]
            heads = [r for r in heads if not is_data[r]]
            yield from _band(
                grid, figures, texts, range(top, start + 1), heads, range(start + 1, data[-1] + 1)
            )
            top = data[-1] + 1


def _band(
    grid: Grid,
    figures: NDArray[np.bool_],
    texts: NDArray[np.bool_],
    above: range,
    heads: list[int],
    band: range,
) -> Iterator[Panel]:
    """The panels that stand side by side under the same rows of headings."""
    runs, is_label = _column_runs(figures, texts, heads, band)
    for n, run in enumerate(runs):
        if is_label[run[0]]:
            continue
        names = [*(runs[n - 1] if n else ()), *(runs[-1] if n == len(runs) - 2 else ())]
        lines = [r for r in band if texts[r, names].any() or figures[r, run].any()]
        left = 0 if n < 2 else runs[n - 2][-1] + 1
        titles = [
            tidy(cell)
            for r in above[-2 * DEPTH :]
            for cell in grid.page.rows[r][left : run[0] if texts[r, run].sum() > 2 else run[-1] + 1]
            if cell is not None
        ]
        for rows in _parts(Side(grid, lines, names, band)):
            for columns in _parts(Side(grid.turned, run, heads, range(run[0], run[-1] + 1))):
                first = grid.place(rows.lines[0], columns.lines[0])
                last = grid.place(rows.lines[-1], columns.lines[-1]).rpartition("!")[2]
                yield Panel(rows, columns, titles, f"{first}:{last}" if "!" in first else grid.page.name)


def _column_runs(
    figures: NDArray[np.bool_], texts: NDArray[np.bool_], heads: list[int], band: range
) -> tuple[list[list[int]], NDArray[np.bool_]]:
    """A band's columns in runs of labels and runs of figures, and which columns hold labels."""
    is_label = texts[band].sum(axis=0) > figures[band].sum(axis=0)
    many = is_label & (3 * texts[band].sum(axis=0) >= figures[band].any(axis=1).sum())
    is_label &= many | np.append(False, many[:-1])
    filled = figures[band].any(axis=0) | texts[heads].any(axis=0)
    runs = [list(run) for _, run in groupby(np.flatnonzero(is_label | filled).tolist(), is_label.__getitem__)]
    runs = [run for run in runs if is_label[run[0]] or figures[np.ix_(band, run)].any()]
    if len(runs) > 2 and len(runs[0]) < 3 and not is_label[runs[0][0]]:
        del runs[0]  # Numbers to the left of the labels are codes.
    return runs, is_label


def _parts(side: Side) -> list[Side]:
    """The side, cut wherever its list of sectors starts again."""
    cuts = [0, len(side.lines)]
    names = [tuple(t for t in side.labels(line)[-2:] if not t.isdigit()) for line in side.lines]
    counts = Counter(filter(None, names))
    again = [name for name, count in counts.items() if count > 1]
    if len(again) >= max(2, len(counts) / 6):
        starts = [n for n, name in enumerate(names) if name == again[0]]
        if all(names[n + 1 : n + 2] == [again[1]] for n in starts):
            cuts[1:1] = starts[1:]
    parts = [side.lines[a:b] for a, b in pairwise(cuts)]
    return [Side(side.grid, part, side.heads, range(part[0], part[-1] + 1)) for part in parts]


def shared(ours: Side, theirs: Side) -> dict[int, int]:
    """For each of our lines, theirs with the same name or code.

    Mere numbers count only if names do not, since they run on through the lines that follow the sectors.
    """
    mine, other = _owners(ours), _owners(theirs)
    common = sorted(mine.keys() & other.keys(), key=lambda k: (-len(k), k))
    named = [k for k in common if not k.replace(" ", "").isdigit()]
    numbers = set(common) - set(named)
    found: dict[int, int] = {}
    taken = set()
    for key in named if 2 * len(named) > len(numbers) else common:
        if mine[key] not in found and other[key] not in taken:
            found[mine[key]] = other[key]
            taken.add(other[key])
    if found:
        _fill_gaps(ours, theirs, found)
        _extend_ends(ours, theirs, found)
    for key in sorted(numbers):
        if mine[key] < max(found, default=0) and mine[key] not in found and other[key] not in found.values():
            found[mine[key]] = other[key]
    return dict(sorted(found.items()))


def _fill_gaps(ours: Side, theirs: Side, found: dict[int, int]) -> None:
    """Between two shared lines, equally many others are the same sectors, spelt in another way."""
    taken = set(found.values())
    here, there = ({line: n for n, line in enumerate(side.lines)} for side in (ours, theirs))
    for a, b in pairwise(sorted(found)):
        left = ours.lines[here[a] + 1 : here[b]]
        right = theirs.lines[there[found[a]] + 1 : there[found[b]]]
        if len(left) == len(right) <= len(found) / 4 and not taken.intersection(right):
            found.update(zip(left, right, strict=True))


def _extend_ends(ours: Side, theirs: Side, found: dict[int, int]) -> None:
    """The lines just beyond the ends are shared too, if their labels are much alike or they are the first."""
    here, there = ({line: n for n, line in enumerate(side.lines)} for side in (ours, theirs))
    for step, ends in ((-1, min), (1, max)):
        end = ends(found)
        i, j = here[end] + step, there[found[end]] + step
        if 0 <= i < len(here) and 0 <= j < len(there) and theirs.lines[j] not in found.values():
            one, two = (words.plain(" ".join(s.labels(s.lines[n]))) for s, n in ((ours, i), (theirs, j)))
            first = i == j == 0 and one and two and not any(words.role([t], column=False) for t in (one, two))
            if first or SequenceMatcher(None, one, two).ratio() > 0.75:
                found[ours.lines[i]] = theirs.lines[j]


def _owners(side: Side) -> dict[str, int]:
    """The names and codes that just one line has. All its labels together count as one more."""
    keys = {line: side.keys(line) | {words.plain(" ".join(side.labels(line)))} for line in side.lines}
    counts = Counter(key for own in keys.values() for key in own)
    return {key: line for line, own in keys.items() for key in own if key and counts[key] == 1}


def names(labels: Sequence[Sequence[str]]) -> dict[str, str]:
    """From each line's labels, a name that no other has, with the code or an empty text."""
    found: dict[str, str] = {}
    for n, own in enumerate(labels, 1):
        parts = [words.code_and_name(text) for text in own]
        code = min((code for code, _ in parts if code), key=str.isdigit, default="")
        name = max((name for _, name in parts), key=len, default="") or code or f"Sector {n}"
        found[f"{name} ({code or n})" if name in found else name] = code
    return found
