"""Find the square blocks of a page: by the labels that rows and columns share, or by their totals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from multisector.importer.finding.blocks import DEPTH, Block, Side
from multisector.importer.finding.grid import Grid, all_summed, close, without_sums
from multisector.importer.finding.totals import Pairs, paired_by_totals
from multisector.importer.wording import words
from multisector.support.labels import listing

_GAP = 4  # lines between two sectors of one block
_OFTEN = 100  # A text that is on a page more often than this is an entry in a list, and no heading.


def find_blocks(grid: Grid) -> list[Block]:
    """Every block of a page, in the order of reading."""
    blocks = _by_labels(grid)
    for rows, columns in grid.tiles:
        if pairs := paired_by_totals(grid, rows, columns):
            found = _by_position(grid, _before_the_total(grid, pairs), "since their totals agree")
            sums = [text for r in found.rows.lines for text in found.rows.labels(r) if words.is_total([text])]
            if all(map(words.may_be_sector, sums)):
                best = next((block for block in blocks if _is_as_good(block, found)), found)
                best.by_totals = True
                blocks = in_place_of(blocks, best)
    return sorted(blocks, key=_corner)


def _corner(block: Block) -> tuple[int, int]:
    return block.rows.span[0], block.columns.span[0]


def overlap(a: Block, b: Block) -> bool:
    return bool(set(a.rows.span) & set(b.rows.span) and set(a.columns.span) & set(b.columns.span))


def in_place_of(blocks: Iterable[Block], block: Block) -> list[Block]:
    """A block, and those of a page's others that lie apart from it."""
    return [block, *(other for other in blocks if other is not block and not overlap(other, block))]


def _is_as_good(labelled: Block, found: Block) -> bool:
    """Whether the labels give all that the totals do. Running numbers may disagree, or run on too far."""
    if not overlap(labelled, found):
        return False
    ours, theirs, values = set(labelled.pairs), set(found.pairs), found.rows.grid.values

    def matter(pairs: Iterable[tuple[int, int]]) -> list[int]:
        return [
            r
            for r, c in pairs
            if np.nansum(np.abs(values[r, found.columns.lines]))
            or np.nansum(np.abs(values[found.rows.lines, c]))
        ]

    lacking = set(matter(theirs - ours)) - set(labelled.rows.sums)
    beyond = [
        pair for pair in ours - theirs if pair[0] not in found.rows.span and not labelled.share_a_name(*pair)
    ]
    beyond += [(r, c) for r, c in ours - theirs if (r in found.rows.span) != (c in found.columns.span)]
    named = 2 * sum(labelled.share_a_name(*pair) for pair in ours) > len(ours)
    return not matter(beyond) and (not lacking or (named and len(ours) >= len(theirs)))


def _by_position(grid: Grid, pairs: Pairs, reason: str) -> Block:
    rows, columns = [r for r, _ in pairs], [c for _, c in pairs]
    block = Block(
        _side(grid, rows, columns, _head(grid, rows, columns)),
        _side(grid.turned, columns, rows, _head(grid.turned, columns, rows)),
        by_position=True,
    )
    differing = [pair for pair in pairs if not block.share_a_name(*pair)]
    shown = (
        f'"{" ".join(block.rows.labels(r))}" with "{" ".join(block.columns.labels(c))}"' for r, c in differing
    )
    if differing:
        block.notes.append(f"Rows are paired with columns by their position, {reason}: {listing(shown, 3)}.")
    _drop_subtotals(block)
    return block


def _head(grid: Grid, lines: Sequence[int], across: Sequence[int]) -> int:
    """The nearest column that labels most of these rows; -1 if there is none."""
    before = range(min(across) - 1, -1, -1)
    labelling = (j for j in before if 2 * len(grid.turned.labels[j].keys() & set(lines)) > len(lines))
    return next(labelling, -1)


def twins(grid: Grid, like: Block) -> list[Block]:
    """The blocks whose rows and columns have the labels of another's, as its matrix of imports has."""
    found = []
    for rows, columns in grid.tiles:
        for across in _repeating(grid.turned, columns, rows, like.columns)[:1]:
            for lines in _repeating(grid, rows, columns, like.rows):
                if grid is not like.rows.grid or (lines[0], across[0]) != like.pairs[0]:
                    pairs = list(zip(lines, across, strict=True))
                    found.append(_by_position(grid, pairs, f"as in {like.place}"))
    return found


