"""A user's table of stops and depots, as every problem reads it."""

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from problems.errors import InputError
from problems.parsing.decoding import MAX_BYTES
from problems.parsing.line_reader import show
from problems.population import Array
from problems.routing.checks import exceeds
from problems.routing.distances import points_from_distances
from problems.routing.limits import MAX_DEPOTS, MAX_STOPS, refuse_large_matrix
from problems.routing.spreadsheets.cells import RawTable, read_cells
from problems.routing.spreadsheets.columns import COLUMNS, DELIVERY, PICKUP, read_kinds
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.matrices import ARRAY_SUFFIX, read_array, read_matrix
from problems.routing.spreadsheets.options import TableOptions
from problems.routing.spreadsheets.positions import read_points
from problems.routing.spreadsheets.table import (
    DEGREES,
    InputTable,
    TableRecord,
    find_header,
    key_of,
    read_ids,
)
from problems.routing.spreadsheets.windows import WINDOW, read_windows
from problems.routing.travel import EARTH_RADIUS, Atlas, Site

_RESERVED_SHEETS = ("stops", "depots", "distances", "times")
_STOP_CONSTRAINTS = dict.fromkeys(WINDOW, "time windows") | {"request": "paired requests"}
_DEPOT_CONSTRAINTS = {
    "latest": "a depot's closing time",
    "capacity": "a depot's capacity",
    "vehicles": "a limit on a depot's vehicles",
}
_ALWAYS_READ = ("id", "x", "y", *DEGREES, "kind", "demand", "service", "earliest", "matrix_id")


