"""A user's table of stops and depots, as every problem reads it."""

import gc
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar, Literal

import numpy as np

from problems.errors import InputError
from problems.population import Array
from problems.reading import Reading
from problems.routing.checks import exceeds
from problems.routing.limits import MAX_DEPOTS, MAX_STOPS, refuse_large_matrix
from problems.routing.spreadsheets.chosen_columns import MAP_IT
from problems.routing.spreadsheets.closed_roads import reached_from
from problems.routing.spreadsheets.columns import DEPOT_KINDS, Schema
from problems.routing.spreadsheets.copied_columns import note_copied_columns
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.loads import unify_loads
from problems.routing.spreadsheets.matrix_places import Sources, read_matrices
from problems.routing.spreadsheets.option_doubts import doubts_about_options
from problems.routing.spreadsheets.options import TableOptions
from problems.routing.spreadsheets.record import read_ids
from problems.routing.spreadsheets.stop_rows import StopRows
from problems.routing.spreadsheets.summary import amount_text, column_uses, load_totals
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.spreadsheets.time_units import (
    TIME_COLUMNS,
    convert_to_minutes,
    doubts_about_minutes,
    other_unit,
    time_columns,
)
from problems.routing.spreadsheets.titles import key_of
from problems.routing.spreadsheets.travel_data import TravelData
from problems.routing.spreadsheets.unsupported import refuse_unsupported
from problems.routing.spreadsheets.windows import WINDOW, Windows, split_window_column
from problems.routing.travel import Atlas, Site


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Rows all stay alive, and scanning them again and again would take a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def demand_column(table: InputTable) -> list[str]:
    return ["demand"] * ("demand" in table.columns)