def _repeating(grid: Grid, lines: range, across: range, like: Side) -> list[list[int]]:
    """Each run of rows that have the labels of another block's sectors, in their order."""
    side = _side(grid, lines, across, _head(grid, lines, across))
    wanted = [frozenset().union(*map(words.keys, labels)) for labels in like.own_labels()]
    wanted = [frozenset(key for key in keys if not key.isdigit()) or keys for keys in wanted]
    runs: list[list[int]] = [[]]
    for line in range(lines.start, min(lines.stop + _GAP, len(grid.values))):
        keys = side.keys(line)
        if keys >= wanted[len(runs[-1])] or (keys and keys <= wanted[len(runs[-1])]):
            runs[-1].append(line)
            if len(runs[-1]) == len(wanted):
                runs.append([])
    return runs[:-1] if all(wanted) else []


def _by_labels(grid: Grid) -> list[Block]:
    def is_overruled(pairs: dict[int, int], head_row: int, _: int) -> bool:
        """Whether these are running numbers that pair the rows otherwise than their names do."""
        return all(grid.labels[head_row][column].isdigit() for column in pairs.values()) and any(
            len(other) > 2
            and min(other) <= min(pairs) <= max(other)
            and not other.items() & pairs.items()
            and set(other.values()) & set(pairs.values())
            and any(words.code_and_name(grid.labels[head][column])[1] for column in other.values())
            for other, head, _ in matches
        )

    matches = sorted(_matches(grid), key=lambda match: -len(match[0]))
    groups: list[tuple[dict[int, int], set[int], set[int]]] = []
    for pairs, head_row, head_column in [match for match in matches if not is_overruled(*match)]:
        for known, head_rows, head_columns in groups:
            if pairs.keys() & known.keys() and set(pairs.values()) & set(known.values()):
                if any(known.get(r) == c for r, c in pairs.items()):
                    known.update(
                        {r: c for r, c in pairs.items() if r not in known and c not in known.values()}
                    )
                    head_rows.add(head_row)
                    head_columns.add(head_column)
                break
        else:
            groups.append((pairs, {head_row}, {head_column}))
    return [block for p, h, c in groups if (block := _block(grid, p, max(h), max(c)))]


def block_at(grid: Grid, rows: Sequence[int], columns: Sequence[int]) -> Block:
    """The block that the user points at."""
    return Block(_side(grid, rows, columns, columns[0] - 1), _side(grid.turned, columns, rows, rows[0] - 1))


def _matches(grid: Grid) -> Iterable[tuple[dict[int, int], int, int]]:
    """Rows paired with the columns of the same label, and the row and the column that hold those labels."""
    rare = _headings(grid)
    found: dict[tuple[int, int], set[tuple[int, int]]] = defaultdict(set)
    for head_column, labels in enumerate(grid.turned.labels):
        for row, text in labels.items() if len(set(labels.values())) > 1 else ():
            for key in words.keys(text):
                for head_row, column in rare.get(key, ()):
                    if head_row < row and head_column < column:
                        found[head_row, head_column].add((row, column))
    for (head_row, head_column), pairs in found.items():
        if len({c for _, c in pairs}) < 2:
            continue
        down = _runs({r for r, _ in pairs}, grid.turned.labels[head_column])
        across = _runs({c for _, c in pairs}, grid.labels[head_row])
        squares: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for row, column in sorted(pairs):
            squares[down[row], across[column]][row] = column
        yield from ((squares[at], head_row, head_column) for at in sorted(squares) if len(squares[at]) > 1)


def _headings(grid: Grid) -> dict[str, Pairs]:
    """The cells that may head a column, by each key of their text."""
    headings = defaultdict(list)
    for row, labels in enumerate(grid.labels):
        for column, text in labels.items() if len(set(labels.values())) > 1 else ():
            for key in (
                words.keys(text) if row in grid.numbered or not _among_figures(grid, row, column) else ()
            ):
                headings[key].append((row, column))
    return {key: places for key, places in headings.items() if len(places) <= _OFTEN}


def _among_figures(grid: Grid, row: int, column: int) -> bool:
    """Whether a text stands in for a figure, as `NaN` or `c` does."""
    return bool(column and grid.numeric[row, column - 1 : column + 2].sum() == 2)


def _runs(lines: set[int], labels: dict[int, str]) -> dict[int, int]:
    """The run that each line is in. A new one starts after a wide gap, or where the labels start again.

    In a sorted table, final uses or primary inputs stand among the sectors, so a gap that they fill is none.
    """
    ordered, runs, run = sorted(lines), {}, 0
    seen: set[frozenset[str]] = set()
    for n, line in enumerate(ordered):
        key, before = words.keys(labels[line]), ordered[max(n - 1, 0)]
        apart = line - before > _GAP and not _is_interrupted(labels, before, line)
        if apart or (key in seen and not words.is_total([labels[line]])):
            run, seen = run + 1, set()
        runs[line] = run
        seen.add(key)
    return runs


