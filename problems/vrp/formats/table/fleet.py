"""The vehicle types: from the rows of the fleet, or else from the options alone."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from problems.routing.spreadsheets.record import read_ids
from problems.routing.spreadsheets.table import TableRecord
from problems.routing.spreadsheets.titles import words_of
from problems.vrp.formats.table.cells import NO, YES, flag, limit, optional
from problems.vrp.formats.table.day import DayTable
from problems.vrp.formats.table.depots import Depots
from problems.vrp.formats.table.stops import skills_of
from problems.vrp.formats.table.windows import windows_at
from problems.vrp.instance import ALWAYS, MAX_BREAKS, Break, VehicleType, Window

Fleet = list[tuple[VehicleType, TableRecord | None]]
"""Each type with its row. What counts in a unit of length is left for `travel` to fill in."""

_DURATIONS = ("max_duration", "max_driving", "max_work")
_TIME_COSTS = ("time_cost", "driving_cost", "service_cost")
_SAME_NAMED_OPTIONS = ("max_duration", "max_stops", "compartments", "compartment_unit")


def read_fleet(table: DayTable, depots: Depots) -> Fleet:
    fleet: Fleet
    if table.fleet:
        ids = read_ids(table.fleet.records) if "id" in table.fleet.columns else {}
        fleet = [(_vehicle_type(table, depots, r, name), r) for r, name in ids.items()]
        _refuse_confusable_ids(fleet)
        _refuse_limits_at_depots(table, depots, fleet)
    else:
        fleet = [(kind, None) for kind in _types_from_options(table, depots)]
    if not table.depots and any(not kind.starts for kind, _ in fleet):
        table.require_depots()
    elif fleet and not any(kind.count and kind.starts for kind, _ in fleet):
        table.add_error("there is no vehicle", "Give the fleet, or a depot, at least one.")
    return [(_with_options(table, kind), record) for kind, record in fleet]


def per_time(table: DayTable, cost: float, title: str = "") -> float:
    """A cost for each minute, or for each of the table's own units of time."""
    words = set(re.findall("[a-z]+", title.casefold()))
    is_hourly = table.in_minutes or words & {"h", "hr", "hour", "hourly"}
    return cost / 60 if is_hourly and not words & {"min", "minute"} else cost


def _types_from_options(table: DayTable, depots: Depots) -> Iterator[VehicleType]:
    """Where depots limit their vehicles, each has a type of its own, which is named after it."""
    capacities, space = table.dimensions.limits(None)
    starts = depots.with_vehicles
    kind = VehicleType(id="vehicle", capacities=capacities, space=space, starts=starts)
    if not starts[1:] or all(depots.vehicles[start] == math.inf for start in starts):
        yield replace(kind, count=depots.vehicles[starts[0]] if starts else 0)
        return
    if table.options.vehicles:
        table.table.add_note("the option vehicles counts at each depot.")
    for start in starts:
        name = f"{depots.each[start].id} vehicle"
        yield replace(kind, id=name, count=depots.vehicles[start], starts=(start,))


def _with_options(table: DayTable, kind: VehicleType) -> VehicleType:
    options = table.options
    stated = {name: getattr(options, name) for name in _SAME_NAMED_OPTIONS}
    stated["fixed_cost"] = options.route_cost
    stated["time_cost"] = options.time_cost and per_time(table, options.time_cost)
    return replace(kind, **{name: value for name, value in stated.items() if value is not None})


def _vehicle_type(table: DayTable, depots: Depots, record: TableRecord, name: str) -> VehicleType:
    capacities, space = table.dimensions.limits(record)
    limits = {column: limit(record, column, TableRecord.duration) for column in _DURATIONS}
    limits |= {c: limit(record, c, TableRecord.count) for c in ("max_stops", "compartments")}
    for column in (column for column, value in limits.items() if value == 0):
        record.refuse(column, "That allows nothing. For no limit, leave it empty.")
    for column in _TIME_COSTS:
        limits[column] = per_time(table, optional(record, column, 0.0), record.table.title(column))
    if depots.means_nowhere(record.cell("start")):
        starts: tuple[int, ...] = (depots.nowhere(),)
    else:
        starts = depots.named_in(record, "start") or depots.with_vehicles
    is_open = depots.means_nowhere(record.cell("end"))
    ends = () if is_open else depots.named_in(record, "end")
    if ends[1:]:
        record.refuse("end", "Name one place. If it is empty, a route ends where it started.")
    returns = flag(record, "returns", not is_open)
    if returns and is_open:
        record.refuse("returns", "The column end says otherwise: empty one of the two.")
    kind = VehicleType(
        id=name,
        count=limit(record, "count", TableRecord.count) if record.cell("count") else 1,
        capacities=capacities,
        space=space,
        compartment_unit=optional(record, "compartment_unit", 0.0),
        starts=starts,
        end=ends[0] if ends else None,
        returns=returns or bool(ends),
        shift=table.hours_of(record),
        skills=skills_of(record),
        fixed_cost=optional(record, "fixed_cost", 0.0),
        breaks=_breaks(table, record),
        remarks=table.remarks(record),
    )
    return _with_reloads(depots, record, replace(kind, **limits))  # type: ignore[arg-type]


