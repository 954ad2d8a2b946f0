"""Tables that are read row by row: settings, scenarios and a model's own free lists."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from multisector.inputs.changes import SCENARIOS, Change
from multisector.inputs.schema import Record, RecordTable, Schema
from multisector.support.errors import Problem
from multisector.support.labels import key, nearest, tidy
from multisector.workbook.layout import columns_of
from multisector.workbook.opening.cells import Unusable
from multisector.workbook.reading.locate import Block, Findings
from multisector.workbook.reading.values import looks_numeric, opens_a_remark


def find_columns(
    block: Block, names: Sequence[str], required: Sequence[str], found: Findings
) -> dict[str, int] | None:
    """The column of each name in the header; None after a fault."""
    columns: dict[str, int] = {}
    count, by_key = len(found.problems), {key(name): name for name in names}

    def fault(column: int, text: str) -> None:
        found.problems.append(Problem(block.sheet.place(block.header, column), text))

    for column, heading in block.headings.items():
        if (name := by_key.get(key(heading))) and columns.setdefault(name, column) != column:
            fault(column, f'there are two columns "{name}". Delete or rename one.')
    absent = [name for name in names if name not in columns]
    for column, heading in block.headings.items():
        if column not in columns.values() and (meant := nearest(heading, absent, 0.7)):
            fault(column, f'no column is called "{tidy(heading)}". Did you mean "{meant}"?')
            absent.remove(meant)
    for name in (name for name in absent if name in required):
        corner = block.title.column
        if name == names[0] and corner not in block.headings:
            columns[name] = corner
        else:
            fault(block.used.start, f'the column "{name}" is missing. Add it.')
    return columns if len(found.problems) == count else None


def read_records(table: RecordTable, block: Block, found: Findings, schema: Schema) -> tuple[Record, ...]:
    """The rows of a free list. A text that stands alone below it is a remark."""
    names = [column.name for column in table.columns]
    columns = find_columns(block, names, [c.name for c in columns_of(table, schema) if not c.optional], found)
    records, sheet, adjoining = [], block.sheet, True
    for row in block.body if columns else ():
        cells = {name: sheet.rows[row][column] for name, column in (columns or {}).items()}
        places = {name: sheet.place(row, column) for name, column in (columns or {}).items()}
        filled = [name for name, cell in cells.items() if cell is not None]
        remark = 0 < len(filled) < 3 and opens_a_remark(cells[filled[0]])
        if (remark or len(filled) == 1) and not any(looks_numeric(cell) for cell in cells.values()):
            if table is SCENARIOS and filled == names[:1] and adjoining and not remark:
                records.append(Record({names[0]: tidy(cells[names[0]])}, places))
            elif filled != ["note"] and (adjoining or len(tidy(cells[filled[0]]).split()) < 3):
                found.notes.append(Problem(places[filled[0]], "this text is taken for a remark."))
        elif unusable := {n: cell for n, cell in cells.items() if isinstance(cell, Unusable)}:
            found.problems += [Problem(places[name], cell.text) for name, cell in unusable.items()]
        elif filled:
            records.append(Record({n: c for n, c in cells.items() if not isinstance(c, Unusable)}, places))
        adjoining = bool(filled) and (adjoining or len(filled) > 1)
    return tuple(records)


def scenarios_in(records: Sequence[Record], found: Findings) -> Mapping[str, tuple[Change, ...]]:
    """The changes of each scenario, under its name as first spelt."""
    names: dict[str, str] = {}
    scenarios: dict[str, tuple[Change, ...]] = {}
    for record in records:
        if not (name := tidy(record["scenario"])):
            text = "this change belongs to no scenario. Repeat the scenario's name on each of its rows."
            found.problems.append(Problem(record.place("scenario"), text))
            continue
        name = names.setdefault(key(name), name)
        empty = all(record[c] is None for c in ("parameter", "labels", "years", "operation", "value"))
        scenarios[name] = scenarios.get(name, ()) + (() if empty else (Change.from_record(record),))
    return scenarios
