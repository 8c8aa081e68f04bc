"""Finding a table's header in a file, and reading its cells while collecting every error."""

import math
import re
import reprlib
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from problems.errors import InputError
from problems.parsing.line_reader import MAX_MAGNITUDE
from problems.parsing.numbers import (
    COMMA,
    POINT,
    decimal_marks,
    is_ambiguous,
    parse_clock,
    parse_number,
)
from problems.routing.spreadsheets.cells import RawRow, RawTable
from problems.routing.spreadsheets.errors import ErrorList

Vocabulary = Mapping[str, Sequence[str]]
"""Each column that a reader knows, and its other names."""

MAX_COLUMNS = 500
DEGREES = ("latitude", "longitude")

_TEXT_COLUMNS = ("id", "kind", "request", "matrix_id", "route", "depot", "instance", "file")
_TOTAL_LABELS = ("total", "totals", "sum", "subtotal", "grand total")
_UNIT = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")
_OTHER_TIME_UNITS = ("h", "hr", "hrs", "hours", "s", "sec", "secs", "seconds")
_MAX_ID_LENGTH = 200


def label_of(cell: str) -> str:
    """Normalise spaces, and join each accent to its letter, since macOS stores them apart."""
    return unicodedata.normalize("NFC", " ".join(cell.split()))


def key_of(title: str) -> str:
    """Normalise a column's title. For example, `Service time (min)` becomes `service_time`."""
    plain = unicodedata.normalize("NFKC", title[-_MAX_ID_LENGTH:])
    return "_".join(re.findall(r"[^\W_]+", _UNIT.sub("", plain).casefold()))


def find_header(
    raw_tables: Sequence[RawTable], vocabulary: Vocabulary
) -> tuple[RawTable, RawRow, int]:
    """The first row that names the most columns, and how many that is."""
    names = {name: column for column, others in vocabulary.items() for name in (column, *others)}
    found = (
        (raw_table, row, len({names.get(key_of(cell)) for cell in row[1][:MAX_COLUMNS]} - {None}))
        for raw_table in raw_tables
        for row in raw_table.head
    )
    return max(found, key=lambda each: each[2], default=(raw_tables[0], (1, []), 0))


class InputTable:
    """The header and rows of a user's table, with its columns matched to a vocabulary."""

    def __init__(
        self,
        raw_tables: Sequence[RawTable],
        vocabulary: Vocabulary,
        errors: ErrorList,
        *,
        max_rows: int,
        decimal: str | None = None,
        ignored: Collection[str] = (),
    ) -> None:
        """Raise `InputError` at once if there are more than `max_rows` rows.

        `decimal` is the decimal mark, if the user has set one.
        """
        raw_table, (self.top, self.titles), known = find_header(raw_tables, vocabulary)
        self.where, self.sheet, self.errors = raw_table.where, raw_table.sheet, errors
        self._separator, self._decimal = raw_table.separator, decimal
        self._marks: dict[str, str | None] = {}
        if not known:
            raise InputError(
                f"{self.where}: there is no header. Add a row that names the columns, such as "
                f"{', '.join(list(vocabulary)[:4])}, with commas, semicolons or tabs between them."
            )
        if len(self.titles) > MAX_COLUMNS and any(self.titles[MAX_COLUMNS:]):
            raise InputError(f"{self.where}: there are over {MAX_COLUMNS} columns. Remove some.")
        if raw_table.note:
            errors.add_note(self.where, raw_table.note)
        self.ignored = {key_of(title) for title in ignored}
        self.columns = dict(self._find_columns(vocabulary))
        """The index of each column, by its name in the vocabulary."""
        self.records = self._read_records(raw_table, max_rows)
        self._refuse_extra_cells()

    @property
    def others(self) -> dict[str, int]:
        """The index of each column that nothing reads, by its title."""
        read = set(self.columns.values())
        return {
            title: index for index, title in enumerate(self.titles) if title and index not in read
        }

    def title(self, column: str) -> str:
        return self.titles[self.columns[column]] if column in self.columns else column

    def add_error(self, what: str, remedy: str) -> None:
        self.errors.add(self.where, self.top, what, remedy)

    def require(self, *columns: str) -> None:
        for column in columns:
            if column not in self.columns:
                needed = f"It must name the columns {', '.join(columns)}, in any order."
                self.add_error(f"the header has no column {column}", needed)

    def decimal_mark(self, column: str) -> str | None:
        """The decimal mark for ambiguous numbers such as 1,250. None if it cannot be inferred."""
        if column not in self._marks:
            cells = [record.cell(column) for record in self.records]
            shown = decimal_marks(cells) or self._marks_in_table
            self._marks[column] = self._decimal or infer_decimal_mark(shown, self._separator, cells)
        return self._marks[column]

    @cached_property
    def _marks_in_table(self) -> set[str]:
        """The decimal marks that the numeric columns use.

        In a file with semicolons, degrees are left out: they are often pasted in with a point.
        """
        excluded = _TEXT_COLUMNS + DEGREES * (self._separator == ";")
        columns = [column for column in self.columns if column not in excluded]
        return decimal_marks(record.cell(c) for record in self.records for c in columns)

    def _find_columns(self, vocabulary: Vocabulary) -> Iterator[tuple[str, int]]:
        """A column's own name has priority over its other names. For `id`, so do earlier names."""
        keys = [key if key not in self.ignored else "" for key in map(key_of, self.titles)]
        for column, others in vocabulary.items():
            present = [name for name in (column, *others) if name in keys]
            wanted = present[:1] if column in present or column == "id" else present
            indices = [index for index, key in enumerate(keys) if key in wanted]
            if len(indices) > 1:
                titles = " and ".join(f'"{self.titles[index]}"' for index in indices)
                what = f"the header has more than one column {column}: {titles}"
                self.add_error(what, "Rename one, or name it in the option ignore_columns.")
            if indices:
                yield column, indices[0]

    def _read_records(self, raw_table: RawTable, max_rows: int) -> list["TableRecord"]:
        excess = f"the table has over {max_rows:,} rows. Split it."
        if raw_table.least_rows - self.top > max_rows:
            raise InputError(f"{self.where}: {excess}")
        records: list[TableRecord] = []
        for row, cells in raw_table.rows():
            if row > self.top:
                if len(records) == max_rows:
                    raise InputError(f"{self.where}, row {row}: {excess}")
                records.append(TableRecord(self, row, cells))
        if not records:
            self.add_error("there is nothing under the header", "Add a row.")
            self.errors.raise_any()
        return records

    def _refuse_extra_cells(self) -> None:
        """Refuse rows with extra cells, even empty ones: a separator in a cell shifts the rest."""
        width = len(self.titles)
        usual = max(width, min(len(record.cells) for record in self.records))
        for record in self.records if self._separator else ():
            if any(record.cells[width:]) or len(record.cells) > usual:
                record.add_error(
                    "a cell has no column name above it",
                    "Remove it, or put quotation marks around any cell that holds a separator.",
                )


