"""The vehicles of a VROOM file as vehicle types, and their starts and ends as depots."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from problems.vrp.formats.vroom.model import VroomVehicleType
from problems.vrp.formats.vroom.places import Places
from problems.vrp.formats.vroom.schema import MAX_WHOLE, Vehicle, VehicleBreak
from problems.vrp.instance import ALWAYS, Break, VrpDepot, Window

NO_START = "no-start"
"""The id of the depot of vehicles that start at their first task."""


def windows_of(spans: Sequence[tuple[int, int]] | None) -> tuple[Window, ...]:
    """VROOM's last second stands for no limit."""
    windows = (Window(float(a), math.inf if b == MAX_WHOLE else float(b)) for a, b in spans or ())
    return tuple(windows) or ALWAYS


def with_ordered_breaks(vehicle: Vehicle) -> Vehicle:
    """VROOM takes breaks in the order of their first windows."""
    breaks = sorted(vehicle.breaks, key=lambda each: windows_of(each.time_windows)[0])
    return vehicle.model_copy(update={"breaks": breaks})


def fleet_of(
    vehicles: Collection[Vehicle], places: Places, skills: frozenset[str], has_windows: bool
) -> tuple[tuple[VroomVehicleType, ...], tuple[VrpDepot, ...]]:
    """`skills` are those that any task needs. Others would only keep equal vehicles apart."""
    depots: dict[int | None, int] = {}
    groups: dict[str, tuple[VroomVehicleType, list[Vehicle]]] = {}
    for vehicle in vehicles:
        start = depots.setdefault(places.number_of(vehicle.start_index, vehicle.start), len(depots))
        end = places.number_of(vehicle.end_index, vehicle.end)
        last = start if end is None else depots.setdefault(end, len(depots))
        kind = replace(
            _type_of(vehicle, places, has_windows),
            starts=(start,),
            end=None if last == start else last,
            returns=end is not None,
        )
        own = skills.intersection(map(str, vehicle.skills))
        key = f"{kind!r} {sorted(own)}"
        groups.setdefault(key, (replace(kind, skills=own), []))[1].append(vehicle)
    return (
        tuple(_named(kind, members) for kind, members in groups.values()),
        tuple(VrpDepot(id=NO_START if p is None else places.name_of(p), place=p) for p in depots),
    )


def _type_of(vehicle: Vehicle, places: Places, has_windows: bool) -> VroomVehicleType:
    costs, profile = vehicle.costs, places.profile_names.index(vehicle.profile_name)
    pace = math.floor(1 / vehicle.speed_factor * 100 + 0.5) / 100
    driving_cost, distance_cost = costs.per_hour / 3600, costs.per_km / 1000
    if places.profiles[profile].costs is not None:
        driving_cost, distance_cost = 0.0, 1.0
    elif not has_windows:  # VROOM then prices the travel time before it rounds the pace.
        rate = math.floor(1 / vehicle.speed_factor * 100 * costs.per_hour + 0.5)
        driving_cost = rate / 360_000 / pace
    resting = sum(each.service for each in vehicle.breaks)
    return VroomVehicleType(
        id="",
        names=(),
        capacities=tuple(map(float, vehicle.capacity)) or (math.inf,),
        shift=windows_of(vehicle.time_window and [vehicle.time_window])[0],
        profile=profile,
        pace=pace,
        fixed_cost=costs.fixed + costs.per_task_hour * resting / 3600,  # Breaks count as tasks.
        distance_cost=distance_cost,
        driving_cost=driving_cost,
        service_cost=costs.per_task_hour / 3600,
        max_distance=_limit(vehicle.max_distance),
        max_driving=_limit(vehicle.max_travel_time),
        max_stops=_limit(vehicle.max_tasks),
        breaks=tuple(map(_break, vehicle.breaks)),
    )


def _limit(value: int | None) -> float:
    return math.inf if value is None else float(value)


def _break(rest: VehicleBreak) -> Break:
    return Break(
        id="",
        length=float(rest.service),
        windows=windows_of(rest.time_windows),
        always=True,
        max_load=tuple(map(float, rest.max_load or ())) or None,
    )


def _named(kind: VroomVehicleType, members: list[Vehicle]) -> VroomVehicleType:
    """Breaks whose ids differ between the vehicles are named by their position."""
    first, names = members[0], tuple(str(each.id) for each in members)
    breaks = [
        replace(rest, id=str(ids.pop()) if len(ids) == 1 else f"break-{number + 1}")
        for number, rest in enumerate(kind.breaks)
        for ids in [{each.breaks[number].id for each in members}]
    ]
    text = (
        first.description if all(each.description == first.description for each in members) else ""
    )
    return replace(
        kind,
        id=f"same as {first.id}" if names[1:] else names[0],
        names=names,
        count=len(names),
        breaks=tuple(breaks),
        remarks={"description": text} if text else {},
    )