def _breaks(table: DayTable, record: TableRecord) -> tuple[Break, ...]:
    """They are taken in the order of their windows."""
    lengths = (re.fullmatch("break( [0-9]+)?", column) for column in record.table.columns)
    breaks = []
    for number in sorted({*(match[1] or "" for match in lengths if match), *table.break_spans}):
        windows = windows_at(table.windows[record], table.break_spans.get(number, ()))
        name = f"break{number}"
        if windows != ALWAYS and not record.cell(name):
            record.add_error(f"{name} has a window, but no length", f"Give it in a column {name}.")
        if not optional(record, name, 0.0, TableRecord.duration) > 0:
            continue
        if is_endless := windows[-1].latest == math.inf:
            record.table.add_note(
                f"{name} has no latest time, so every route takes it, perhaps at its very end. "
                "Say when it must start, in break_earliest and break_latest."
            )
        if table.clock and ":" in record.cell(name) and record.duration(name) >= 5 * 60:
            record.refuse(name, "Write how long it lasts. Its time goes in break_earliest.")
        length = record.duration(name)
        if "end" in words_of(record.table.title(f"break_latest{number}")):  # It is over by then.
            windows = tuple(Window(opens, max(opens, ends - length)) for opens, ends in windows)
        breaks.append(Break(id=name, length=length, windows=windows, always=is_endless))
    if len(breaks) > MAX_BREAKS:
        record.add_error(f"there are over {MAX_BREAKS} breaks", "Remove some.")
    return tuple(sorted(breaks, key=lambda each: (each.windows[-1].latest, each.windows[0])))


def _with_reloads(depots: Depots, record: TableRecord, kind: VehicleType) -> VehicleType:
    """The column `reloads` may hold yes or no, the most reloads, or the depots."""
    cell, places = record.cell("reloads"), depots.named_in(record, "reload_depots")
    limits = [limit(record, "max_reloads", TableRecord.count)]
    limits.append(limit(record, "max_trips", TableRecord.count) - 1)
    if limits[1] < 0:
        record.refuse("max_trips", "Write 1 or more.")
    if cell.isdecimal():
        limits.append(record.count("reloads"))
        if depots.knows(cell):
            record.table.add_note(
                f'a number in "{record.table.title("reloads")}" is the most reloads. To name a '
                "depot by its number, use the column reload_depots."
            )
    elif cell and not depots.knows(cell) and cell.casefold() in (*NO, "none", "-"):
        return kind
    elif depots.knows(cell) or cell.casefold() not in (*YES, "unlimited", "any"):
        places = tuple(dict.fromkeys(places + depots.named_in(record, "reloads")))
    columns = ("reloads", "reload_depots", "reload_time", "max_reloads", "max_trips")
    if not any(map(record.cell, columns)) or not min(limits) > 0:
        return kind
    places = places or tuple(n for n in kind.starts if depots.each[n].place is not None)
    if not places and kind.starts:
        record.add_error("this vehicle has nowhere to reload", "Name a depot in reload_depots.")
    for depot in (depots.each[n] for n in places if n not in kind.starts and depots.each[n:]):
        if not depot.is_shared_freely:
            record.add_error(
                f'"{depot.id}" has a cost or a capacity, so only its own vehicles may reload there',
                "Empty those cells of the depot, or start this vehicle there.",
            )
    time = optional(record, "reload_time", 0.0, TableRecord.duration)
    return replace(kind, reload_depots=places, reload_time=time, max_reloads=min(limits))


def _refuse_confusable_ids(fleet: Fleet) -> None:
    counts = {kind.id: kind.count for kind, _ in fleet}
    for kind, record in fleet:
        match = re.fullmatch("(.+)-([1-9][0-9]{0,11})", kind.id)
        if record and match and 1 != counts.get(match[1], 0) >= int(match[2]):
            what = f'"{kind.id}" is also the name of a vehicle of the type "{match[1]}"'
            record.add_error(what, "Change one id.")


def _refuse_limits_at_depots(table: DayTable, depots: Depots, fleet: Fleet) -> None:
    """Only the counts of the fleet limit the routes from a depot."""
    if table.options.vehicles:
        table.add_error("there are both a fleet and the option vehicles", "Use the column count.")
        return
    for number, (record, most) in enumerate(zip(table.depots, depots.vehicles, strict=True)):
        if (able := sum(kind.count for kind, _ in fleet if number in kind.starts)) > most:
            record.refuse(
                "vehicles",
                f"The fleet lets {able:g} start here. Empty this cell, and say in the fleet's "
                "columns start and count how many vehicles each depot has.",
            )