def infer_decimal_mark(shown: set[str], separator: str | None, cells: Sequence[str]) -> str | None:
    """Infer the decimal mark of `cells`, or return None if it is in doubt.

    `shown` has the marks that unambiguous numbers use. If there are none, the separator decides:
    for example, files with semicolons usually have decimal commas.
    """
    if shown:
        return min(shown) if len(shown) == 1 else None
    used = {mark for cell in cells if is_ambiguous(cell) for mark in (POINT, COMMA) if mark in cell}
    if used == {COMMA}:
        return COMMA if separator == ";" else None
    if used == {POINT} and separator != ";":
        return POINT if separator == "," or not any(map(str.isdigit, cells)) else None
    return None if used else POINT


@dataclass(frozen=True, eq=False)
class TableRecord:
    """A row under the header. Reading an invalid cell adds an error, and gives NaN or ""."""

    table: InputTable = field(repr=False)
    row: int
    cells: list[str]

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
        return self.at(self.table.columns[column]) if column in self.table.columns else ""

    def text(self, column: str) -> str:
        if not (text := label_of(self.cell(column))):
            self.refuse(column, "Fill it in, or remove the row.")
        elif len(text) > _MAX_ID_LENGTH or re.search("[\0-\x1f\x7f-\x9f\ufffe\uffff]", text):
            self.refuse(column, f"Write up to {_MAX_ID_LENGTH} characters, and no control codes.")
            return ""
        return text

    def number(self, column: str) -> float:
        if not (cell := self.cell(column)):
            return self.refuse(column, "Fill it in, or remove the row.")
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

    def amount(self, column: str) -> float:
        value = self.number(column)
        return self.refuse(column, "Make it 0 or more.") if value < 0 else value

    def count(self, column: str) -> float:
        value = self.number(column)
        if value < 0 or value % 1 > 0:
            return self.refuse(column, "Write a whole number, 0 or more.")
        return value

    def duration(self, column: str) -> float:
        """A number, or hours and minutes such as 0:15."""
        if (clock := parse_clock(self.cell(column))) and clock.day is None:
            return clock.minutes
        unit = _UNIT.search(title := self.table.title(column))
        if unit and unit[1].casefold() in _OTHER_TIME_UNITS:
            self.table.add_error(
                f'the column "{title}" is not in minutes', "Convert it to minutes."
            )
        return self.amount(column)


def read_ids(records: Sequence[TableRecord]) -> dict[TableRecord, str]:
    """Read the ids of rows of one table, and add an error for each that is repeated."""
    names = {record: record.text("id") for record in records}
    first: dict[str, int] = {}
    for record, name in names.items():
        if name and first.setdefault(name, record.row) != record.row:
            record.add_error(f'id "{name}" is already used in row {first[name]}', "Change one.")
        if name.casefold().rstrip(":") in _TOTAL_LABELS:
            record.add_error(f'"{name}" looks like a sum, not a place', "Remove or rename it.")
    return names
