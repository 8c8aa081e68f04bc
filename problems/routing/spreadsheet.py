"""Tables in CSV, as spreadsheets save them."""

import csv
import io
import reprlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from problems.errors import InputError
from problems.routing.lines import MAX_MAGNITUDE, NUMBER
from problems.text import read_text

_SEPARATORS = ",;\t"


@dataclass(frozen=True)
class Record:
    """A row under the header, with its cells by the names of their columns."""

    path: Path
    row: int
    cells: dict[str, str]
    decimal_comma: bool

    def fault(self, message: str) -> InputError:
        return _fault(self.path, self.row, message)

    def text(self, column: str) -> str:
        if not (cell := self.cells.get(column)):
            raise self.fault(f"{column} is empty. Fill it in, or remove the row.")
        return cell

    def number(self, column: str) -> float:
        cell = self.text(column)
        plain = cell.replace(",", ".") if self.decimal_comma else cell
        if not NUMBER.fullmatch(plain) or abs(float(plain)) > MAX_MAGNITUDE:
            raise self.fault(
                f"{column} is {reprlib.repr(cell)}. "
                f"Write a plain number, no larger than {MAX_MAGNITUDE:g}."
            )
        return float(plain)

    def count(self, column: str) -> int:
        value = self.number(column)
        if value < 0 or not value.is_integer():
            raise self.fault(f"{column} is {self.text(column)}. Write a whole number, 0 or more.")
        return int(value)


def read_records(path: Path, columns: Sequence[str], most: int) -> tuple[list[Record], list[str]]:
    """From 1 to `most` records of a table that has `columns`, and notes on what else it has."""
    rows, separator = _open(path)
    top, cells = next(rows, (1, []))
    header = [cell.lower() for cell in cells]
    for column in columns:
        if (times := header.count(column)) != 1:
            raise _fault(
                path,
                top,
                f"the header has {'more than one' if times else 'no'} column {column}. "
                f"The first row must name the columns {', '.join(columns)}, in any order.",
            )
    records: list[Record] = []
    for row, cells in rows:
        if any(cell for place, cell in enumerate(cells) if not any(header[place : place + 1])):
            message = "a cell has no column name above it. Remove it, or look for a stray comma."
            raise _fault(path, row, message)
        if len(records) == most:
            raise _fault(path, row, f"the table has over {most:,} rows. Shorten it.")
        records.append(Record(path, row, dict(zip(header, cells, strict=False)), separator != ","))
    if not records:
        raise _fault(path, top, "there is nothing under the header. Add a row.")
    others = [name for name in header if name and name not in columns]
    return records, [f'{path}: the column "{name}" is ignored.' for name in others]


def header_of(path: Path) -> list[str]:
    """The names of a table's columns, in lower case."""
    _, cells = next(_open(path)[0], (1, []))
    return [cell.lower() for cell in cells]


def _open(path: Path) -> tuple[Iterator[tuple[int, list[str]]], str]:
    text = read_text(path, legacy="cp1252")
    separator = max(_SEPARATORS, key=text.lstrip().partition("\n")[0].count)
    return _rows(path, text, separator), separator


def _rows(path: Path, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            if any(stripped := [cell.strip() for cell in cells]):
                yield reader.line_num, stripped
    except csv.Error as error:
        message = f"this is not CSV ({error}). Check its quotation marks, or save it again."
        raise _fault(path, reader.line_num, message) from None


def _fault(path: Path, row: int, message: str) -> InputError:
    return InputError(f"{path}, row {row}: {message}")
