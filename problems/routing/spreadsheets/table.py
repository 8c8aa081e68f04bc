"""A user's table: its rows, and which of its columns has which meaning and unit."""

import copy
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Self

from problems.errors import InputError
from problems.parsing.numbers import decimal_marks, infer_decimal_mark
from problems.parsing.units import LOAD, Unit, any_unit_named, split_unit, unit_named
from problems.routing.spreadsheets.cells import RawTable
from problems.routing.spreadsheets.chosen_columns import MAP_IT, chosen_names
from problems.routing.spreadsheets.columns import Meaning, Vocabulary
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.header import (
    CHOSEN,
    LIKELY,
    MAX_COLUMNS,
    Header,
    Names,
    cells_fit,
    find_header,
    unknown_header,
)
from problems.routing.spreadsheets.options import TableOptions
from problems.routing.spreadsheets.record import DEGREES, Record
from problems.routing.spreadsheets.sheets import note_concealed, shown_first
from problems.routing.spreadsheets.titles import bracket_of, key_of, side_of, unit_in

TableRecord = Record["InputTable"]

_NOT_UNITS = ("", "-", "°", "deg", "degrees")
_TEXT_CONTENTS = ("text", "unique", "pairs", "kinds")


class InputTable:
    """The header and rows of a user's table, with its columns matched to a vocabulary."""

    def __init__(
        self,
        raw_tables: Sequence[RawTable],
        vocabulary: Vocabulary,
        errors: ErrorList,
        *,
        max_rows: int,
        options: TableOptions | None = None,
    ) -> None:
        """Raise `InputError` at once if there is no header, or more than `max_rows` rows."""
        self.options, self.vocabulary, self.errors = options or TableOptions(), vocabulary, errors
        header = self._header_in(shown_first(raw_tables))
        self.raw_table, (self.top, self.titles), _ = header
        self.where, self.sheet = self.raw_table.where, self.raw_table.sheet
        self.records = self._read_records(max_rows)
        self._refuse_extra_cells()
        self.titles = _with_groups(header)
        self._take_row_of_units()
        self.chosen = chosen_names(self.titles, self.options, vocabulary)
        """What the option `columns` calls each column that it names, by the column's index."""
        self.names = [self.chosen.get(index, title) for index, title in enumerate(self.titles)]
        """The titles by which the columns are matched. That of an ignored column is empty."""
        ignored = {key_of(title) for title in self.options.ignore_columns or ()}
        self.ignored = {n for n, title in enumerate(self.titles) if key_of(title) in ignored}
        self.names = ["" if n in self.ignored else name for n, name in enumerate(self.names)]
        self._match_columns()

    def view(
        self,
        names: list[str],
        chosen: Collection[int],
        records: Iterable[TableRecord],
        vocabulary: Vocabulary | None = None,
    ) -> Self:
        """A table of copies of these rows, whose columns are matched by other names."""
        view = copy.copy(self)
        view.titles, view.names = list(self.titles), names
        view.vocabulary = vocabulary or self.vocabulary
        view.chosen = {index: names[index] for index in chosen}
        view.records = [Record(view, record.row, list(record.cells)) for record in records]
        view._match_columns()
        return view

    @property
    def others(self) -> dict[str, int]:
        """The index of each column that nothing reads, by its title."""
        read = set(self.columns.values())
        return {
            title: index for index, title in enumerate(self.titles) if title and index not in read
        }

    def title(self, column: str) -> str:
        return self.titles[self.columns[column]] if column in self.columns else column

    def cells(self, column: str) -> list[str]:
        return self.cells_at(self.columns[column]) if column in self.columns else []

    def cells_at(self, index: int) -> list[str]:
        return [record.at(index) for record in self.records]

    def use(self, column: str, index: int, meaning: Meaning) -> None:
        """Read the column at `index` under this name."""
        self.columns[column], self._meanings[column] = index, meaning
        titles = self.names[index], self.titles[index]
        if unit := unit_in(titles[0], meaning.family) or unit_in(titles[1], meaning.family):
            self.units[column] = unit

    def meaning(self, column: str) -> Meaning:
        return self._meanings[column]

    def add_column(
        self, column: str, title: str, cells: Iterable[str], meaning: Meaning | None = None
    ) -> None:
        """Add cells that are derived from others."""
        width = len(self.titles)
        for record, cell in zip(self.records, cells, strict=True):
            record.cells[width:] = [*[""] * (width - len(record.cells)), cell]
        self.titles, self.names = [*self.titles, title], [*self.names, title]
        self.use(column, width, meaning or self.vocabulary[column])

    def units_in_cells(self, column: str) -> set[Unit | None]:
        """The units that a column's cells name. None stands for any number but 0 that has none."""
        family = self._meanings[column].family or ""
        cells = {(cell, getattr(cell, "suffix", "")): cell for cell in self.cells(column)}
        parts = (split_unit(cell, family) for cell in cells.values() if ":" not in cell)
        return {unit for number, unit in parts if unit or number.strip("0.,")}

    def unknown_unit(self, column: str) -> str:
        """Any text in brackets after a title that is no unit of this column."""
        return "" if column in self.units else bracket_of(self.title(column))

    def add_error(self, what: str, remedy: str) -> None:
        self.errors.add(self.where, self.top, what, remedy)

    def add_note(self, text: str) -> None:
        self.errors.add_note(self.where, text)

    def require(self, *columns: str) -> None:
        for column in columns:
            if column not in self.columns:
                remedy = f"It must name the columns {', '.join(columns)}, in any order."
                if rivals := self.rivals.get(column):
                    remedy = f"Any of {rivals} could be it: {MAP_IT.format(column)}."
                self.add_error(f"the header has no column {column}", remedy)

    def decimal_mark(self, column: str) -> str | None:
        """The decimal mark for ambiguous numbers such as 1,250. None if it cannot be inferred."""
        if column not in self._marks:
            cells, separator = self._numbers_in(column), self.raw_table.separator
            self._marks[column] = self.options.decimal_mark or infer_decimal_mark(
                decimal_marks(cells) or self._marks_in_table, separator, cells
            )
        return self._marks[column]

    def note_concealed(self) -> None:
        """Add notes on the hidden and merged cells among those that are read."""
        read = {index: self.titles[index] for index in self.columns.values()}
        note_concealed(self.raw_table, self.top, read, self.options, self.errors)

    @cached_property
    def _marks_in_table(self) -> set[str]:
        """The decimal marks that the numeric columns use.

        In a file with semicolons, degrees are left out: they are often pasted in with a point.
        """
        excluded = DEGREES * (self.raw_table.separator == ";")
        columns = (c for c in self.columns if self._meanings[c].content not in _TEXT_CONTENTS)
        return decimal_marks(n for c in columns if c not in excluded for n in self._numbers_in(c))

    def _numbers_in(self, column: str) -> list[str]:
        family, cells = self._meanings[column].family, self.cells(column)
        return [split_unit(cell, family)[0] for cell in cells] if family else cells

    def _header_in(self, raw_tables: Sequence[RawTable]) -> Header:
        header = find_header(raw_tables, self.vocabulary, self.options.columns)
        examples = ", ".join(list(self.vocabulary)[:4])
        if not header.known and (unknown := unknown_header(raw_tables)):
            raise InputError(
                f"{unknown.table.where}, row {unknown.row[0]}: the header has none of the known "
                f"names, such as {examples}. Rename its columns, or say what each is with the "
                "option columns."
            )
        if not header.known:
            raise InputError(
                f"{header.table.where}: there is no header. Add a row that names the columns, such "
                f"as {examples}, with commas, semicolons or tabs between them."
            )
        if any(header.row[1][MAX_COLUMNS:]):
            raise InputError(
                f"{header.table.where}: there are over {MAX_COLUMNS} columns. Remove some."
            )
        if header.table.note:
            self.errors.add_note(header.table.where, header.table.note)
        return header

    def _match_columns(self) -> None:
        self.columns: dict[str, int] = {}
        """The index of each column, by its name in the vocabulary."""
        self.units: dict[str, Unit] = {}
        """For a column, the unit of the cells that name none."""
        self.targets: dict[str, Unit] = {}
        """For a column, the unit to which its numbers are converted."""
        self.likely: set[str] = set()
        """The columns whose titles are only likely to have their meanings."""
        self.rivals: dict[str, str] = {}
        """For a column that is not read, the several titles that could each be it."""
        self._meanings: dict[str, Meaning] = {}
        self._marks: dict[str, str | None] = {}
        for column, (certainty, indices) in self._candidates():
            titles = " and ".join(f'"{self.titles[index]}"' for index in indices)
            if certainty == LIKELY and len(indices) > 1:
                self.rivals[column] = titles
                continue
            meaning = self.vocabulary[column]
            if len(indices) > 1 and not (meaning.has_variants and meaning.content == "load"):
                what = f"the header has more than one column {column}: {titles}"
                self.add_error(what, "Rename one, or name it in the option ignore_columns.")
            self.likely.update([column] * (certainty == LIKELY))
            self.use(column, indices[0], meaning)

    def _candidates(self) -> Iterator[tuple[str, tuple[int, list[int]]]]:
        """For each column, the titles that name it most surely. For `id`, earlier names win."""
        names, found = Names(self.vocabulary), defaultdict[str, dict[int, list[int]]](dict)
        for index, name in enumerate(self.names):
            for column, certainty in names.meanings_of(name):
                meaning = self.vocabulary[column]
                if index in self.chosen:
                    found[column].setdefault(CHOSEN, []).append(index)
                    break
                if certainty != LIKELY or cells_fit(meaning, name, self.cells_at(index)):
                    found[column].setdefault(certainty, []).append(index)
        for column in (column for column in self.vocabulary if column in found):
            certainty, indices = min(found[column].items())
            if column == "demand" and certainty != CHOSEN:
                certainty, indices = self._measured_like_capacity(found[column]) or (
                    certainty,
                    indices,
                )
            if column == "id" and certainty != CHOSEN:
                keys = {index: key_of(self.names[index]) for index in indices}
                order = [*self.vocabulary[column].names.split(), *keys.values()]
                first = min(keys.values(), key=order.index)
                indices = [index for index in indices if keys[index] == first]
            yield column, (certainty, indices)

    def _measured_like_capacity(self, found: dict[int, list[int]]) -> tuple[int, list[int]] | None:
        """Of several loads, the only one that can be converted to the option `load_unit`."""
        wanted = unit_named(self.options.load_unit or "", LOAD)
        units = {(c, n): unit_in(self.names[n], LOAD) for c, own in found.items() for n in own}
        fit = [
            key
            for key, unit in units.items()
            if unit and wanted and unit.quantity == wanted.quantity
        ]
        return (fit[0][0], [fit[0][1]]) if len(fit) == 1 else None

    def _read_records(self, max_rows: int) -> list[TableRecord]:
        excess = f"the table has over {max_rows:,} rows. Split it."
        if self.raw_table.least_rows - self.top > max_rows:
            raise InputError(f"{self.where}: {excess}")
        skipped = self.raw_table.view.hidden_rows if self.options.hidden_rows == "skip" else ()
        records: list[TableRecord] = []
        for row, cells in self.raw_table.rows():
            if row > self.top and row not in skipped:
                if len(records) == max_rows:
                    raise InputError(f"{self.where}, row {row}: {excess}")
                records.append(Record(self, row, cells))
        if not records:
            self.add_error("there is nothing under the header", "Add a row.")
            self.errors.raise_any()
        return records

    def _take_row_of_units(self) -> None:
        """A row under the header that holds only units is part of the header."""
        units = [cell.strip("()[]") for cell in self.records[0].cells]
        if self.records[1:] and all(
            any_unit_named(unit) for unit in units if unit not in _NOT_UNITS
        ):
            units += [""] * len(self.titles)
            pairs = zip(self.titles, units, strict=False)
            self.titles = [
                f"{title} ({unit})" if any_unit_named(unit) else title for title, unit in pairs
            ]
            del self.records[0]

    def _refuse_extra_cells(self) -> None:
        """Refuse rows with extra cells, even empty ones: a separator in a cell shifts the rest."""
        width = len(self.titles)
        usual = max(width, min(len(record.cells) for record in self.records))
        for record in self.records if self.raw_table.separator else ():
            if len(record.cells) > usual or any(record.cells[width:]):
                record.add_error(
                    "a cell has no column name above it",
                    "Remove it, or put quotation marks around any cell that holds a separator.",
                )


def _with_groups(header: Header) -> list[str]:
    """The titles. If they repeat under "pickup" and "delivery", each gets its group's word."""
    row, titles = header.row
    above = next((cells for number, cells in header.table.head if number == row - 1), [])
    if len({side_of(cell)[0] for cell in above} - {None}) < 2:
        return titles
    groups = [*above, *[""] * len(titles)]
    for index in range(1, len(groups)):
        groups[index] = groups[index] or groups[index - 1]
    pairs = zip(groups, titles, strict=False)
    return [
        f"{group} {title}" if title and titles.count(title) > 1 else title for group, title in pairs
    ]
