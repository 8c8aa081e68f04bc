"""Reading a plan from a table: Skerry's route sheet, or a planner's own list of stops."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from problems.parsing.decoding import MAX_BYTES
from problems.routing.spreadsheets.cells import read_cells
from problems.routing.spreadsheets.columns import Meaning
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.plans import (
    MAX_SOLUTION_ROWS,
    SOLUTION_COLUMNS,
    KnownIds,
    in_order,
)
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.spreadsheets.titles import key_of
from problems.sheet import RETURN, START, UNSERVED
from problems.solution import Solution
from problems.vrp.instance import VehicleType, VrpInstance
from problems.vrp.itinerary import BREAK, RELOAD, STOP, Itinerary
from problems.vrp.route_rules import broken_rules
from problems.vrp.solutions import itineraries_of, solution_of, type_of_vehicle
from problems.vrp.timetable import drive, with_breaks

_COLUMNS = {name: SOLUTION_COLUMNS[name] for name in ("id", "order", "depot", "action")} | {
    "vehicle": Meaning(names="vehicle_id", likely="vehicle_name"),
    "vehicle_type": Meaning(),
    "route": Meaning(names="route_id tour", likely="route_no tour_id"),
}
_ACTIONS = {action: action for action in (START, RETURN, BREAK, RELOAD)} | {"end": RETURN}


def read_plan_table(instance: VrpInstance, path: Path) -> Solution:
    """What the table leaves open is filled in: the start of a route, and perhaps its breaks."""
    cells = read_cells(path, max_bytes=MAX_BYTES)
    table = InputTable(cells, _COLUMNS, errors := ErrorList(), max_rows=MAX_SOLUTION_ROWS)
    named_by = "vehicle" if "vehicle" in table.columns or "route" not in table.columns else "route"
    table.require(named_by, "id")
    errors.raise_any()
    reader = _RouteReader(instance, table)
    rows = defaultdict[tuple[str, str], list[TableRecord]](list)
    for record in table.records:
        if key_of(record.cell("action")) != UNSERVED:
            rows[reader.types.read(record, named_by), record.cell("route")].append(record)
    routes = [reader.route(name, records) for (name, _), records in rows.items() if name]
    errors.raise_any()

    routes = [route for route in routes if route["stops"]]
    written = Solution.model_validate({"depots": [], "routes": routes})
    itineraries, unknown_names = itineraries_of(instance, written)
    if unknown_names:
        return written  # The checker names them.
    has_breaks = "action" in table.columns or any(
        visit.action == BREAK for each in itineraries for visit in each.visits
    )
    completed = []
    for itinerary, route in zip(itineraries, routes, strict=True):
        starts = (
            [itinerary.depot]
            if route["has_start"]
            else instance.fleet[itinerary.vehicle_type].starts
        )
        choices = [itinerary._replace(depot=start) for start in starts]
        choices = choices if has_breaks else [with_breaks(instance, each) for each in choices]
        completed.append(
            min(choices, key=lambda c: _rank(instance, c)) if choices[1:] else choices[0]
        )
    return solution_of(instance, completed)


def _rank(instance: VrpInstance, itinerary: Itinerary) -> tuple[int, float]:
    timetable = drive(instance, itinerary)
    return len(broken_rules(instance, timetable)), timetable.cost


class _RouteReader:
    def __init__(self, instance: VrpInstance, table: InputTable) -> None:
        self._instance = instance
        self._stops = KnownIds(instance.stop_numbers, table.cells("id"))
        self._depots = KnownIds(instance.depot_numbers, table.cells("id") + table.cells("depot"))
        names = (c for column in ("vehicle", "vehicle_type", "route") for c in table.cells(column))
        self.types = KnownIds(instance.type_numbers, names)

    def route(self, name: str, records: list[TableRecord]) -> dict[str, Any]:
        instance = self._instance
        typed = next((record for record in records if record.cell("vehicle_type")), None)
        stated = self.types.read(typed, "vehicle_type") if typed else ""
        kind = instance.fleet[type_of_vehicle(instance, stated or name) or 0]
        actions = {record: self._action(record, kind) for record in records}
        if "order" in records[0].table.columns:  # The start and the end need no number.
            is_end = {
                r: not r.cell("order") and actions[r] in (START, RETURN, None) for r in records
            }
            first = records[:1] * is_end[records[0]]
            last = [record for record in records[1:] if is_end[record]]
            records = [*first, *in_order([r for r in records if not is_end[r]]), *last]
        starts = [self._depots.read(record, "depot") for record in records if record.cell("depot")]
        stops, events, ends = list[dict[str, str]](), list[dict[str, Any]](), []
        for record in records:
            action = actions[record] or (
                START if record is records[0] else RETURN if record is records[-1] else RELOAD
            )
            if action == STOP:
                stops.append({"id": self._stops.read(record, "id")})
            elif action == START:
                starts.append(self._depots.read(record, "id"))
            elif action == RETURN:
                ends.append(record)
            else:
                event = self._event_id(record, action, kind, events)
                events.append({"action": action, "id": event, "after": len(stops)})
        if not starts and ends and kind.end is None and kind.returns:
            starts = [self._depots.read(ends[0], "id")]
        if len(set(starts)) > 1:
            what = f'the route of "{name}" starts at more than one depot'
            records[0].add_error(what, "Name one, in a column depot or as the route's first row.")
        start = starts[0] if starts else instance.depots[kind.starts[0]].id
        if type_of_vehicle(instance, stated or name) is not None or not instance.fleet[1:]:
            for record in ends:
                self._check_end(record, name, kind, start)
        route = {"vehicle": name, "vehicle_type": stated, "depot": start, "has_start": bool(starts)}
        return route | {"stops": stops, "events": events}

    def _action(self, record: TableRecord, kind: VehicleType) -> str | None:
        """None for a depot, whose position in the route decides."""
        if cell := record.cell("action"):
            return _ACTIONS.get(key_of(cell), STOP)
        if (name := self._stops.read(record, "id")) in self._instance.stop_numbers:
            return STOP
        if self._depots.read(record, "id") in self._instance.depot_numbers:
            return None
        if any(name == rest.id for rest in kind.breaks):
            return BREAK
        return key_of(name) if key_of(name) in (BREAK, RELOAD) else STOP

    def _event_id(
        self, record: TableRecord, action: str, kind: VehicleType, before: list[dict[str, Any]]
    ) -> str:
        """The word "break" stands for the next break, and "reload" for the only such depot."""
        name = self._depots.read(record, "id") if record.cell("id") else action
        if action == BREAK:
            taken = sum(event["action"] == BREAK for event in before)
            is_next = key_of(name) == BREAK and taken < len(kind.breaks)
            return kind.breaks[taken].id if is_next else record.cell("id") and record.text("id")
        is_word = key_of(name) == RELOAD and name not in self._instance.depot_numbers
        depots = [self._instance.depots[number].id for number in kind.reload_depots]
        return depots[0] if is_word and len(depots) == 1 else name

    def _check_end(self, record: TableRecord, name: str, kind: VehicleType, start: str) -> None:
        if (number := self._instance.depot_numbers.get(start)) is None:
            return
        end, written = self._instance.end_of(kind, number), self._depots.read(record, "id")
        if not end or end.id != written:
            true = f'at "{end.id}"' if end else "at its last stop"
            what = f'"{name}" ends at "{written}" here, but in the fleet it ends {true}'
            record.add_error(what, "Correct this row, or remove it.")
