"""VRPLIB's solutions: stop k is node k + 1, route k is vehicle k, and a depot is a reload."""

import math
from pathlib import Path
from typing import Any

from problems.parsing.line_reader import LineReader
from problems.routing.tsplib.solutions import LAYOUT, ListedRoute, read_routes, routes_text
from problems.solution import Solution
from problems.vrp.checker import check
from problems.vrp.formats.vrplib_fleet import VrplibInstance
from problems.vrp.instance import VrpInstance
from problems.vrp.itinerary import RELOAD, STOP, Itinerary
from problems.vrp.solutions import itineraries_of

_SCALES = (0.001, 0.01, 0.1, 10, 100, 1000, 10_000)
_SCALING_ERROR = 2e-6
"""Relative. A solver that works in whole numbers has rounded each scaled leg."""


def read_sol(instance: VrpInstance, path: Path, text: str) -> Solution | None:
    """A Cost that is the true cost times a power of ten is read as the true cost."""
    if not isinstance(instance, VrplibInstance):
        return None
    listed, stated = read_routes(LineReader(path, text, LAYOUT))
    ids = {each.place: each.id for nodes in (instance.stops, instance.depots) for each in nodes}
    routes = [_route(instance, ids, each) for each in listed]
    depots = dict.fromkeys(route["depot"] for route in routes if route["stops"])
    solution = Solution.model_validate({"depots": [{"id": d} for d in depots], "routes": routes})
    if stated is None:
        return solution
    true = check(instance, solution).objectives.get("cost", math.nan)
    error = _SCALING_ERROR if instance.rounding == "none" else 1e-9
    is_scaled = any(math.isclose(stated, scale * true, rel_tol=error) for scale in _SCALES)
    return solution.model_copy(update={"objectives": {"cost": true if is_scaled else stated}})


def _route(
    instance: VrplibInstance, ids: dict[int | None, str], listed: ListedRoute
) -> dict[str, Any]:
    """The checker names any vehicle or stop that the instance does not have."""
    kind = instance.fleet[instance.type_numbers.get(str(listed.number), 0)]
    depot = instance.depots[kind.starts[0]].id
    names = [ids.get(place, f"number {place}") for place in listed.visits]
    if names[:1] == names[-1:] == [depot]:  # Some programs list the start and the end.
        names = names[1:-1]
    stops, events = list[dict[str, str]](), []
    for name in names:
        if name in instance.depot_numbers:
            events.append({"action": RELOAD, "id": name, "after": len(stops)})
        else:
            stops.append({"id": name})
    return {"vehicle": str(listed.number), "depot": depot, "stops": stops, "events": events}


def write_sol(instance: VrpInstance, solution: Solution) -> str | None:
    """If the vehicles differ, each has a line. None if the format cannot hold the solution."""
    if not isinstance(instance, VrplibInstance):
        return None
    itineraries, errors = itineraries_of(instance, solution)
    routes = itineraries if len(instance.fleet) == 1 else _by_vehicle(instance, itineraries)
    if errors or routes is None:
        return None
    cost = solution.objectives.get("cost")
    return routes_text(
        (_places(instance, each) if each else [] for each in routes),
        check(instance, solution).objectives["cost"] if cost is None else cost,
    )


def _by_vehicle(
    instance: VrplibInstance, itineraries: list[Itinerary]
) -> list[Itinerary | None] | None:
    """Each vehicle's route. One with a name of its own gets a free vehicle of its type."""
    free = [{str(number): number for number in reversed(kind.numbers)} for kind in instance.fleet]
    routes: list[Itinerary | None] = [None] * sum(map(len, free))
    for each in sorted(itineraries, key=lambda each: each.vehicle not in free[each.vehicle_type]):
        if not (own := free[each.vehicle_type]):
            return None
        routes[(own.pop(each.vehicle, 0) or own.popitem()[1]) - 1] = each
    return routes


def _places(instance: VrplibInstance, itinerary: Itinerary) -> list[int]:
    return [
        instance.stops[number].place if action == STOP else instance.depots[number].place or 0
        for action, number in itinerary.visits
    ]
