"""The tables of one day: stops, depots and vehicles, with one time scale and one set of loads."""

from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import median

from problems.reading import Reading
from problems.routing.spreadsheets.columns import COLUMNS
from problems.routing.spreadsheets.errors import format_rows
from problems.routing.spreadsheets.header import is_clock
from problems.routing.spreadsheets.stops import StopTable
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.spreadsheets.time_units import (
    SAY_THE_UNIT,
    TIME_COLUMNS,
    other_unit,
    time_columns,
)
from problems.routing.spreadsheets.windows import WINDOW, Windows
from problems.vrp.formats.table.cells import known_id, optional
from problems.vrp.formats.table.columns import AXES, ENDS, SCHEMA
from problems.vrp.formats.table.load_columns import amount_columns, capacity_columns, load_name
from problems.vrp.formats.table.loads import Loads
from problems.vrp.formats.table.windows import spans_of, use_numbered_columns, windows_at
from problems.vrp.instance import MAX_VRP_STOPS, Window
from problems.vrp.options import Options

_FOR_DEPOTS = ("capacity", "cost")
_FOR_STOPS = ("request", "product", "setup", "release", "skills", "prize", "priority")
_MOST_HOURS = 24


class DayTable(StopTable):
    schema = SCHEMA
    _depot_service_remedy = "Empty it. The fleet's column reload_time says how long a reload takes."

    def __init__(self, path: Path, options: Options) -> None:
        self.options = options
        self.own_places: dict[str, TableRecord] = {}
        """The starts and ends to which the fleet gives coordinates, by their ids."""
        self.own_ends: dict[tuple[int, str], str] = {}
        """The id of each, by the fleet's row and by "start" or "end"."""
        self.summary: dict[str, str] = {}
        super().__init__(path, options, "vrp", ("request",), MAX_VRP_STOPS)
        self.named_in_fleet = self._rows.named_in_fleet
        self.order = [*self.depots, *self.own_places.values(), *self.stops]
        """The row of each place."""
        self._note_doubtful_times()

    @property
    def fleet(self) -> InputTable | None:
        return self._rows.fleet

    @property
    def reading(self) -> Reading:
        reading = super().reading
        shared = {
            name: text
            for name, text in reading.totals.items()
            if name in ("stops", "depots", "total service time")
        }
        return replace(
            reading, totals=shared | self.summary, other_files=(*self._rows.named_files,)
        )

    def count_load(self, total: float) -> None:
        """Say how much there is of the load that options limit."""
        self._totals = {"load": total} if self.dimensions.each[0].columns else {}

    def windows_of(self, record: TableRecord) -> tuple[Window, ...]:
        return windows_at(self.windows[record], self._spans[record.table])

    def hours_of(self, record: TableRecord) -> Window:
        """The one window of a depot or a vehicle."""
        first, *others = self.windows_of(record)
        if others:
            record.add_error("only a stop can have several windows", "Keep one here.")
        return first

    def _choose_columns(
        self, extra_columns: Collection[str], choose_loads: Callable[[InputTable], list[str]]
    ) -> None:
        fleet = self.fleet
        if fleet:
            fleet.require("id")
            self._take_times_from_ends(fleet)
        for table in self._tables:
            table.columns.pop("meal_cost", None)
            use_numbered_columns(table)
        self._spans = {t: [s for own in spans_of(t).values() for s in own] for t in self._tables}
        self.break_spans = spans_of(fleet, "break_") if fleet else {}
        capacities = capacity_columns(fleet) if fleet else []
        wanted = {*(c.name for c in capacities), *map(load_name, self.options.products or ())}
        with_stops = list(dict.fromkeys(record.table for record in self.stops))
        amounts = [
            column for table in with_stops for column in amount_columns(table, wanted - {""})
        ]
        self.dimensions = Loads(self._rows.tables, fleet, amounts, capacities, self.options)
        self._load_unit = self.dimensions.each[0].unit
        self._note_misplaced(self.stops, _FOR_DEPOTS, "depots")
        self._note_misplaced(self.depots, _FOR_STOPS, "stops")

    def _take_times_from_ends(self, fleet: InputTable) -> None:
        """Clock times under "start" and "end" are the shift."""
        for end, column in zip(ENDS, WINDOW, strict=True):
            cells = list(filter(None, fleet.cells(end)))
            if cells and all(map(is_clock, cells)) and column not in fleet.columns:
                fleet.use(column, fleet.columns.pop(end), fleet.vocabulary[column])

    def _note_misplaced(
        self, records: list[TableRecord], columns: Collection[str], use: str
    ) -> None:
        for table in dict.fromkeys(record.table for record in records):
            for column in (column for column in columns if column in table.columns):
                if rows := [
                    r.row for r in records if r.table is table and r.cell(column).strip("0.")
                ]:
                    table.add_note(
                        f'"{table.title(column)}" is a rule for {use}, so the plan ignores it in '
                        f"{format_rows(rows)}."
                    )

    def _read_ids(self) -> dict[TableRecord, str]:
        ids = super()._read_ids()
        first: dict[str, TableRecord] = {}
        for record in self.stops:  # Each table is checked already, but a file may make several.
            other = first.setdefault(ids[record], record)
            if other.table is not record.table:
                record.add_error(
                    f'id "{ids[record]}" is already used in row {other.row}', "Change one."
                )
        for fleet, end in product(filter(None, [self.fleet]), ENDS):
            self._add_own_places(fleet, end, set(ids.values()))
        self._rows.records += self.own_places.values()
        return ids | {record: name for name, record in self.own_places.items()}

    def _add_own_places(self, fleet: InputTable, end: str, taken: set[str]) -> None:
        axes = {fleet.columns[c]: axis for axis in AXES if (c := f"{end}_{axis}") in fleet.columns}
        rows = [record for record in fleet.records if any(map(record.at, axes))]
        view = fleet.view([axes.get(n, "") for n in range(len(fleet.names))], axes, rows, COLUMNS)
        for row, record in zip(rows, view.records, strict=True):
            name = row.text(end) if row.cell(end) else f"{row.text('id')} {end}"
            if known_id(name, taken):
                if not row.cell(end):
                    row.add_error(
                        f'the id "{name}" is taken', f"Name this place in a column {end}."
                    )
                fleet.add_note(
                    f'the coordinates of "{name}" are taken from its own row, not from here.'
                )
                continue
            first = self.own_places.setdefault(name, record)
            if any(first.cell(axis) != record.cell(axis) for axis in AXES):
                row.add_error(f'"{name}" has other coordinates in row {first.row}', "Correct one.")
            self.own_ends[row.row, end] = name

    def _read_windows(self) -> Windows:
        spans = [*self._spans.values(), *self.break_spans.values()]
        distinct = dict.fromkeys(span for own in spans for span in own)
        vehicles = self.fleet.records if self.fleet else []
        return Windows([*self._rows.records, *vehicles], [*distinct, ("release",)])

    def _service_at(self, record: TableRecord) -> float:
        return optional(record, "service", 0.0, TableRecord.duration)

    def _note_doubtful_times(self) -> None:
        """The columns that every problem has get their notes later."""
        units = (other_unit([table], self._windows, time_columns(table)) for table in self._tables)
        other = next(filter(None, units), None)
        for table in self._tables:
            for column in time_columns(table):
                if column in (*TIME_COLUMNS, *table.units) or None not in table.units_in_cells(
                    column
                ):
                    continue
                doubt = other and f"other times are in {other.symbol}"
                plain = [float(c) for c in table.cells(column) if c.replace(".", "", 1).isdecimal()]
                if (
                    column.startswith("max_")
                    and self.in_minutes
                    and 0 < median(plain or [0]) <= _MOST_HOURS
                ):
                    doubt = "they look like hours (h)"
                if doubt and plain:
                    table.add_note(
                        f'the numbers in "{table.title(column)}" are read as minutes, '
                        f"but {doubt}. {SAY_THE_UNIT}"
                    )