class StopTable:
    """The stops and depots of a table, and any matrices that belong to it.

    Errors are collected as the columns are read. `points_and_atlas` raises them all together.
    """

    def __init__(
        self,
        path: Path,
        options: TableOptions,
        problem: str,
        extra_columns: Collection[str] = (),
        max_stops: int = MAX_STOPS,
    ) -> None:
        """`extra_columns` are the columns that the problem has beyond those of every problem."""
        self.path, self.errors = path, ErrorList()
        self._options, self._problem_name = options, problem
        self._raw_tables = read_cells(path, options.encoding)
        stop_tables = (
            _sheet_named(self._raw_tables, "stops")
            or _other_sheets(self._raw_tables)
            or self._raw_tables
        )
        self.table = self._read(stop_tables, max_stops + MAX_DEPOTS)
        self.kinds = read_kinds(self.table)
        self.stops = list(self.kinds)
        self.depots = [record for record in self.table.records if record not in self.kinds]
        self._tables = [self.table]
        if raw_tables := self._file_or_sheet("depots"):
            if self.depots:
                self.errors.add_note(self.table.where, "the table of depots replaces its depots.")
            self._tables.append(self._read(raw_tables, MAX_DEPOTS))
            self.depots = self._tables[-1].records
        self._check_row_counts(max_stops)
        self._refuse_unsupported_columns(extra_columns)
        self._matrix_order = [*self.depots, *self.stops] if raw_tables else self.table.records
        """The rows in the order that a matrix without ids must have."""
        self.ids = self._read_ids()
        self.windows, self.clock = read_windows(self._matrix_order)
        self.service = self._read_service_times()

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self.errors.notes)

    def names(self, records: Sequence[TableRecord]) -> tuple[str, ...]:
        return tuple(self.ids[record] for record in records)

    def add_error(self, what: str, remedy: str) -> None:
        self.errors.add(str(self.path), 0, what, remedy)

    def required_option(self, option: str) -> float:
        if (value := getattr(self._options, option)) is None:
            remedy = (
                f"Give --option {option}=NUMBER, or a YAML file with the table and its options."
            )
            self.add_error(f"{self._problem_name} needs the option {option}", remedy)
        return math.inf if value is None else float(value)

    def require_depots(self, most: int = MAX_DEPOTS) -> None:
        if not self.depots:
            remedy = 'Write "depot" in a column kind, or give a table as the option depots.'
            self.add_error("there is no depot", remedy)
        for record in self.depots[most:]:
            record.add_error(f"{self._problem_name} cannot honour several depots", "Keep one.")

    def demands(self, option: float | None, capacity: float = math.inf) -> Array:
        """The demand of each stop. If `option` is given, it applies to all of them."""
        if option is not None:
            if exceeds(option, capacity):
                self.add_error("every demand exceeds the vehicle capacity", "Raise the capacity.")
            return np.full(len(self.stops), float(option))
        if "demand" not in self.table.columns:
            self.table.require("demand")
            return np.zeros(len(self.stops))
        return np.array([self.load(record, "demand", capacity) for record in self.stops])

    def load(self, record: TableRecord, column: str, capacity: float) -> float:
        if exceeds(load := record.amount(column), capacity):
            remedy = f"That exceeds the vehicle capacity {show(capacity)}: raise it, or split this."
            record.refuse(column, remedy)
        return load

    def costs(self, column: str, option: float | None = None) -> Array:
        """A cost for each depot. All are 0 if the whole column is empty."""
        if option is not None or not any(record.cell(column) for record in self.depots):
            return np.full(len(self.depots), float(option or 0))
        return np.array([record.amount(column) for record in self.depots])

    def limits(self, column: str, option: float | None) -> Array:
        """A limit for each depot. It is infinite where the cell is empty."""
        if option is not None:
            return np.full(len(self.depots), float(option))
        read = TableRecord.count if column == "vehicles" else TableRecord.amount
        return np.array([read(r, column) if r.cell(column) else math.inf for r in self.depots])

    def points_and_atlas(
        self, order: Sequence[TableRecord], timed: bool = False
    ) -> tuple[Array, Atlas]:
        """The points and the atlas of these rows.

        `timed` says that the problem needs travel times.
        """
        options = self._options
        distances, times = (self._read_matrix(kind, order) for kind in ("distances", "times"))
        points, on_earth = read_points(order, needed=distances is None and times is None)
        speed = options.speed
        if times is not None and speed:
            self.add_error("there are both travel times and a speed", "Leave out one of the two.")
        elif times is None and (on_earth or self.clock):
            if timed and not speed:
                remedy = "Give the option speed, in distance an hour, or a matrix as times."
                self.add_error("nothing says how long a trip takes", remedy)
            speed = speed and speed / 60
        self.errors.raise_any()
        self._note_unused_data()
        if points is None and distances is None:
            distances = times
        atlas = Atlas(
            distances=distances,
            times=times,
            speed=speed,
            radius=EARTH_RADIUS[options.unit or "km"] if on_earth else None,
            located=points is not None,
            clock=self.clock,
            stops={self.ids[record]: self._site(record) for record in self.stops},
            depots={self.ids[r]: self._site(r) for r in order if r not in self.kinds},
        )
        if points is None:
            assert distances is not None
            points = points_from_distances(distances)
        return points, atlas

    def refuse_matrices(self, reason: str) -> None:
        for kind in self._given_matrices:
            self.add_error(f"{self._problem_name} cannot honour a matrix of {kind}", reason)
            self.errors.raise_any()

    @property
    def _given_matrices(self) -> list[str]:
        return [
            kind
            for kind in ("distances", "times")
            if getattr(self._options, kind) or _sheet_named(self._raw_tables, kind)
        ]

    def _read(self, raw_tables: Sequence[RawTable], max_rows: int) -> InputTable:
        options = self._options
        ignored, decimal = options.ignore_columns or (), options.decimal_mark
        if raw_tables[0].sheet is not None:
            # Use the first sheet that has a header, even if a later one has more known columns.
            headed = ([sheet] for sheet in raw_tables if find_header([sheet], COLUMNS)[2] >= 2)
            raw_tables = next(headed, raw_tables)
        return InputTable(
            raw_tables, COLUMNS, self.errors, max_rows=max_rows, decimal=decimal, ignored=ignored
        )

    def _file_or_sheet(self, name: str) -> list[RawTable]:
        """The file that the option of this name gives, or else the workbook's sheet."""
        if (path := getattr(self._options, name)) is None:
            return _sheet_named(self._raw_tables, name)
        raw_tables = read_cells(path, self._options.encoding, MAX_BYTES)
        return _sheet_named(raw_tables, name) or raw_tables

    def _check_row_counts(self, max_stops: int) -> None:
        if not self.stops:
            self.add_error("there are only depots", "Add a stop.")
            self.errors.raise_any()
        for what, rows, most in (
            ("stops", self.stops, max_stops),
            ("depots", self.depots, MAX_DEPOTS),
        ):
            if len(rows) > most:
                raise InputError(
                    f"{self.path}: there are {len(rows):,} {what}, and the limit is {most:,}. "
                    "Split the region."
                )
        if self._given_matrices:
            refuse_large_matrix(str(self.path), len(self.stops))

    def _refuse_unsupported_columns(self, extra_columns: Collection[str]) -> None:
        """Refuse a constraint that the problem lacks. Other unused columns are only copied."""
        for rows, constraints in (
            (self.stops, _STOP_CONSTRAINTS),
            (self.depots, _DEPOT_CONSTRAINTS),
        ):
            for column in (column for column in constraints if column not in extra_columns):
                if record := next((row for row in rows if row.cell(column)), None):
                    constraint, title = constraints[column], record.table.title(column)
                    record.add_error(
                        f'{self._problem_name} cannot honour {constraint}, in the column "{title}"',
                        "Choose another problem, or name the column in the option ignore_columns.",
                    )
        if "request" not in extra_columns and {PICKUP, DELIVERY} <= set(self.kinds.values()):
            what = f"{self._problem_name} cannot honour both pickups and deliveries"
            self.table.add_error(what, "Choose the problem pdptw, or keep one kind.")
        for record in self.depots:
            if record.cell("demand") and abs(record.number("demand")) > 0:
                record.refuse("demand", "A depot has none: empty it, or use the column capacity.")
        for table in self._tables:
            read = (*_ALWAYS_READ, *extra_columns)
            table.columns = {name: index for name, index in table.columns.items() if name in read}

    def _read_ids(self) -> dict[TableRecord, str]:
        """Without a column of ids, depots and stops are each numbered from 1."""
        ids = {r: str(n) for rows in (self.depots, self.stops) for n, r in enumerate(rows, start=1)}
        for table in self._tables:
            if "id" in table.columns:
                ids |= read_ids([record for record in table.records if record in ids])
            else:
                self.errors.add_note(
                    table.where, "there is no column id, so the rows are numbered."
                )
        return ids

    def _read_service_times(self) -> dict[TableRecord, float]:
        if not any(record.cell("service") for record in self.stops):
            return dict.fromkeys(self.stops, 0.0)
        for record in self.depots:
            if record.cell("service") and record.duration("service"):
                remedy = "Empty it, and let the depot's earliest time allow for it."
                record.add_error(
                    f"{self._problem_name} cannot honour a depot's service time", remedy
                )
        return {record: record.duration("service") for record in self.stops}

    def _read_matrix(self, kind: str, order: Sequence[TableRecord]) -> Array | None:
        path = getattr(self._options, kind)
        is_array = path is not None and path.suffix.lower() == ARRAY_SUFFIX
        if not (is_array or (raw_tables := self._file_or_sheet(kind))):
            return None
        names = self.names(self._matrix_order)
        if not all(self._labels.values()) or len(set(names)) < len(names):
            self.errors.raise_any()  # A matrix cannot be matched to invalid ids.
        index_of = {
            label: index for index, label in enumerate(dict.fromkeys(self._labels.values()))
        }
        if is_array:
            matrix = read_array(path, list(index_of), self.errors)
        else:
            decimal = self._options.decimal_mark
            matrix = read_matrix(raw_tables, kind, list(index_of), self.errors, decimal)
        rows = [index_of[self._labels[record]] for record in order]
        return matrix[np.ix_(rows, rows)]

    @cached_property
    def _labels(self) -> dict[TableRecord, str]:
        """The id of each row in a matrix. Stops at one address can share a `matrix_id`."""
        named = all("id" in table.columns for table in self._tables)
        ids = self.ids if named else {r: str(n) for n, r in enumerate(self._matrix_order, start=1)}
        own = {r: ids[r] for r in self._matrix_order if not r.cell("matrix_id")}
        stops = {own.get(record) for record in self.stops} - {None}
        for record in (record for record in self.depots if own.get(record) in stops):
            what = f'a matrix could not tell depot "{own[record]}" from the stop with that id'
            record.add_error(what, "Give each its own id.")
        return {r: own[r] if r in own else r.text("matrix_id") for r in self._matrix_order}

    def _site(self, record: TableRecord) -> Site:
        remarks = {
            title: str(record.at(index))
            for title, index in self._unread_columns[record.table].items()
        }
        remarks = {title: text for title, text in remarks.items() if text}
        return Site(remarks, self.service.get(record, 0.0), self.windows[record])

    @cached_property
    def _unread_columns(self) -> dict[InputTable, dict[str, int]]:
        return {table: table.others for table in self._tables}

    def _note_unused_data(self) -> None:
        for table, others in self._unread_columns.items():
            if others:
                titles = ", ".join(f'"{title}"' for title in others)
                self.errors.add_note(table.where, f"only copied to the route sheet: {titles}.")
        unread = [
            raw_table
            for raw_table in _other_sheets(self._raw_tables)
            if raw_table.sheet != self.table.sheet
        ]
        if names := ", ".join(f'"{raw_table.sheet}"' for raw_table in unread if raw_table.head):
            self.errors.add_note(str(self.path), f"these sheets are not read: {names}.")


def _sheet_named(raw_tables: Sequence[RawTable], name: str) -> list[RawTable]:
    return [raw_table for raw_table in raw_tables if key_of(raw_table.sheet or "") == name][:1]


def _other_sheets(raw_tables: Sequence[RawTable]) -> list[RawTable]:
    return [
        raw_table
        for raw_table in raw_tables
        if key_of(raw_table.sheet or "") not in _RESERVED_SHEETS
    ]
