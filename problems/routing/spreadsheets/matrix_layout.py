"""Where a square of numbers starts in a file, and which of its sides have ids."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from problems.parsing.numbers import parse_number
from problems.parsing.times import parse_duration
from problems.parsing.units import LENGTH, TIME, split_unit
from problems.routing.spreadsheets.cells import RawRow, RawTable
from problems.routing.spreadsheets.ids import match_ids
from problems.routing.spreadsheets.titles import label_of

CLOSED_WORDS = ("closed", "x", "inf", "+inf", "infinity", "∞", "unreachable", "no route")
BLANKS = ("", "-", "\u2013", "\u2014")


class Layout(NamedTuple):
    table: RawTable
    top: int
    """The first row with numbers."""
    columns: Sequence[str]
    """The id of each cell in a row, as the file spells it. It is empty for a cell with an id."""
    rows: Sequence[str] | None
    """The id of each row. None if each row has its own, before its numbers."""
    header: int = 0
    """The row with the columns' ids, if there is one."""


class _Outline(NamedTuple):
    row: int
    first: str
    start: int
    end: int
    """The row's cells are empty before `start`, and from `end`."""


class _Block:
    """The rows from some row to the end of the file."""

    def __init__(self, rows: list[_Outline]) -> None:
        self.rows, self.margin = rows, min(each.start for each in rows)
        self.width = max(each.end for each in rows) - self.margin
        self.is_lower = rows[0].end == self.margin + 1


def find_layout(raw_tables: Sequence[RawTable], labels: Sequence[str]) -> Layout | None:
    """A square without ids is in the order of `labels`."""
    finders = (_Finder(raw_table, labels) for raw_table in raw_tables)
    layouts = (finder.layout_from(row) for finder in finders for row in finder.table.head)
    return next(filter(None, layouts), None)


def trimmed(cells: list[str]) -> list[str]:
    """The cells without the empty ones at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


class _Finder:
    """Ids may be numbers too. Then the shape of the block of cells tells the layouts apart."""

    def __init__(self, table: RawTable, labels: Sequence[str]) -> None:
        self.table, self._labels = table, labels

    def layout_from(self, first_row: RawRow) -> Layout | None:
        """The layout, if the matrix or its header starts in this row."""
        row, cells = first_row[0], list(map(label_of, trimmed(first_row[1])))
        first, count = next(filter(None, cells)), len(self._labels)
        named = len(match_ids(self._labels, cells))
        may_be_header = named > count / 2
        if all(map(_is_entry, cells[cells.index(first) + 1 :])) and (
            may_be_header or _is_entry(first) or self._has_label_below(row)
        ):
            block = _Block([each for each in self._outlines if each.row >= row])
            labelled = self._with_row_ids(block, names_all=named == count)
            plain = None if named == count < len(block.rows) else self._without_ids(block)
            if labelled or plain:
                return (labelled or plain) if len(block.rows) >= count else (plain or labelled)
        return self._with_header(row, cells) if may_be_header else None

    def _with_row_ids(self, block: _Block, names_all: bool) -> Layout | None:
        """Ids in the first column only. `names_all` says that the first row has every id."""
        firsts = [each.first for each in block.rows]
        matches = match_ids(self._labels, firsts)
        has_ids = len(matches) > len(self._labels) / 2 and len(set(firsts)) == len(firsts)
        is_aligned = all(each.start == block.margin for each in block.rows)
        lacks_diagonal = block.is_lower and firsts[0] in matches and not names_all
        if has_ids and is_aligned and block.width == len(firsts) + (not lacks_diagonal):
            columns = [*[""] * (block.margin + 1), *firsts]
            return Layout(self.table, block.rows[0].row, columns, None)
        return None

    def _without_ids(self, block: _Block) -> Layout | None:
        """A triangle without its diagonal has one row and one column fewer."""
        count, height, first = len(self._labels), len(block.rows), block.rows[0]
        margin, rows = block.margin, self._labels
        if block.width == height == count - 1 and block.is_lower and count > 2:
            rows = rows[1:]
        elif block.width == height == count - 1 and block.rows[-1].start == margin + height - 1:
            margin -= 1
        elif block.width != count or not (
            first.start == margin and (first.end - margin == count or height == count)
        ):
            return None
        if margin < 0 or not _is_entry(first.first):
            return None
        return Layout(self.table, first.row, [*[""] * margin, *self._labels], rows)

    def _with_header(self, row: int, cells: list[str]) -> Layout:
        following = [trimmed(each) for number, each in self.table.head if number > row]
        start = next(index for index, cell in enumerate(cells) if cell)
        if any(len(each) == len(cells) + 1 for each in following) and match_ids(
            self._labels, cells[:1]
        ):
            cells = ["", *cells]  # R writes no corner.
        elif match_ids(self._labels, cells[start : start + 1]) and not any(
            any(each[:start]) for each in following
        ):
            return Layout(self.table, row + 1, cells, cells[start:], row)
        return Layout(self.table, row + 1, cells, None, row)

    def _has_label_below(self, row: int) -> bool:
        firsts = (label_of(next(filter(None, c))) for n, c in self.table.head if n >= row)
        return bool(match_ids(self._labels, firsts))

    @cached_property
    def _outlines(self) -> list[_Outline]:
        return list(self._outline_rows())

    def _outline_rows(self) -> Iterator[_Outline]:
        for row, cells in self.table.rows():
            start = next(index for index, cell in enumerate(cells) if cell)
            yield _Outline(row, label_of(cells[start]), start, len(trimmed(cells)))


def _is_entry(cell: str) -> bool:
    if cell.casefold() in (*BLANKS, *CLOSED_WORDS, "nan") or parse_duration(cell) is not None:
        return True
    return any(parse_number(split_unit(cell, family)[0]) is not None for family in (LENGTH, TIME))
