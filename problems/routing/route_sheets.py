"""Route sheets for the problems in which a vehicle only delivers, or only collects."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from problems.routing.checks import leg_length, leg_time
from problems.routing.travel import Atlas, Site
from problems.sheet import RETURN, START, UNSERVED, Call, Sheet
from problems.solution import Solution

_BLANK = Site()


class Waypoint(NamedTuple):
    """A depot or a stop, with the data that its row in a route sheet needs."""

    id: str
    node: int
    """Its row in the atlas's matrices."""
    point: Sequence[float]
    quantity: float = 0.0
    service: float | None = None
    """The service time, if it replaces the one in the atlas."""
    details: Mapping[str, Any] = {}


def call_at(atlas: Atlas, waypoint: Waypoint, action: str, **more: Any) -> Call:
    """The row of a route sheet for a waypoint. `more` has further fields of `Call`."""
    sites = atlas.depots if action in (START, RETURN) else atlas.stops
    return Call(
        id=waypoint.id,
        action=action,
        point=atlas.position(waypoint.point) if atlas.located else None,
        details=waypoint.details,
        remarks=sites.get(waypoint.id, _BLANK).remarks,
        **more,
    )


def route_calls(
    atlas: Atlas,
    depot: Waypoint,
    stops: Sequence[Waypoint],
    *,
    collecting: bool = False,
    lengths: Sequence[float] | None = None,
    whole_hundredths: bool = False,
) -> list[Call]:
    """The rows of a route from its depot and back. They have times only if the atlas has."""
    waypoints, quantities = [depot, *stops, depot], [stop.quantity for stop in stops]
    points = {waypoint.node: waypoint.point for waypoint in waypoints}
    legs = list(pairwise(waypoint.node for waypoint in waypoints))
    lengths = lengths or [leg_length(atlas, points, *leg, whole_hundredths) for leg in legs]
    direction = 1 if collecting else -1
    loads = list(accumulate(quantities[::direction], initial=0.0))[::direction]
    times = _timetable(atlas, waypoints, lengths) if atlas.has_times else [{}] * len(waypoints)
    action = "collect" if collecting else "deliver"
    return [
        call_at(atlas, depot, START, load=loads[0], times=times[0]),
        *(
            call_at(
                atlas, stop, action, distance=length, quantity=stop.quantity, load=load, times=at
            )
            for stop, length, load, at in zip(stops, lengths, loads[1:], times[1:], strict=False)
        ),
        call_at(atlas, depot, RETURN, distance=lengths[-1], load=loads[-1], times=times[-1]),
    ]


def _timetable(
    atlas: Atlas, waypoints: Sequence[Waypoint], lengths: Sequence[float]
) -> list[dict[str, float]]:
    """The times at each waypoint of a route that leaves when its depot opens."""
    time = atlas.depots.get(waypoints[0].id, _BLANK).window.get("earliest", 0.0)
    times = [{"departure": time}]
    for (before, stop), length in zip(pairwise(waypoints), lengths, strict=True):
        arrival = time + leg_time(atlas, before.node, stop.node, length)
        service = atlas.stops.get(stop.id, _BLANK).service if stop.service is None else stop.service
        times.append({"arrival": arrival, "departure": (time := arrival + service)})
    del times[-1]["departure"]
    return times


def sheet_of(
    atlas: Atlas,
    solution: Solution,
    routes: Sequence[Sequence[Call]],
    customers: Iterable[Waypoint],
    depots: Collection[str],
) -> Sheet:
    """A sheet with these routes, and a row for each customer that the solution does not serve."""
    visited = {stop.id for route in solution.routes for stop in route.stops}
    unserved = (customer for customer in customers if customer.id not in visited)
    return Sheet(
        routes=routes,
        unserved=[call_at(atlas, each, UNSERVED, quantity=each.quantity) for each in unserved],
        depots=tuple(depots),
        on_earth=atlas.radius is not None,
        clock=atlas.clock,
    )


def delivery_sheet(
    atlas: Atlas,
    solution: Solution,
    customers: Sequence[Waypoint],
    depots: Sequence[Waypoint],
    whole_hundredths: bool,
) -> Sheet:
    """The sheet of a solution in which each vehicle is loaded at its depot and only delivers."""
    stop_by_id = {customer.id: customer for customer in customers}
    depot_by_id = {depot.id: depot for depot in depots}
    routes = [
        route_calls(
            atlas,
            depot_by_id[route.depot],
            [stop_by_id[stop.id] for stop in route.stops],
            whole_hundredths=whole_hundredths,
        )
        for route in solution.routes
        if route.stops
    ]
    return sheet_of(atlas, solution, routes, customers, depot_by_id)