class StopTable:
    """The stops and depots of a table, and any matrices that belong to it.

    Errors are collected as the columns are read. `points_and_atlas` raises them all together.
    """

    schema: ClassVar[Schema] = Schema()
    _depot_service_remedy = "Empty it, and let the depot's earliest time allow for it."

    @without_garbage_collection()
    def __init__(
        self,
        path: Path,
        options: TableOptions,
        problem: str,
        extra_columns: Collection[str] = (),
        max_stops: int = MAX_STOPS,
        choose_loads: Callable[[InputTable], list[str]] = demand_column,
    ) -> None:
        """`extra_columns` are the columns that the problem has beyond those of every problem.

        `choose_loads` names the columns of a table of stops that are loads.
        """
        self.path, self.errors = path, ErrorList()
        self._options, self._problem_name = options, problem
        self._rows = rows = StopRows(
            path, options, self.errors, "request" in extra_columns, max_stops, self.schema
        )
        self.table, self.kinds, self.depots = rows.tables[0], rows.kinds, rows.depots
        self.stops = list(self.kinds)
        self._check_row_counts(max_stops)
        self._tables = [*rows.tables, *filter(None, [rows.fleet])]
        self._choose_columns(extra_columns, choose_loads)
        self._totals: dict[str, float] = {}
        for table in self._tables:
            convert_to_minutes(table)
        self.ids = self._read_ids()
        self._windows = self._read_windows()
        self.windows, self.clock = self._windows.times, self._windows.clock
        self.service = self._read_service_times()
        self.travels: list[TravelData] = []

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self.errors.notes)

    @property
    def reading(self) -> Reading:
        totals = {"stops": f"{len(self.stops):,}", "depots": f"{len(self.depots):,}"}
        capacity = getattr(self._options, "vehicle_capacity", None)
        totals |= load_totals(self._totals, self._load_unit, capacity)
        if (service := math.fsum(self.service.values())) > 0:
            totals["total service time"] = amount_text(service, None) + " min" * self.in_minutes
        columns = column_uses(self._tables, self.in_minutes)
        columns += dict.fromkeys(use for travel in self.travels for use in travel.columns)
        return Reading(tuple(columns), totals, self.notes, self.errors.are_missing_options)

    def names(self, records: Sequence[TableRecord]) -> tuple[str, ...]:
        return tuple(self.ids[record] for record in records)

    def add_error(self, what: str, remedy: str) -> None:
        self.errors.add(str(self.path), 0, what, remedy)

    def required_option(self, option: str) -> float:
        if (value := getattr(self._options, option)) is None:
            remedy = (
                f"Give --option {option}=NUMBER, or a YAML file with the table and its options."
            )
            what = f"{self._problem_name} needs the option {option}"
            self.errors.add_missing_option(str(self.path), what, remedy)
        return math.inf if value is None else float(value)

    def require_depots(self, most: int = MAX_DEPOTS) -> None:
        if not self.depots:
            remedy = 'Write "depot" in a column kind, or give a table as the option depots.'
            for title, index in self.table.others.items():
                if set(map(key_of, self.table.cells_at(index))) & set(DEPOT_KINDS):
                    remedy = f'If "{title}" says which row is one, {MAP_IT.format("kind")}.'
            self.add_error("there is no depot", remedy)
        for record in self.depots[most:]:
            record.add_error(
                f"{self._problem_name} cannot honour several depots", "Keep one, or choose vrp."
            )

    def demands(self, option: float | None, capacity: float = math.inf) -> Array:
        """The demand of each stop. If `option` is given, it applies to all of them."""
        if option is not None:
            if exceeds(option, capacity):
                self.add_error("every demand exceeds the vehicle capacity", "Raise the capacity.")
            self._totals["demand"] = option * len(self.stops)
            return np.full(len(self.stops), float(option))
        if "demand" not in self.table.columns:
            self.table.require("demand")
            return np.zeros(len(self.stops))
        return np.array([self.load(record, "demand", capacity) for record in self.stops])

    def load(self, record: TableRecord, column: str, capacity: float) -> float:
        """Read a load, and count it towards the totals."""
        if (load := record.amount(column)) > capacity and exceeds(load, capacity):
            limit = amount_text(capacity, self._load_unit)
            record.refuse(
                column, f"That exceeds the vehicle capacity {limit}: raise it, or split this."
            )
        title = record.table.title(column)
        self._totals[title] = self._totals.get(title, 0.0) + load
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

    @without_garbage_collection()
    def points_and_atlas(
        self,
        order: Sequence[TableRecord],
        timed: bool = False,
        *,
        fixed_length: float = 0.0,
        needs: Literal["round trips", "ways out", "nothing"] = "round trips",
        sources: Sources | None = None,
        speed: float | None = None,
    ) -> tuple[Array, Atlas]:
        """The points and the atlas of these rows.

        `timed` says that the problem needs travel times. No plan's costs besides travel are worth
        more than the distance `fixed_length`. Open roads must allow what each stop `needs`.
        `sources` and `speed` together replace the matrices and the speed of the options.
        """
        tables, windows, options = self._tables, self._windows, self._options
        if sources is None:
            sources = dict.fromkeys(self.given_matrices)
        else:
            options = options.model_copy(update={"speed": speed})
        if sources:
            refuse_large_matrix(str(self.path), len(self.stops))
        matrices = read_matrices(self._rows, self.ids, sources, order)
        units = other_unit(tables, windows, WINDOW), other_unit(tables, windows)
        travel = TravelData(options, self.errors, str(self.path), matrices, self.clock, *units)
        self.travels.append(travel)
        points, atlas = travel.read(order, timed)
        self._add_notes()
        self.raise_any()
        times = (time for window in self.windows.values() for time in window.values())
        horizon = max(times, default=0) + math.fsum(self.service.values())
        points, atlas = travel.with_matrices(points, atlas, horizon, fixed_length)
        if atlas.closed is not None and needs != "nothing":
            self._refuse_cut_off_stops(order, atlas.closed, returning=needs == "round trips")
        stops = {self.ids[record]: self._site(record) for record in self.stops}
        depots = {self.ids[r]: self._site(r) for r in order if r not in self.kinds}
        return points, replace(atlas, stops=stops, depots=depots)

    def refuse_matrices(self, reason: str) -> None:
        for kind in self.given_matrices:
            self.add_error(f"{self._problem_name} cannot honour a matrix of {kind}", reason)
            self.errors.raise_any()

    def raise_any(self) -> None:
        if self.errors:
            self.errors.raise_any(self.reading)

    @property
    def given_matrices(self) -> list[str]:
        return [kind for kind in ("distances", "times") if self._rows.has_file_or_sheet(kind)]

    @property
    def in_minutes(self) -> bool:
        """Whether times are minutes, and not in some unit of the table's own."""
        tables = self._tables
        has_units = any(column in table.units for table in tables for column in TIME_COLUMNS)
        return self.clock or has_units or "latitude" in self.table.columns

    def _choose_columns(
        self, extra_columns: Collection[str], choose_loads: Callable[[InputTable], list[str]]
    ) -> None:
        for table in self._tables:
            split_window_column(table)
        refuse_unsupported(self._rows, self._problem_name, extra_columns)
        with_stops = dict.fromkeys(record.table for record in self.stops)
        self.loads = [(table, column) for table in with_stops for column in choose_loads(table)]
        capacities = [(table, "capacity") for table in self._tables if "capacity" in table.columns]
        self._load_unit = unify_loads(self.loads, capacities, self._options.load_unit)

    def _read_windows(self) -> Windows:
        return Windows(self._rows.records)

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
        if self.given_matrices:
            refuse_large_matrix(str(self.path), len(self.stops))

    def _read_ids(self) -> dict[TableRecord, str]:
        """Without a column of ids, depots and stops are each numbered from 1."""
        ids = {r: str(n) for rows in (self.depots, self.stops) for n, r in enumerate(rows, start=1)}
        for table in self._rows.tables:
            if "id" in table.columns:
                ids |= read_ids([record for record in table.records if record in ids])
            else:
                table.add_note("there is no column id, so the rows are numbered.")
        return ids

    def _read_service_times(self) -> dict[TableRecord, float]:
        if not any(record.cell("service") for record in self.stops):
            return dict.fromkeys(self.stops, 0.0)
        for record in self.depots:
            if record.cell("service") and record.duration("service"):
                what = f"{self._problem_name} cannot honour a depot's service time"
                record.add_error(what, self._depot_service_remedy)
        return {record: self._service_at(record) for record in self.stops}

    def _service_at(self, record: TableRecord) -> float:
        return record.duration("service") if "service" in record.table.columns else 0.0

    def remarks(self, record: TableRecord) -> dict[str, str]:
        """The row's cells in the columns that are only copied."""
        remarks = {
            title: str(record.at(index))
            for title, index in self._unread_columns.get(record.table, {}).items()
        }
        return {title: text for title, text in remarks.items() if text}

    def _site(self, record: TableRecord) -> Site:
        return Site(self.remarks(record), self.service.get(record, 0.0), self.windows[record])

    @cached_property
    def _unread_columns(self) -> dict[InputTable, dict[str, int]]:
        return {table: table.others for table in self._tables}

    def _refuse_cut_off_stops(
        self, order: Sequence[TableRecord], closed: Array, returning: bool
    ) -> None:
        depots = np.flatnonzero([record not in self.kinds for record in order])
        ways = [(closed, "from a depot to"), (closed.T, "back to a depot from")]
        for roads, words in ways[: 1 + returning]:
            for record in (
                order[index] for index in np.flatnonzero(~reached_from(roads, depots)).tolist()
            ):
                what = f'closed roads leave no way {words} "{self.ids[record]}"'
                record.add_error(what, "Open a road, or remove the stop.")
        self.raise_any()

    def _add_notes(self) -> None:
        tables = self._tables
        other = other_unit(tables, self._windows)
        for table in tables:
            table.note_concealed()
            service = list(self.service.values())
            for doubt in doubts_about_minutes(
                table, self._windows, service, self.in_minutes, other
            ):
                table.add_note(doubt)
        note_copied_columns(tables, self.schema.rule_words)
        self._rows.note_unread_sheets()
        has_times = "times" in self.given_matrices or any(map(time_columns, tables))
        for doubt in doubts_about_options(
            self.table, self._totals, self._load_unit, other, has_times
        ):
            self.table.add_note(doubt)
