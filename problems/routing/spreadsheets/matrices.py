"""Reading a user's distances or travel times: a matrix with or without ids, or a list of trips."""

import math
import re
import reprlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path

import numpy as np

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
from problems.population import Array
from problems.routing.spreadsheets.cells import RawRow, RawTable
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.table import find_header, infer_decimal_mark, key_of, label_of

ARRAY_SUFFIX = ".npy"

_END_COLUMNS = {"from": ("origin", "source", "from_id"), "to": ("destination", "target", "to_id")}
_VALUE_COLUMNS = {
    "distances": ("distance", "km", "miles"),
    "times": ("time", "duration", "minutes"),
}
_NUMBER_REMEDY = f"Write a number from 0 to {MAX_MAGNITUDE:g}; a very large one closes a road."
_MAX_IDS_LISTED = 10


def read_array(path: Path, labels: Sequence[str], errors: ErrorList) -> Array:
    """Read a matrix in NumPy's .npy format, which has no ids."""
    try:
        stored = np.lib.format.open_memmap(path, "r")
    except Exception:  # A damaged header can make NumPy raise any kind of exception.
        raise InputError(f"{path}: there is no NumPy array here. Check the path.") from None
    size = len(labels)
    if stored.shape != (size, size) or stored.dtype.kind not in "iuf":
        raise InputError(
            f"{path}: the array has the shape {stored.shape} and holds {stored.dtype}. "
            f"Give {size} by {size} numbers, a row and a column for each depot and stop."
        )
    matrix = np.array(stored, np.float64, order="C")
    return _checked(matrix, labels, range(1, size + 1), str(path), errors)


def read_matrix(
    raw_tables: Sequence[RawTable],
    kind: str,
    labels: Sequence[str],
    errors: ErrorList,
    decimal: str | None,
) -> Array:
    """Read a matrix with a row and a column for each of `labels`.

    A file without ids must be in the order of `labels`. `kind` is "distances" or "times".
    """
    raw_table, header, ends = find_header(raw_tables, _END_COLUMNS)
    if ends == len(_END_COLUMNS):
        return _MatrixReader(raw_table, header, kind, labels, errors, decimal).read_trip_list()
    known = set(labels)
    for raw_table in raw_tables:
        for row in raw_table.head:
            cells = _trimmed(row[1])
            if len(cells) == len(labels) and None not in map(parse_number, cells):
                return _MatrixReader(
                    raw_table, row, kind, labels, errors, decimal
                ).read_without_ids()
            if len(known.intersection(map(label_of, cells))) > len(labels) / 2:
                return _MatrixReader(raw_table, row, kind, labels, errors, decimal).read_with_ids()
    raise InputError(
        f"{raw_tables[0].where}: there is no matrix of the {len(labels):,} places here. Put their "
        f'ids, such as "{labels[0]}", in its first row and column; or give {len(labels):,} rows of '
        "as many numbers; or list the trips in columns from, to and distance or time."
    )