def _is_interrupted(labels: dict[int, str], before: int, after: int) -> bool:
    """Whether two sectors have nothing between them but lines that are known to be no sectors."""

    def is_known(line: int) -> bool:
        return any(words.role([labels[line]], column=column) for column in (True, False))

    if after - before > 10 * _GAP or labels[after].isdigit() or is_known(after):
        return False
    between = [line for line in range(before + 1, after) if line in labels]
    return 2 * len(between) >= after - before - 2 and all(map(is_known, between))


def _side(grid: Grid, lines: Sequence[int], across: Sequence[int], head: int) -> Side:
    """`head` is one column of labels. The others are beside it, and hold no figures."""
    turned, heads = grid.turned, [head] if head >= 0 else []
    for reach in (range(head - 1, -1, -1), range(head + 1, min(across))):
        for column in reach[:DEPTH]:
            if turned.has_figures(column, lines, max(2, len(lines) // 2)):
                break
            heads.append(column)
    # A title above the first sector is no label, but a label that is merged over all of them is.
    # A lower row of headings may speak of the final uses alone.
    first = min((h for h in heads if len(turned.labels[h].keys() & set(lines)) > 1), default=head)
    heads = [h for h in heads if turned.labels[h].keys() & set(lines) or (grid.by_column and h > first)]
    if grid.by_column:
        heads = [h for h in heads if len(turned.labels[h].keys() - set(range(min(lines)))) > 1 or h == head]
    return Side(grid, list(lines), sorted(heads), range(min(lines), max(lines) + 1))


def _block(grid: Grid, pairs: dict[int, int], head_row: int, head_column: int) -> Block | None:
    _drop_corner(grid, pairs)
    if len(pairs) < 2:
        return None
    rows = _side(grid, list(pairs), list(pairs.values()), head_column)
    columns = _side(grid.turned, list(pairs.values()), list(pairs), head_row)
    kept = _before_the_total(grid, _sectors(rows, columns, pairs))
    between = list(_between(rows, columns, kept, pairs))
    kept = sorted([*kept, *((r, c) for r, c, _ in between)])
    if len(kept) < 2 or grid.numeric[np.ix_(*zip(*kept, strict=True))].sum() < len(kept):
        return None
    block = Block(
        _side(grid, [r for r, _ in kept], [c for _, c in kept], head_column),
        _side(grid.turned, [c for _, c in kept], [r for r, _ in kept], head_row),
        [note for *_, note in between],
    )
    _drop_subtotals(block)
    return block


def _drop_corner(grid: Grid, pairs: dict[int, int]) -> None:
    """The corner may repeat a word, such as "Industry", above the labels and beside the headings."""
    for row, column in sorted(pairs.items()):
        if grid.numeric[row, list(pairs.values())].any() or grid.numeric[list(pairs), column].any():
            break
        if grid.labels[row].keys() & set(pairs.values()) or grid.turned.labels[column].keys() & pairs.keys():
            del pairs[row]


def _sectors(rows: Side, columns: Side, pairs: dict[int, int]) -> Pairs:
    """The pairs in their order, without totals and without the lines that follow the sectors."""
    kept: list[tuple[int, int]] = []
    for row, column in sorted(pairs.items()):
        labels = rows.labels(row)
        sums = [label for label in (*labels, *columns.labels(column)) if words.is_total([label])]
        if not all(map(words.may_be_sector, sums)):
            continue
        # Rows and columns are often numbered on, beyond the sectors.
        shared = rows.keys(row) & columns.keys(column)
        if all(key.isdigit() for key in shared) and words.role(labels, column=False):
            break
        kept.append((row, column))
    named = [Block(rows, columns).share_a_name(*pair) for pair in kept]
    if 3 <= sum(named) <= len(kept) - 3 and all(named[: sum(named)]):
        del kept[sum(named) :]
    while len(kept) > 2 and _is_margin(rows, columns, kept):
        kept.pop()
    return kept


def _between(rows: Side, columns: Side, kept: Pairs, pairs: dict[int, int]) -> Iterator[tuple[int, int, str]]:
    """The rows and columns between two sectors that only their position pairs, each with a note."""
    for (r0, c0), (r1, c1) in pairwise(kept):
        if r1 - r0 != c1 - c0:
            continue
        for row, column in zip(range(r0 + 1, r1), range(c0 + 1, c1), strict=True):
            a, b = rows.labels(row), columns.labels(column)
            if a and b and row not in pairs and column not in pairs.values() and not words.is_total(a + b):
                note = f'Row "{a[-1]}" and column "{b[-1]}" are taken as one sector, by their position.'
                yield row, column, note


def _is_margin(rows: Side, columns: Side, pairs: Sequence[tuple[int, int]]) -> bool:
    """Whether the last pair is no sector, but such as imports or output in both a row and a column."""
    (r0, c0), (row, column) = pairs[-2:]
    roles = words.role(rows.labels(row), column=False), words.role(columns.labels(column), column=True)
    apart = row - r0 > 1 or column - c0 > 1
    if all(roles) and "total" not in roles and (apart or roles[0] == roles[1]):
        return True
    bought = np.nan_to_num(rows.grid.values[np.ix_([r for r, _ in pairs], [c for _, c in pairs[:-1]])])
    return apart and bool((bought[-1] >= bought[:-1].sum(axis=0)).all())


def _before_the_total(grid: Grid, pairs: Pairs) -> Pairs:
    """Without a last pair that follows the sum of all sectors, and has neither value added nor output.

    Such is what firms spend on their staff in Japan: a part of value added, and a final use of the same name.
    """
    if len(pairs) < 4:
        return pairs
    (above, left), (row, column) = pairs[-2:]
    if min(row - above, column - left) < 2 or np.nan_to_num(grid.values[row : row + 2 * DEPTH, column]).any():
        return pairs
    rows, columns = ([pair[n] for pair in pairs[:-1]] for n in (0, 1))
    bought = np.nansum(grid.values[np.ix_(rows, columns)], axis=0)
    follows = any(close(bought, grid.values[line, columns], 0.01) for line in range(above + 1, row))
    return pairs[:-1] if follows and np.nan_to_num(grid.values[rows, column]).any() else pairs


def _drop_subtotals(block: Block) -> None:
    """Leave out every sector whose row and column are both the sum of their neighbours."""
    rows, columns = block.rows, block.columns
    while len(rows.lines) > 2:
        values = rows.grid.values[np.ix_(rows.lines, columns.lines)]
        runs = all_summed(values)
        runs = {i: runs[i] for i in all_summed(values.T, runs)}
        # Twins may be two sectors. A heading with a single member has a code that starts the member's.
        runs = {i: run for i, run in runs.items() if len(run) > 1 or _heads(rows, i, run[0])}
        if not runs:
            break
        at = min(runs, key=lambda i: len(runs[i]))
        rows.sums.append(rows.lines.pop(at))
        columns.sums.append(columns.lines.pop(at))


def _heads(rows: Side, parent: int, child: int) -> bool:
    above, below = rows.keys(rows.lines[parent]), rows.keys(rows.lines[child])
    return len(rows.lines) > 5 or any(b.startswith(a) for a in above for b in below)


def surround(blocks: Sequence[Block]) -> None:
    """Give each block the other rows and columns of its table, up to where the next table starts."""
    for block in blocks:
        for side, across, down in ((block.rows, block.columns, True), (block.columns, block.rows, False)):
            end, taken = len(side.grid.values), set(side.lines)
            start = max(across.heads, default=-1) + 1
            for other in blocks:
                theirs, beside = (other.rows, other.columns) if down else (other.columns, other.rows)
                if other is block or not set(beside.lines) & set(across.lines):
                    continue
                taken |= set(theirs.span)
                if theirs.span[0] < side.span[0]:
                    start = max(start, side.span[0] if beside.heads == across.heads else 0)
                elif beside.heads != across.heads and not (other.origin == "imports" != block.origin):
                    end = min(end, theirs.span[0])
            side.around = [
                line
                for line in range(start, end)
                if line not in taken
                and side.grid.numeric[line, across.lines].any()
                and not _repeats(side.grid, line, across)
            ]
        sums = [_set_sums_aside(block.rows, block.columns), _set_sums_aside(block.columns, block.rows)]
        if names := dict.fromkeys(name for side in sums for name in side):
            block.notes.append(f"Left out as sums of other sectors: {listing(names)}.")


def _set_sums_aside(side: Side, across: Side) -> list[str]:
    """Take the subtotals of some of the sectors out of the lines around them, and name them."""
    grid, first, last = side.grid, min(side.lines), max(side.lines)
    near = [line for line in side.around if first - 1 <= line <= last + 1 and line not in side.sums]
    lines = sorted([*side.lines, *near])
    values = np.nan_to_num(grid.values[np.ix_(lines, across.lines)])
    kept = without_sums(values, np.ones_like(values, dtype=bool), map(lines.index, near))
    whole = values[np.isin(lines, side.lines)].sum()
    for at in sorted(set(range(len(lines))) - set(kept)):
        if values[at].sum() < 0.98 * whole:
            side.sums.append(lines[at])
    side.around = [line for line in side.around if line not in side.sums]
    noun = "column" if grid.by_column else "row"
    return [
        " ".join(side.labels(line)) or f"{noun} {grid.address(line, across.lines[0]) or line + 1}"
        for line in sorted(side.sums)
    ]


def _repeats(grid: Grid, line: int, across: Side) -> bool:
    """Whether a line only numbers the sectors again."""
    return line in grid.numbered and all(grid.labels[line].get(j) in across.labels(j) for j in across.lines)
