"""Splitting a file into cells: a CSV file by each possible separator, a workbook by sheet."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

from problems.errors import InputError
from problems.parsing.decoding import decode, read_bytes
from problems.routing.spreadsheets.sheet_view import SheetView

RawRow = tuple[int, list[str]]
"""A row's number, counted from 1 as in a spreadsheet, and its cells."""

MAX_TABLE_BYTES = 64 * 2**20
SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".numbers")

_SEPARATORS = ";\t,|"
_HEAD_ROWS = 50
_PLAIN_VIEW = SheetView()
_ZIP, _OLD_EXCEL = b"PK\3\4", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class RawTable:
    """One way to read a file as rows of text. Its header has not been found yet."""

    where: str
    """The file, and any sheet, as messages name them."""
    cells: Callable[[], Iterator[list[str]]]
    separator: str | None = None
    sheet: str | None = None
    note: str | None = None
    """A note for the user on how the file was decoded."""
    least_rows: int = 0
    """A lower bound on the rows that are not blank, known without reading them."""
    view: SheetView = _PLAIN_VIEW

    def rows(self) -> Iterator[RawRow]:
        """The rows that are not blank."""
        return ((number, cells) for number, cells in enumerate(self.cells(), 1) if any(cells))

    @cached_property
    def head(self) -> list[RawRow]:
        """The first rows, in which to look for a header.

        They end at a row that is not valid CSV.
        """
        rows: list[RawRow] = []
        with suppress(_NotCsv):
            rows.extend(islice(self.rows(), _HEAD_ROWS))
        return rows


class _NotCsv(InputError):
    pass


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_cells(
    path: Path, encoding: str | None = None, max_bytes: int = MAX_TABLE_BYTES
) -> list[RawTable]:
    """A table for each sheet of a workbook, or for each possible separator of a text file."""
    if is_workbook(data := read_bytes(path, max_bytes)):
        from problems.routing.spreadsheets.workbooks import sheets_of  # openpyxl is slow to import.

        sheets = sheets_of(path, data)
        return [
            RawTable(
                f'{path}, sheet "{name}"' if len(sheets) > 1 else str(path),
                cells,
                sheet=name,
                least_rows=least_rows,
                view=view,
            )
            for name, (cells, least_rows, view) in sheets.items()
        ]
    text, guess = decode(path, data, encoding)
    note = None
    if guess and (word := re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)):
        note = (
            f'this is not Unicode, and is read as {guess}, with words such as "{word[0]}". '
            "If that is wrong, set the option encoding, or save the file in UTF-8."
        )
    return split_text(path, text, note)


def split_text(path: Path, text: str, note: str | None = None) -> list[RawTable]:
    return [
        RawTable(str(path), partial(_split, path, text, separator), separator, note=note)
        for separator in _SEPARATORS
    ]


def _split(path: Path, text: str, separator: str) -> Iterator[list[str]]:
    lines = (match[0] for match in re.finditer(r".*\n|.+", text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    row = 0
    try:
        for row, cells in enumerate(reader, start=1):  # noqa: B007
            yield [cell.strip() for cell in cells]
    except csv.Error as error:
        raise _NotCsv(
            f"{path}, row {row + 1}: this is not CSV ({error}). "
            "Check its quotation marks, or save it again."
        ) from None