class _MatrixReader:
    def __init__(
        self,
        raw_table: RawTable,
        first: RawRow,
        kind: str,
        labels: Sequence[str],
        errors: ErrorList,
        decimal: str | None,
    ) -> None:
        self._raw_table, self._kind, self._labels, self._errors = raw_table, kind, labels, errors
        self._first_row, self._first_cells = first
        self._index_of = {label: index for index, label in enumerate(labels)}
        self._matrix = np.full((len(labels), len(labels)), math.nan)
        self._rows = [0] * len(labels)
        sample = [
            c for row, cells in raw_table.head if row >= self._first_row for c in cells[:1000]
        ]
        sample = [cell for cell in sample if cell not in self._index_of]
        measured = [cell for cell in sample if cell != "0"]
        self._decimal_mark = decimal or infer_decimal_mark(
            decimal_marks(sample), raw_table.separator, measured
        )
        if not decimal and raw_table.separator != "," and not re.search("[.,]", "".join(measured)):
            self._decimal_mark = None  # Whole numbers do not show which mark later rows use.

    def read_without_ids(self) -> Array:
        rows = chain([(self._first_row, self._first_cells)], self._later_rows())
        for index, (row, cells) in enumerate(rows):
            if index == len(self._labels) or len(_trimmed(cells)) > len(self._labels):
                self._add_error(row, f"there is more here than {len(self._labels):,} places need")
                break
            self._fill_row(index, row, cells, range(len(self._labels)))
        return self._finished()

    def read_with_ids(self) -> Array:
        header = list(map(label_of, _trimmed(self._first_cells)))
        columns = {label: index for index, label in enumerate(header) if label in self._index_of}
        if len(columns) < sum(label in self._index_of for label in header):
            self._add_error(self._first_row, "an id stands over two columns", "Remove one.")
        if missing := [label for label in self._labels if label not in columns]:
            self._add_error(self._first_row, f"there is no column for {_format_ids(missing)}")
            self._errors.raise_any()
        indices = [columns[label] for label in self._labels]
        # Rows without ids are in the order of the columns.
        unnamed = iter(header) if header[0] in columns else None
        for row, cells in self._later_rows():
            label = (
                next(unnamed, "")
                if unnamed
                else label_of(next(filter(None, cells[: min(indices)]), ""))
            )
            if len(_trimmed(cells)) > len(header) or not label:
                self._add_error(row, "this row does not fit the header")
            elif (index := self._index_of.get(label)) is not None:
                if self._rows[index]:
                    what = f'"{label}" is also in row {self._rows[index]}'
                    self._add_error(row, what, "Remove one.")
                self._fill_row(index, row, cells, indices)
        return self._finished()

    def read_trip_list(self) -> Array:
        keys = list(map(key_of, self._first_cells))
        names = (
            *((end, *others) for end, others in _END_COLUMNS.items()),
            _VALUE_COLUMNS[self._kind],
        )
        found = [next((keys.index(name) for name in each if name in keys), -1) for each in names]
        if found[-1] < 0:
            what = f"the header has no column {_VALUE_COLUMNS[self._kind][0]}"
            self._add_error(self._first_row, what, "Add it.")
            self._errors.raise_any()
        listed = np.eye(len(self._labels), dtype=bool)
        for row, cells in self._later_rows():
            origin, target, cell = (cells[p] if p < len(cells) else "" for p in found)
            one, other = (self._index_of.get(label_of(end)) for end in (origin, target))
            if len(_trimmed(cells)) > len(keys):
                self._add_error(row, "this row does not fit the header")
            if one is None or other is None or one == other:
                continue
            trip = f'the trip from "{origin}" to "{target}"'
            if listed[one, other]:
                self._add_error(row, f"{trip} is listed a second time", "Remove one.")
            listed[one, other], self._matrix[one, other] = True, self._number(row, cell)
            if not 0 <= self._matrix[one, other] <= MAX_MAGNITUDE:
                self._add_error(
                    row, f"{trip} is {reprlib.repr(str(cell)) if cell else 'empty'}", _NUMBER_REMEDY
                )
        if not listed.all():
            origin, target = (
                self._labels[end] for end in divmod(int(listed.argmin()), len(listed))
            )
            what = f'trips are missing: {(~listed).sum():,}, such as from "{origin}" to "{target}"'
            self._add_error(0, what, "List every trip, in both directions.")
        np.fill_diagonal(self._matrix, 0)
        return self._matrix

    def _later_rows(self) -> Iterator[RawRow]:
        return (row for row in self._raw_table.rows() if row[0] > self._first_row)

    def _fill_row(self, index: int, row: int, cells: list[str], columns: Sequence[int]) -> None:
        self._rows[index] = row
        values = [cells[column] if column < len(cells) else "" for column in columns]
        values[index], joined = "0", " ".join(values)
        if all(mark == self._decimal_mark or mark not in joined for mark in (POINT, COMMA)):
            with suppress(ValueError):
                self._matrix[index] = np.array(
                    [c.replace(COMMA, POINT) for c in values], np.float64
                )
                return
        self._matrix[index] = [self._number(row, cell) for cell in values]

    def _number(self, row: int, cell: str) -> float:
        if is_ambiguous(cell) and not self._decimal_mark:
            remedy = "Set the option decimal to point or comma."
            self._add_error(row, "a mark may part thousands or decimals", remedy)
        if self._kind == "times" and (clock := parse_clock(cell)) and clock.day is None:
            return clock.minutes
        value = parse_number(cell, self._decimal_mark or POINT)
        return math.nan if value is None else value

    def _finished(self) -> Array:
        if missing := [
            label for label, row in zip(self._labels, self._rows, strict=True) if not row
        ]:
            self._add_error(0, f"there is no row for {_format_ids(missing)}")
        return _checked(self._matrix, self._labels, self._rows, self._raw_table.where, self._errors)

    def _add_error(
        self, row: int, what: str, remedy: str = "Give a row and a column for each depot and stop."
    ) -> None:
        self._errors.add(self._raw_table.where, row, what, remedy)


def _checked(
    matrix: Array, labels: Sequence[str], rows: Sequence[int], where: str, errors: ErrorList
) -> Array:
    """Set the diagonal to 0, and add an error for each row that has an invalid number."""
    np.fill_diagonal(matrix, 0)
    for label, row, values in zip(labels, rows, matrix, strict=True):
        if row and len(bad := np.flatnonzero(~((values >= 0) & (values <= MAX_MAGNITUDE)))):
            targets = _format_ids([labels[index] for index in bad.tolist()])
            what = f'there is no valid number from "{label}" to {targets}'
            errors.add(where, row, what, _NUMBER_REMEDY)
    return matrix


def _trimmed(cells: list[str]) -> list[str]:
    """The cells without the empty ones at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _format_ids(labels: Sequence[str]) -> str:
    more = f" and {len(labels) - _MAX_IDS_LISTED:,} more" if len(labels) > _MAX_IDS_LISTED else ""
    return ", ".join(f'"{label}"' for label in labels[:_MAX_IDS_LISTED]) + more
