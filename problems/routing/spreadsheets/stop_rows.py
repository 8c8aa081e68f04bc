"""Finding the rows of the stops and of the depots, in a file or a workbook."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from problems.errors import InputError, unknown
from problems.parsing.decoding import MAX_BYTES
from problems.routing.limits import MAX_DEPOTS
from problems.routing.spreadsheets.cells import RawTable, read_cells
from problems.routing.spreadsheets.chosen_columns import wrong_choices
from problems.routing.spreadsheets.columns import COLUMNS, DEPOT_KINDS, Schema
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.header import find_header
from problems.routing.spreadsheets.options import TableOptions
from problems.routing.spreadsheets.paired_rows import has_paired_rows, split_rows
from problems.routing.spreadsheets.sheets import (
    is_sheet_title,
    other_sheets,
    sheet_named,
    sheet_titled,
)
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.spreadsheets.titles import key_of

_MAX_TYPES = 5_000


class StopRows:
    def __init__(
        self,
        path: Path,
        options: TableOptions,
        errors: ErrorList,
        has_requests: bool,
        max_stops: int,
        schema: Schema,
    ) -> None:
        self._path, self._options, self._errors = path, options, errors
        self._schema, self._vocabulary = schema, dict(schema.columns)
        if not has_requests:
            self._vocabulary["request"] = COLUMNS["request"]._replace(likely="")
        self.named_files: dict[Path, None] = {}
        self._named_sheets: set[str | None] = set()
        self._sheets = read_cells(path, options.encoding)
        self._fleet_sheets = self._take_fleet_sheets() if schema.fleet else []
        self.fleet = self._read_fleet() if self._fleet_sheets else None
        self._written = [first := self._read(self._stop_sheets(), max_stops + MAX_DEPOTS)]
        is_paired = has_requests and has_paired_rows(first, schema.mixes_requests)
        self.tables = split_rows(first, schema.mixes_requests) if is_paired else [first]
        """The first one has stops."""
        self.records = sorted(
            (r for table in self.tables for r in table.records), key=lambda r: r.row
        )
        """All rows, in the order that a matrix without ids must have."""
        found = {r: kind for table in self.tables for r, kind in _read_kinds(table, schema)}
        self.kinds = {
            record: found[record] for record in self.records if found[record] not in DEPOT_KINDS
        }
        """The kind of each row that is not a depot."""
        self.depots = [record for record in self.records if record not in self.kinds]
        sheets = self.file_or_sheet("depots")
        if sheets and not (self.depots and sheets[0].view.is_hidden and not options.depots):
            if self.depots:
                first.add_note("the table of depots replaces its depots.")
            self._written.append(table := self._read(sheets, MAX_DEPOTS))
            self.tables.append(table)
            self.depots, self.records = table.records, [*table.records, *self.kinds]
        self._check_named_columns()

    def file_or_sheet(self, name: str) -> list[RawTable]:
        """The file that the option of this name gives, or else the workbook's sheet."""
        if (path := getattr(self._options, name)) is None:
            return sheet_named(self._sheets, name)
        sheets = read_cells(path, self._options.encoding, MAX_BYTES)
        named = sheet_named(sheets, name)
        return named if named and not named[0].view.is_hidden else sheets

    def has_file_or_sheet(self, name: str) -> bool:
        return bool(getattr(self._options, name) or sheet_named(self._sheets, name))

    def named_in_fleet(self, text: str) -> Path | list[RawTable] | None:
        """The sheet or the file that a cell of the fleet names. None if there is neither."""
        if sheets := sheet_titled([*self._fleet_sheets, *self._sheets], text)[:1]:
            self._named_sheets.add(sheets[0].sheet)
            return sheets
        fleet: Path = getattr(self._options, "fleet", None) or self._path
        paths = (folder / text for folder in (fleet.parent, self._path.parent, Path()))
        if found := next(filter(os.path.isfile, paths), None):
            self.named_files[found] = None
        return found

    def note_unread_sheets(self) -> None:
        read = {table.sheet for table in self.tables} | self._named_sheets
        sheets = [*other_sheets(self._sheets), *sheet_named(self._sheets, "stops")]
        sheets += sheet_named(self._sheets, "depots") * (not self._options.depots)
        names = (
            f'"{s.sheet}"' + " (hidden)" * s.view.is_hidden
            for s in sheets
            if s.sheet not in read and s.head
        )
        if listed := ", ".join(names):
            self._errors.add_note(str(self._path), f"these sheets are not read: {listed}.")

    def _take_fleet_sheets(self) -> list[RawTable]:
        """The fleet's sheet comes first. It is then no candidate for the stops."""
        path: Path | None = getattr(self._options, "fleet", None)
        if path and not is_sheet_title(path, Path()):
            sheets = read_cells(path, self._options.encoding)
            return [*_fleet_sheet(sheets), *sheets]
        found = sheet_titled(self._sheets, str(path)) if path else _fleet_sheet(self._sheets)
        if path and not found:
            names = [each.sheet for each in self._sheets if each.sheet]
            hint = unknown("sheet", str(path), names) if names else "Check the path."
            what = f'the option fleet is "{path}", which is neither a file nor a sheet'
            raise InputError(f"{self._path}: {what}. {hint}", key=("options", "fleet"))
        if not path and found and (len(self._sheets) == 1 or not found[0].head):
            return []
        self._sheets = [each for each in self._sheets if each not in found] or self._sheets
        return found

    def _read_fleet(self) -> InputTable:
        sheets = _fleet_sheet(self._fleet_sheets) or self._fleet_sheets
        table = InputTable(
            sheets, self._schema.fleet, self._errors, max_rows=_MAX_TYPES, options=self._options
        )
        if table.raw_table.where.startswith(str(self._path)):  # The option names this workbook.
            self._named_sheets.add(table.sheet)
        return table

    def _stop_sheets(self) -> Sequence[RawTable]:
        """The sheet named stops, or else the first that has a header. Visible ones come first."""
        if (name := self._options.sheet) is not None:
            if chosen := sheet_titled(self._sheets, name):
                return chosen
            names = filter(None, (each.sheet for each in self._sheets))
            raise InputError(
                f"{self._path}: {unknown('sheet', name, names)}", key=("options", "sheet")
            )
        if self._sheets[:1] and self._sheets[0].sheet is None:
            return self._sheets
        named, others = sheet_named(self._sheets, "stops"), other_sheets(self._sheets)
        for sheet in sorted([*named, *others], key=lambda each: each.view.is_hidden):
            if sheet in named or find_header([sheet], COLUMNS, self._options.columns).known >= 2:
                visible = (s for s in others if not s.view.is_hidden and len(s.head) > 2)
                return [next(visible, sheet) if sheet.view.is_hidden else sheet]
        return others or self._sheets

    def _read(self, sheets: Sequence[RawTable], max_rows: int) -> InputTable:
        if sheets[0].sheet is not None:
            # Use the first sheet that has a header, even if a later one has more known columns.
            visible = (each for each in sheets if not each.view.is_hidden)
            headed = (
                [s] for s in visible if find_header([s], COLUMNS, self._options.columns).known >= 2
            )
            sheets = next(headed, sheets)
        return InputTable(
            sheets, self._vocabulary, self._errors, max_rows=max_rows, options=self._options
        )

    def _check_named_columns(self) -> None:
        """The options `columns` and `ignore_columns` must name columns that exist."""
        tables = [*self._written, *filter(None, [self.fleet])]
        titles = [title for table in tables for title in table.titles if title]
        keys = set(map(key_of, titles))
        has_trips = any(map(self.has_file_or_sheet, ("distances", "times")))
        for title in self._options.ignore_columns or ():
            if key_of(title) not in keys and not has_trips:
                self._written[0].add_note(
                    f'the option ignore_columns names "{title}", which is no column.'
                )
        vocabulary = {**self._schema.fleet, **self._schema.columns}
        for error in wrong_choices(titles, self._options, vocabulary, has_trips):
            self._written[0].add_error(*error)


def _fleet_sheet(sheets: Sequence[RawTable]) -> list[RawTable]:
    return sheet_named(sheets, "fleet") or sheet_named(sheets, "vehicles")


def _read_kinds(table: InputTable, schema: Schema) -> Iterator[tuple[TableRecord, str]]:
    cells = table.cells("kind")
    kinds = {cell: schema.kinds.get(key_of(cell), "") for cell in set(cells)}
    if (
        "kind" in table.columns
        and key_of(table.names[table.columns["kind"]]) != "kind"
        and not any(kinds.values())
    ):
        del table.columns["kind"]  # This column "type" describes something else.
    for record in table.records:
        if (cell := record.cell("kind")) and not kinds[cell]:
            record.refuse("kind", schema.kind_hint)
        yield record, kinds.get(cell, "")
