"""Route sheets for the problems in which a vehicle only delivers, or only collects."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from problems.routing.checks import leg_length, leg_time
from problems.routing.travel import Atlas, Site
from problems.sheet import RETURN, START, UNSERVED, Call, Sheet
from problems.solution import Solution


class Waypoint(NamedTuple):
    id: str
    node: int
    """Its row in the atlas's matrices."""
    point: Sequence[float]
    quantity: float = 0.0
    service: float | None = None
    """In place of the atlas's."""
    details: Mapping[str, Any] = {}


def call_at(atlas: Atlas, waypoint: Waypoint, action: str, **more: Any) -> Call:
    sites = atlas.depots if action in (START, RETURN) else atlas.stops
    return Call(
        id=waypoint.id,
        action=action,
        point=atlas.position(waypoint.point) if atlas.located else None,
        details=waypoint.details,
        remarks=sites.get(waypoint.id, Site()).remarks,
        **more,
    )


def route_calls(
    atlas: Atlas,
    home: Waypoint,
    stops: Sequence[Waypoint],
    *,
    collecting: bool = False,
    lengths: Sequence[float] | None = None,
    whole_hundredths: bool = False,
) -> list[Call]:
    """A route from its depot and back. It has times if the atlas has."""
    way, quantities = [home, *stops, home], [stop.quantity for stop in stops]
    points = {waypoint.node: waypoint.point for waypoint in way}
    legs = list(pairwise(waypoint.node for waypoint in way))
    lengths = lengths or [leg_length(atlas, points, *leg, whole_hundredths) for leg in legs]
    loads = [
        math.fsum(quantities[:done] if collecting else quantities[done:])
        for done in range(len(stops) + 1)
    ]
    time = atlas.depots.get(home.id, Site()).window.get("earliest", 0.0)
    calls = [call_at(atlas, home, START, load=loads[0], times={"departure": time})]
    for stop, leg, length, load in zip(stops, legs, lengths, loads[1:], strict=False):
        arrival = time + leg_time(atlas, *leg, length)
        stay = atlas.stops.get(stop.id, Site()).service if stop.service is None else stop.service
        times = {"arrival": arrival, "departure": (time := arrival + stay)}
        figures = {"distance": length, "quantity": stop.quantity, "load": load, "times": times}
        calls.append(call_at(atlas, stop, "collect" if collecting else "deliver", **figures))
    back = {"arrival": time + leg_time(atlas, *legs[-1], lengths[-1])}
    calls.append(call_at(atlas, home, RETURN, distance=lengths[-1], load=loads[-1], times=back))
    return calls if atlas.has_times else [replace(call, times={}) for call in calls]


def sheet_of(
    atlas: Atlas,
    solution: Solution,
    routes: Sequence[Sequence[Call]],
    customers: Iterable[Waypoint],
    depots: Collection[str],
) -> Sheet:
    visited = {stop.id for route in solution.routes for stop in route.stops}
    missed = (customer for customer in customers if customer.id not in visited)
    return Sheet(
        routes=routes,
        unserved=[call_at(atlas, each, UNSERVED, quantity=each.quantity) for each in missed],
        depots=tuple(depots),
        on_earth=atlas.radius is not None,
        clock=atlas.clock,
    )


def delivery_sheet(
    atlas: Atlas,
    solution: Solution,
    customers: Sequence[Waypoint],
    homes: Sequence[Waypoint],
    whole_hundredths: bool,
) -> Sheet:
    stops, depots = ({each.id: each for each in listed} for listed in (customers, homes))
    routes = [
        route_calls(
            atlas,
            depots[route.depot],
            [stops[stop.id] for stop in route.stops],
            whole_hundredths=whole_hundredths,
        )
        for route in solution.routes
        if route.stops
    ]
    return sheet_of(atlas, solution, routes, customers, depots)
