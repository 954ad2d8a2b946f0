"""Tables that are read row by row: settings, scenarios and a model's own free lists."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from multisector.inputs.changes import SCENARIOS, Change
from multisector.inputs.schema import Record, RecordTable, Schema, Table
from multisector.support.errors import Problem
from multisector.support.labels import key, listing, nearest, tidy, unknown
from multisector.workbook.layout import SETTINGS_HEADINGS, columns_of
from multisector.workbook.opening.cells import Sheet, Unusable
from multisector.workbook.reading.locate import Block, Findings
from multisector.workbook.reading.values import looks_numeric, opens_a_remark

SettingRows = dict[str, tuple[int, dict[str, int]]]
"""By symbol: the setting's row, and the table's columns by name."""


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


def setting_rows(table: Table, block: Block, found: Findings) -> SettingRows | None:
    """Where each setting of a table without indices stands; None after a fault."""
    columns = find_columns(block, SETTINGS_HEADINGS, SETTINGS_HEADINGS[:2], found)
    if columns is None:
        return None
    symbols = [parameter.symbol for parameter in table.parameters]
    rows: SettingRows = {}
    problems = []
    for row in block.body:
        cells = block.sheet.rows[row]
        name, value = tidy(cells[columns["symbol"]]), cells[columns["value"]]
        place = block.sheet.place(row, columns["symbol"])
        if name in rows:
            problems.append(Problem(place, f"{name} is also in row {rows[name][0] + 1}. Delete one of them."))
        elif name in symbols:
            rows[name] = row, columns
        elif looks_numeric(value) and not name:
            text = f"this row has a value but no symbol. Type one of {listing(symbols)}, or delete the row."
            problems.append(Problem(place, text))
        elif looks_numeric(value) or (value is not None and nearest(name, symbols)):
            problems.append(Problem(place, unknown("setting in this table", name, symbols)))
    found.problems += problems
    return None if problems else rows


def read_records(table: RecordTable, block: Block, found: Findings, schema: Schema) -> tuple[Record, ...]:
    """The rows of a free list. A text that stands alone below it is a remark."""
    required = [column.name for column in columns_of(table, schema) if not column.optional]
    columns = find_columns(block, [column.name for column in table.columns], required, found)
    if not columns:
        return ()
    records, adjoining = [], True
    for number in block.body:
        row = _Row(block.sheet, number, columns)
        if not row.filled:
            adjoining = False
            continue
        if not row.is_loose_text():
            records += row.record(found)
        elif table is SCENARIOS and adjoining and row.is_scenario_name():
            records.append(Record({"scenario": tidy(row.first)}, row.places))
        elif row.filled != ["note"] and (adjoining or len(tidy(row.first).split()) < 3):
            found.notes.append(Problem(row.places[row.filled[0]], "this text is taken for a remark."))
        adjoining = adjoining or len(row.filled) > 1
    return tuple(records)


class _Row:
    """A row of a free list: its cells and their places, by the name of their column."""

    def __init__(self, sheet: Sheet, row: int, columns: Mapping[str, int]) -> None:
        self.cells = {name: sheet.rows[row][column] for name, column in columns.items()}
        self.places = {name: sheet.place(row, column) for name, column in columns.items()}
        self.filled = [name for name, cell in self.cells.items() if cell is not None]
        self.first = self.cells[self.filled[0]] if self.filled else None

    def is_loose_text(self) -> bool:
        """One text, or two such as "Source:" and a name, and no figure."""
        short = len(self.filled) == 1 or (len(self.filled) == 2 and opens_a_remark(self.first))
        return short and not any(map(looks_numeric, self.cells.values()))

    def is_scenario_name(self) -> bool:
        """A name alone is a scenario that changes nothing."""
        return self.filled == ["scenario"] and not opens_a_remark(self.first)

    def record(self, found: Findings) -> list[Record]:
        """The row's record, or none after a fault."""
        usable = {}
        for name, cell in self.cells.items():
            if isinstance(cell, Unusable):
                found.problems.append(Problem(self.places[name], cell.text))
            else:
                usable[name] = cell
        return [Record(usable, self.places)] if len(usable) == len(self.cells) else []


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
