"""Which sheets of a workbook are read, and notes on what a sheet does not show plainly."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from problems.parsing.units import any_unit_named
from problems.routing.spreadsheets.cells import SUFFIXES, RawTable
from problems.routing.spreadsheets.errors import ErrorList, format_rows
from problems.routing.spreadsheets.options import TableOptions
from problems.routing.spreadsheets.titles import key_of

RESERVED_SHEETS = ("stops", "depots", "distances", "times")


def shown_first(raw_tables: Sequence[RawTable]) -> Sequence[RawTable]:
    """The visible sheets that are not empty. Only if there are none, the hidden ones."""
    if not any(each.view.is_hidden for each in raw_tables):
        return raw_tables
    return [each for each in raw_tables if not each.view.is_hidden and each.head] or raw_tables


def sheet_named(raw_tables: Sequence[RawTable], name: str) -> list[RawTable]:
    named = [each for each in raw_tables if _purpose(each) == name]
    return sorted(named, key=lambda each: each.view.is_hidden)[:1]


def other_sheets(raw_tables: Sequence[RawTable]) -> list[RawTable]:
    return [each for each in raw_tables if _purpose(each) not in RESERVED_SHEETS]


def sheet_titled(raw_tables: Sequence[RawTable], title: str) -> list[RawTable]:
    """The sheet that a user has named."""
    return [each for each in raw_tables if (each.sheet or "").casefold() == title.casefold()]


def is_sheet_title(written: Path, folder: Path) -> bool:
    """Whether text that may name a file or a sheet can only be meant as a sheet."""
    is_bare = len(written.parts) == 1 and written.suffix.lower() not in (*SUFFIXES, ".txt", ".npy")
    return is_bare and not os.path.isfile(folder / written)  # noqa: PTH113, as it never raises.


def _purpose(table: RawTable) -> str:
    """A sheet such as "Distance matrix" or "times_s" holds that matrix."""
    key = key_of(table.sheet or "")
    match = re.fullmatch("(?:travel_)?(distance|time)(?:s|s?_matrix)(?:_(.+))?", key)
    return f"{match[1]}s" if match and (not match[2] or any_unit_named(match[2])) else key


def note_concealed(
    table: RawTable, top: int, read: Mapping[int, str], options: TableOptions, errors: ErrorList
) -> None:
    """`top` is the header's row, and `read` has the title of each column that is read."""
    view, notes = table.view, []
    if view.is_hidden:
        notes.append("this sheet is hidden, but it is read, since no visible one has its data.")
    hidden = view.hidden_rows and [n for n, _ in table.rows() if n > top and n in view.hidden_rows]
    if hidden and options.hidden_rows == "skip":
        notes.append(f"hidden or filtered out, and left out of the plan: {format_rows(hidden)}.")
    elif hidden and not options.hidden_rows:
        notes.append(
            f"hidden or filtered out, but planned like the others: {format_rows(hidden)}. "
            "To leave hidden rows out, set the option hidden_rows to skip."
        )
    if titles := [f'"{title}"' for index, title in read.items() if index in view.hidden_columns]:
        notes.append(f"these columns are hidden, but they are read: {', '.join(titles)}.")
    merged = [each for each in view.merged if each.top > top]
    if rows := [each.top for each in merged if each.bottom > each.top and each.left in read]:
        notes.append(f"a merged cell holds for each of its rows, from {format_rows(rows)}.")
    if rows := [m.top for m in merged if any(m.left < index <= m.right for index in read)]:
        notes.append(
            f"a cell merged across columns counts for the first only, in {format_rows(rows)}. "
            "If it holds for the others too, unmerge it and fill them in."
        )
    for note in notes:
        errors.add_note(table.where, note)
