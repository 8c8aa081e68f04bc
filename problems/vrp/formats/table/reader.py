"""From the tables of a day to an instance."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from problems.population import Array
from problems.routing.spreadsheets.stops import without_garbage_collection
from problems.vrp.formats.table.day import DayTable
from problems.vrp.formats.table.depots import Depots
from problems.vrp.formats.table.fleet import Fleet, per_time, read_fleet
from problems.vrp.formats.table.stops import read_stops
from problems.vrp.formats.table.summary import missing_skills, summarise
from problems.vrp.formats.table.travel import read_travel
from problems.vrp.instance import (
    ALWAYS,
    MAX_LOADS,
    MAX_VEHICLE_STARTS,
    Profile,
    VehicleType,
    VrpDepot,
    VrpInstance,
    VrpStop,
)
from problems.vrp.options import Options


@without_garbage_collection()
def read_table(path: Path, options: Options) -> VrpInstance:
    table = DayTable(path, options)
    loads = table.dimensions.each
    if len(loads) > MAX_LOADS:
        table.add_error(f"there are over {MAX_LOADS} loads and products", "Merge some.")
        table.raise_any()
    depots = Depots(table)
    listed = read_fleet(table, depots)
    stops = read_stops(table, [kind.id for kind, _ in listed])
    fleet = [(kind, record) for kind, record in listed if kind.count and kind.starts]
    stops, fleet = _with_skills_by_word(table, stops, fleet)
    types = [kind for kind, _ in fleet]
    if sum(len(kind.starts) for kind in types) > MAX_VEHICLE_STARTS:
        what = f"there are over {MAX_VEHICLE_STARTS:,} pairs of a vehicle type and a start"
        table.add_error(what, "Give the types their own starts, or merge equal ones with count.")
    summarise(table, stops, types)
    timed = bool(options.balance) or _needs_times(stops, depots.each, types)
    fixed_costs = _most_fixed_costs(stops, depots.each, types)
    points, profiles, types = read_travel(table, fleet, timed, fixed_costs)
    if table.clock and _start_at_midnight(stops, depots.each, types):
        table.table.add_note(
            "neither a depot nor a shift has an earliest time, so vehicles may leave at 00:00."
        )
    return VrpInstance(
        name=path.stem,
        notes=table.notes,
        reading=table.reading,
        points=points,
        stops=tuple(_at_shared_places(table, stops, points, profiles)),
        depots=tuple(depots.each),
        fleet=tuple(types),
        loads=tuple(load.name or "load" for load in loads),
        products=tuple(number for number, load in enumerate(loads) if load.is_product),
        profiles=tuple(profiles),
        rounding=options.rounding or "none",
        backhauls_alone=options.backhauls != "strict",
        allows_unserved=options.unserved == "allow",
        balance=per_time(table, options.balance or 0.0),
    )


def _with_skills_by_word(
    table: DayTable, stops: list[VrpStop], fleet: Fleet
) -> tuple[list[VrpStop], Fleet]:
    """A skill may have several words, unless the fleet has more of the skills word by word."""

    def words(skills: frozenset[str]) -> frozenset[str]:
        return frozenset(word for skill in skills for word in skill.split())

    if not missing_skills(stops, [kind for kind, _ in fleet]):
        return stops, fleet
    parted = [replace(stop, skills=words(stop.skills)) for stop in stops]
    types = [(replace(kind, skills=words(kind.skills)), record) for kind, record in fleet]
    before = {w for skill in missing_skills(stops, [k for k, _ in fleet]) for w in skill.split()}
    if missing_skills(parted, [kind for kind, _ in types]) == before:
        return stops, fleet
    table.table.add_note(
        "each word is read as a skill of its own. Commas between skills are safer."
    )
    return parted, types


def _needs_times(
    stops: Sequence[VrpStop], depots: Sequence[VrpDepot], fleet: Sequence[VehicleType]
) -> bool:
    return (
        any(stop.windows != ALWAYS or stop.release for stop in stops)
        or any(depot.window.latest < math.inf for depot in depots)
        or any(kind.breaks or kind.time_cost or kind.driving_cost for kind in fleet)
        or any(
            min(kind.shift.latest, kind.max_duration, kind.max_driving, kind.max_work) < math.inf
            for kind in fleet
        )
    )


def _start_at_midnight(
    stops: Sequence[VrpStop], depots: Sequence[VrpDepot], fleet: Sequence[VehicleType]
) -> bool:
    starts = (depots[n] for kind in fleet if not kind.shift.earliest for n in kind.starts)
    is_held_back = all(stop.windows[0].earliest or stop.release for stop in stops)
    return not is_held_back and any(not depot.window.earliest for depot in starts)


def _most_fixed_costs(
    stops: Sequence[VrpStop], depots: Sequence[VrpDepot], fleet: Sequence[VehicleType]
) -> float:
    costs = [kind.fixed_cost * min(kind.count, len(stops)) for kind in fleet]
    return sum(costs) + sum(depot.cost for depot in depots) + sum(s.prize or 0 for s in stops)


def _at_shared_places(
    table: DayTable, stops: list[VrpStop], points: Array, profiles: Sequence[Profile]
) -> list[VrpStop]:
    """A setup time is spent once at an address, so the stops there must have one place."""
    if not any(stop.setup for stop in stops):
        return stops
    has_matrix = any(p.atlas.distances is not None or p.atlas.times is not None for p in profiles)
    first: dict[object, int] = {}
    shared = []
    for stop, record in zip(stops, table.stops, strict=True):
        address = (record.cell("matrix_id") or stop.id) if has_matrix else tuple(points[stop.place])
        shared.append(replace(stop, place=first.setdefault(address, stop.place)))
    return shared
