"""A row of a table, and reading its cells as text, numbers and durations."""

import math
import re
import reprlib
from collections.abc import Sequence
from typing import Generic, Protocol, TypeVar

from problems.parsing.line_reader import MAX_MAGNITUDE
from problems.parsing.numbers import COMMA, POINT, is_ambiguous, parse_number
from problems.parsing.times import parse_duration
from problems.parsing.units import (
    COUNTED_IN_SECONDS,
    HOURS_AND_MINUTES,
    Unit,
    converted,
    split_unit,
)
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.titles import MAX_LABEL_LENGTH, label_of

DEGREES = ("latitude", "longitude")

_TOTAL_LABELS = ("total", "totals", "sum", "subtotal", "grand total")
_SIMPLE_NUMBER = re.compile(r"-?[0-9]{1,12}(?:\.[0-9]{1,2}|\.[0-9]{4,30})?")
_CONTROL_CODE = re.compile("[\0-\x1f\x7f-\x9f\ufffe\uffff]")


class Table(Protocol):
    """What a row needs of its table. `InputTable` documents the members."""

    where: str
    errors: ErrorList
    columns: dict[str, int]
    units: dict[str, Unit]
    targets: dict[str, Unit]

    def title(self, column: str) -> str: ...

    def decimal_mark(self, column: str) -> str | None: ...


TableT = TypeVar("TableT", bound=Table)


class Record(Generic[TableT]):
    """A row under the header. Reading an invalid cell adds an error, and gives NaN or ""."""

    __slots__ = ("cells", "row", "table")

    def __init__(self, table: TableT, row: int, cells: list[str]) -> None:
        self.table, self.row, self.cells = table, row, cells

    def add_error(self, what: str, remedy: str) -> None:
        self.table.errors.add(self.table.where, self.row, what, remedy)

    def refuse(self, column: str, remedy: str) -> float:
        """Add an error about a cell, and return NaN as its value."""
        cell = self.cell(column)
        shown = cell if parse_number(cell) is not None else reprlib.repr(str(cell))
        self.add_error(f"{self.table.title(column)} is {shown if cell else 'empty'}", remedy)
        return math.nan

    def at(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def cell(self, column: str) -> str:
        index = self.table.columns.get(column)
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def text(self, column: str) -> str:
        if not (text := label_of(self.cell(column))):
            self.refuse(column, "Fill it in, or remove the row.")
        elif len(text) > MAX_LABEL_LENGTH or _CONTROL_CODE.search(text):
            self.refuse(column, f"Write up to {MAX_LABEL_LENGTH} characters, and no control codes.")
            return ""
        return text

    def number(self, column: str) -> float:
        """The value is in the column's target unit, if it has one."""
        if not (cell := self.cell(column)):
            return self.refuse(column, "Fill it in, or remove the row.")
        target = self.table.targets.get(column)
        if type(cell) is str and _SIMPLE_NUMBER.fullmatch(cell):  # The usual case, made quick.
            unit = target and self.table.units.get(column)
            return converted(float(cell), unit, target) if unit and target else float(cell)
        if target is None:
            return self._plain_number(column, cell)
        cell, unit = split_unit(cell, target.family)
        unit = unit or self.table.units.get(column) or target
        if unit.quantity != target.quantity:
            return self.refuse(column, f"That cannot be converted: write it in {target.symbol}.")
        return converted(self._plain_number(column, cell), unit, target)

    def amount(self, column: str) -> float:
        value = self.number(column)
        return self.refuse(column, "Make it 0 or more.") if value < 0 else value

    def count(self, column: str) -> float:
        value = self.number(column)
        if value < 0 or value % 1 > 0:
            return self.refuse(column, "Write a whole number, 0 or more.")
        return value

    def duration(self, column: str) -> float:
        """The minutes of a number, or of a cell such as 0:15 or 1h 30min."""
        cell, unit = self.cell(column), self.table.units.get(column)
        if not cell.isdigit() and (minutes := parse_duration(cell)) is not None:
            return minutes / 60 if unit in COUNTED_IN_SECONDS and cell.count(":") == 1 else minutes
        if (minutes := self.amount(column)) >= 100 and unit is HOURS_AND_MINUTES:
            return self.refuse(column, "Write hours and minutes with a colon, such as 1:30.")
        return minutes

    def _plain_number(self, column: str, cell: str) -> float:
        mark: str | None = COMMA if COMMA in cell else POINT
        if column in DEGREES:
            cell = cell.removesuffix("°")
        elif is_ambiguous(cell) and not (mark := self.table.decimal_mark(column)):
            return self.refuse(
                column,
                "That mark may part thousands or decimals: set the option decimal to point or "
                "comma, or write more or fewer than three decimals.",
            )
        value = parse_number(cell, mark or POINT)
        if value is None or abs(value) > MAX_MAGNITUDE:
            return self.refuse(column, f"Write a plain number, no larger than {MAX_MAGNITUDE:g}.")
        return value


def read_ids(records: Sequence[Record[TableT]]) -> dict[Record[TableT], str]:
    """Read the ids of rows of one table, and add an error for each that is repeated."""
    names = {record: record.text("id") for record in records}
    first: dict[str, Record[TableT]] = {}
    for record, name in names.items():
        if name and first.setdefault(name, record) is not record:
            record.add_error(f'id "{name}" is already used in row {first[name].row}', "Change one.")
        if name.casefold().rstrip(":") in _TOTAL_LABELS:
            record.add_error(f'"{name}" looks like a sum, not a place', "Remove or rename it.")
    return names
