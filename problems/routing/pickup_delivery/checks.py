"""Rules of pickup and delivery for checkers, in plain Python and apart from the kernels.

Apply `fleet_violations` or `routing.rules.unknown_ids` first: the rest takes the ids to be known.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from problems.routing.checks import (
    direct_length,
    exceeds,
    leg_length,
    unknown_ids,
    wrong_depots,
    wrong_visits,
)
from problems.routing.pickup_delivery.depots import FleetDepot
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile
from problems.solution import Route, Solution


class Visit(NamedTuple):
    """One line of a route's timetable."""

    node: int
    travel: float
    """The time from the stop before, or from the depot."""
    arrival: float
    start: float
    """Of the service, after any wait for the window to open."""
    departure: float


class Trip(NamedTuple):
    """A route that has a stop."""

    number: int
    """From 1, among all of a solution's routes."""
    depot: FleetDepot
    nodes: list[int]


def leg(file: PickupDeliveryFile, origin: int, target: int) -> float:
    """The distance between two nodes."""
    return leg_length(file.atlas, file.points, origin, target)


def depot_legs(
    file: PickupDeliveryFile, depot: FleetDepot, nodes: Sequence[int]
) -> tuple[float, float]:
    """The way out to the first of some nodes, and the way back from the last."""
    if file.atlas.distances is None:
        home, (first, last) = (depot.x, depot.y), file.points[[nodes[0], nodes[-1]]].tolist()
        return direct_length(file.atlas, home, first), direct_length(file.atlas, last, home)
    out, back = leg(file, depot.node, nodes[0]), leg(file, nodes[-1], depot.node)
    return depot.access + out, depot.access + back


def route_length(file: PickupDeliveryFile, depot: FleetDepot, nodes: Sequence[int]) -> float:
    """The length of a route of at least one stop."""
    between = (leg(file, origin, target) for origin, target in pairwise(nodes))
    return math.fsum((*depot_legs(file, depot, nodes), *between))


def route_nodes(file: PickupDeliveryFile, route: Route) -> list[int]:
    return [file.nodes[stop.id] for stop in route.stops]


def timetable(
    file: PickupDeliveryFile, nodes: Sequence[int], first_leg: float | None = None
) -> list[Visit]:
    """Leave when the depot opens and serve each node as early as can be, without the way back.

    `first_leg` is for a route from another depot than the file's.
    """
    visits: list[Visit] = []
    time, here = float(file.earliest[DEPOT]), DEPOT
    for node in nodes:
        travel = leg(file.timed, here, node) if visits or first_leg is None else first_leg
        start = max(time + travel, float(file.earliest[node]))
        visits.append(Visit(node, travel, time + travel, start, start + float(file.service[node])))
        time, here = visits[-1].departure, node
    return visits


def route_timetable(
    file: PickupDeliveryFile, depot: FleetDepot, nodes: Sequence[int]
) -> tuple[list[Visit], float]:
    """The timetable of a route of at least one stop, and the time at which it is back."""
    way_out, way_back = depot_legs(file.timed, depot, nodes)
    visits = timetable(file, nodes, way_out)
    return visits, visits[-1].departure + way_back


def loads(file: PickupDeliveryFile, nodes: Sequence[int]) -> list[float]:
    """What is on board after each stop. A delivery of what is not on board unloads nothing."""
    pickups = {delivery: pickup for pickup, delivery in file.pairs.tolist()}
    on_board: dict[int, float] = {}
    totals = []
    for node in nodes:
        if node in pickups:
            on_board.pop(pickups[node], None)
        else:
            on_board[node] = float(file.demands[node])
        totals.append(math.fsum(on_board.values()))
    return totals


def broken_requests(file: PickupDeliveryFile, solution: Solution) -> Iterator[str]:
    """Requests that are split between routes, or delivered before they are picked up."""
    found = {
        stop.id: (number, place)
        for number, route in enumerate(solution.routes, start=1)
        for place, stop in enumerate(route.stops)
    }
    for pair in file.pairs.tolist():
        pickup, delivery = (file.ids[node] for node in pair)
        if pickup not in found or delivery not in found:
            continue  # `wrong_visits` names it.
        (route, place), (other_route, other_place) = found[pickup], found[delivery]
        if route != other_route:
            yield (
                f'Pickup "{pickup}" is on route {route}, '
                f'but its delivery "{delivery}" is on route {other_route}.'
            )
        elif other_place < place:
            yield f'Route {route} visits delivery "{delivery}" before its pickup "{pickup}".'


def overloads_on_board(file: PickupDeliveryFile, solution: Solution) -> Iterator[str]:
    """The first stop of each route after which the vehicle holds too much."""
    for number, route in enumerate(solution.routes, start=1):
        for stop, load in zip(route.stops, loads(file, route_nodes(file, route)), strict=True):
            if exceeds(load, file.capacity):
                yield (
                    f'Route {number} carries {load:.15g} after "{stop.id}", '
                    f"over the vehicle capacity {file.capacity:.15g}."
                )
                break


def exceeded_fleets(depots: Iterable[FleetDepot], solution: Solution) -> Iterator[str]:
    """A route without stops takes no vehicle."""
    used = Counter(route.depot for route in solution.routes if route.stops)
    for depot in depots:
        if (routes := used[depot.id]) > depot.vehicles:
            yield f'Depot "{depot.id}" sends out {routes} vehicles, but has {depot.vehicles}.'


def fleet_violations(
    file: PickupDeliveryFile, depots: Sequence[FleetDepot], solution: Solution
) -> tuple[list[str], list[Trip] | None]:
    """What a plan for fleets breaks, times and lengths aside, and its routes that have a stop.

    In place of the routes comes None if unknown names leave the plan without a cost.
    """
    homes = {depot.id: depot for depot in depots}
    unknown = tuple(unknown_ids(solution, file.nodes))
    faults = [
        *unknown,
        *wrong_depots(solution, {depot.id: (depot.x, depot.y) for depot in depots}),
        *wrong_visits(solution, file.nodes),
    ]
    if unknown or any(route.depot not in homes for route in solution.routes):
        return faults, None
    faults += broken_requests(file, solution)
    faults += overloads_on_board(file, solution)
    faults += exceeded_fleets(depots, solution)
    return faults, [
        Trip(number, homes[route.depot], route_nodes(file, route))
        for number, route in enumerate(solution.routes, start=1)
        if route.stops
    ]


def late_visits(file: PickupDeliveryFile, number: int, visits: Sequence[Visit]) -> Iterator[str]:
    """Where the windows are hard: the stops of route `number` whose service starts too late."""
    time = file.atlas.time
    for visit in visits:
        if exceeds(visit.start, latest := float(file.latest[visit.node])):
            yield (
                f'Route {number} reaches "{file.ids[visit.node]}" at {time(visit.start)}, '
                f"after its window closes at {time(latest)}."
            )
