"""Converting between itineraries and a `Solution`, which is what `solution.json` holds.

A route has `vehicle`, `vehicle_type`, `depot` and `stops`. Its `events` are its reloads and breaks,
in order. Each has an `action`, the `id` of the depot or the break, and the number of stops that it
comes `after`. All other keys are results, which a reader computes again.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from problems.solution import Route, Solution
from problems.vrp.instance import Amount, VrpInstance
from problems.vrp.itinerary import BREAK, RELOAD, STOP, Itinerary, Visit
from problems.vrp.route_rules import compartments_of
from problems.vrp.timetable import Step, Timetable, drive


def solution_of(instance: VrpInstance, itineraries: Iterable[Itinerary]) -> Solution:
    """Vehicles without a name are numbered within their type."""
    timetables = [drive(instance, each) for each in _named(instance, list(itineraries))]
    depots = []
    for number in dict.fromkeys(each.itinerary.depot for each in timetables):
        name, place = instance.depots[number].id, instance.depots[number].place
        is_placed = place is not None
        depots.append(
            instance.atlas.depot(name, instance.points[place]) if is_placed else {"id": name}
        )
    routes = [_record(instance, each) for each in timetables]
    return Solution.model_validate({"depots": depots, "routes": routes})


def _named(instance: VrpInstance, itineraries: list[Itinerary]) -> Iterator[Itinerary]:
    taken, counts = {each.vehicle for each in itineraries}, Counter[int]()
    for itinerary in itineraries:
        kind, name = instance.fleet[itinerary.vehicle_type], itinerary.vehicle
        while not name:
            counts[itinerary.vehicle_type] += 1
            name = kind.name_of(counts[itinerary.vehicle_type])
            name = "" if kind.count != 1 and name in taken else name
        yield itinerary._replace(vehicle=name)


def _record(instance: VrpInstance, timetable: Timetable) -> dict[str, Any]:
    stops, events, kind = list[dict[str, Any]](), [], timetable.kind
    for step in timetable.steps:
        if step.action == STOP:
            stops.append({"id": instance.stops[step.number].id, **_results(instance, step)})
        elif step.action in (RELOAD, BREAK):
            name = (instance.depots if step.action == RELOAD else kind.breaks)[step.number].id
            event = {"action": step.action, "id": name, "after": len(stops)}
            events.append(event | _results(instance, step))
    end = instance.end_of(kind, timetable.itinerary.depot)
    return {
        "vehicle": timetable.itinerary.vehicle,
        "vehicle_type": kind.id,
        "depot": instance.depots[timetable.itinerary.depot].id,
        "end_depot": end and end.id,
        "cost": timetable.cost,
        "distance": timetable.distance,
        "departure": timetable.start,
        "end": timetable.end,
        "load": _load(instance, timetable.steps[0].load),
        **({"compartments": compartments_of(instance, timetable)} if instance.products else {}),
        "stops": stops,
        **({"events": events} if events else {}),
    }


def _results(instance: VrpInstance, step: Step) -> dict[str, Any]:
    times = {"arrival": step.arrival, "start": step.start, "departure": step.departure}
    return times | {"load": _load(instance, step.load)}


def _load(instance: VrpInstance, load: Amount) -> float | dict[str, float]:
    return dict(zip(instance.loads, load, strict=True)) if load[1:] else load[0]


def itineraries_of(instance: VrpInstance, solution: Solution) -> tuple[list[Itinerary], list[str]]:
    """The routes that have stops, and a message for each name that the instance does not have."""
    itineraries, errors = [], list[str]()
    for number, route in enumerate(solution.routes, start=1):
        if route.stops:
            own: list[str] = []
            itineraries.append(_itinerary(instance, route, own))
            errors += (f"Route {number} {error}." for error in own)
    return ([], errors) if errors else (list(_named(instance, itineraries)), [])


def type_of_vehicle(instance: VrpInstance, name: str) -> int | None:
    """The type with this id, or the one that has a vehicle of this name."""
    numbers = instance.type_numbers
    return numbers.get(name, numbers.get(re.sub(r"[- ][0-9]+\Z", "", name)))


def _itinerary(instance: VrpInstance, route: Route, errors: list[str]) -> Itinerary:
    extras = route.model_extra or {}
    name, stated = (str(extras.get(key, "") or "") for key in ("vehicle", "vehicle_type"))
    name = str(extras["vehicle"]) if extras.get("vehicle") == 0 else name
    kind = instance.type_numbers.get(stated) if stated else type_of_vehicle(instance, name)
    if kind is None and not stated and len(instance.fleet) == 1:
        kind = 0
    if kind is None:
        known = ", ".join(f'"{each.id}"' for each in instance.fleet[:10])
        what = f'uses "{stated or name}", which is not in' if stated or name else "names none of"
        errors.append(f"{what} the fleet ({known}{', …' * bool(instance.fleet[10:])})")
    elif name == instance.fleet[kind].id:
        name = ""  # Only the type is given.
    if (depot := instance.depot_numbers.get(route.depot)) is None:
        errors.append(f'starts at "{route.depot}", which is not a depot')
    visits = []
    for position, stop in enumerate(route.stops):
        if stop.id not in instance.stop_numbers:
            errors.append(f'visits "{stop.id}", which is not a stop')
        visits.append((position + 0.5, Visit(STOP, instance.stop_numbers.get(stop.id, 0))))
    if kind is not None:
        visits += _events(instance, kind, extras.get("events") or [], errors)
    ordered = tuple(visit for _, visit in sorted(visits, key=lambda pair: pair[0]))
    return Itinerary(kind or 0, depot or 0, ordered, name)


def _events(
    instance: VrpInstance, kind: int, events: Any, errors: list[str]
) -> Iterator[tuple[float, Visit]]:
    breaks = {rest.id: number for number, rest in enumerate(instance.fleet[kind].breaks)}
    for event in events if isinstance(events, list) else [events]:
        fields = event if isinstance(event, dict) else {}
        action, name, after = fields.get("action"), str(fields.get("id")), fields.get("after")
        if action not in (RELOAD, BREAK) or type(after) is not int:
            errors.append(f'has an event {event} without "action", "id" and a whole "after"')
        elif action == BREAK and name not in breaks:
            errors.append(f'has the break "{name}", which its vehicle does not have')
        elif action == RELOAD and name not in instance.depot_numbers:
            errors.append(f'reloads at "{name}", which is not a depot')
        else:
            yield (
                after,
                Visit(action, (breaks if action == BREAK else instance.depot_numbers)[name]),
            )
