"""Drawing a plan of `vrp`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from problems.routing.maps import DrawnRoute, Trip, draw_routes
from problems.solution import Solution
from problems.vrp.instance import VrpInstance
from problems.vrp.itinerary import RELOAD, STOP, Itinerary
from problems.vrp.solutions import itineraries_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw(axes: Axes, instance: VrpInstance, solution: Solution) -> None:
    """Pickups are marked only if there are deliveries too."""
    points, (itineraries, _) = instance.coordinates, itineraries_of(instance, solution)
    pickups = {
        stop.id
        for stop in instance.stops
        if stop.is_origin or (any(stop.pickup) and not any(stop.delivery))
    }
    draw_routes(
        axes,
        {stop.id: points[stop.place] for stop in instance.stops},
        solution,
        sites={
            depot.id: points[depot.place] for depot in instance.depots if depot.place is not None
        },
        pickups=pickups if len(pickups) < len(instance.stops) else (),
        atlas=instance.atlas,
        routes=[DrawnRoute(list(_trips(instance, each)), each.vehicle) for each in itineraries],
    )


def _trips(instance: VrpInstance, itinerary: Itinerary) -> Iterator[Trip]:
    start = instance.depots[itinerary.depot]
    origin, stops = None if start.place is None else start.id, list[str]()
    for action, number in itinerary.visits:
        if action == STOP:
            stops.append(instance.stops[number].id)
        elif action == RELOAD and stops:
            yield Trip(origin, stops, origin := instance.depots[number].id)
            stops = []
    end = instance.end_of(instance.fleet[itinerary.vehicle_type], itinerary.depot)
    if stops:
        yield Trip(origin, stops, end.id if end else None)
