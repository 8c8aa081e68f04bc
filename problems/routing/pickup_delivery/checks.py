"""Constraint checks for pickup and delivery. They use no code of the kernels.

Call `fleet_violations` or `routing.checks.unknown_ids` first. The other functions assume that every
id is known.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from problems.routing.checks import (
    closed_legs,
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
    """The travel time from the previous stop, or from the depot."""
    arrival: float
    start: float
    """The start of the service, after any wait for the window to open."""
    departure: float


class UsedRoute(NamedTuple):
    """A route that has at least one stop."""

    number: int
    """Its number, counted from 1, among all the routes of the solution."""
    depot: FleetDepot
    nodes: list[int]


def leg(file: PickupDeliveryFile, origin: int, target: int) -> float:
    """The distance between two nodes."""
    return leg_length(file.atlas, file.points, origin, target)


def depot_legs(
    file: PickupDeliveryFile, depot: FleetDepot, nodes: Sequence[int]
) -> tuple[float, float]:
    """The distance from the depot to the first node, and from the last node to the depot."""
    if file.atlas.distances is None:
        point, (first, last) = (depot.x, depot.y), file.points[[nodes[0], nodes[-1]]].tolist()
        return direct_length(file.atlas, point, first), direct_length(file.atlas, last, point)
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
    """The earliest timetable of a route that leaves when the depot opens, without the return.

    `first_leg` is the travel time to the first node, if the depot is not the file's own.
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
    """The timetable of a route of at least one stop, and the time of its return to the depot."""
    outward, inward = depot_legs(file.timed, depot, nodes)
    visits = timetable(file, nodes, outward)
    return visits, visits[-1].departure + inward


def loads(file: PickupDeliveryFile, nodes: Sequence[int]) -> list[float]:
    """The load after each stop. A delivery whose pickup has not been visited unloads nothing."""
    on_board: dict[int, Fraction] = {}
    total, totals = Fraction(), []  # A sum of floats would not return to exactly 0.
    for node in nodes:
        if node in file.pickup_of:
            total -= on_board.pop(file.pickup_of[node], 0)
        elif node not in on_board:
            on_board[node] = Fraction(float(file.demands[node]))
            total += on_board[node]
        totals.append(float(total))
    return totals


def broken_requests(file: PickupDeliveryFile, solution: Solution) -> Iterator[str]:
    """Requests that are split between routes, or delivered before they are picked up."""
    found = {
        stop.id: (number, position)
        for number, route in enumerate(solution.routes, start=1)
        for position, stop in enumerate(route.stops)
    }
    for pair in file.pairs.tolist():
        pickup, delivery = (file.ids[node] for node in pair)
        if pickup not in found or delivery not in found:
            continue  # `wrong_visits` reports it.
        (route, position), (other_route, other_position) = found[pickup], found[delivery]
        if route != other_route:
            yield (
                f'Pickup "{pickup}" is on route {route}, '
                f'but its delivery "{delivery}" is on route {other_route}.'
            )
        elif other_position < position:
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
    """Messages for depots that use too many vehicles. A route without stops uses none."""
    used = Counter(route.depot for route in solution.routes if route.stops)
    for depot in depots:
        if (routes := used[depot.id]) > depot.vehicles:
            yield f'Depot "{depot.id}" sends out {routes} vehicles, but has {depot.vehicles}.'


def fleet_violations(
    file: PickupDeliveryFile, depots: Sequence[FleetDepot], solution: Solution
) -> tuple[list[str], list[UsedRoute] | None]:
    """A solution's violations, except those of time and distance, and its routes with stops.

    The routes are None if the solution has unknown ids, so that its cost cannot be computed.
    """
    depot_by_id = {depot.id: depot for depot in depots}
    unknown = tuple(unknown_ids(solution, file.nodes))
    violations = [
        *unknown,
        *wrong_depots(solution, {depot.id: (depot.x, depot.y) for depot in depots}),
        *wrong_visits(solution, file.nodes),
    ]
    if unknown or any(route.depot not in depot_by_id for route in solution.routes):
        return violations, None
    violations += broken_requests(file, solution)
    violations += overloads_on_board(file, solution)
    violations += exceeded_fleets(depots, solution)
    used = [
        UsedRoute(number, depot_by_id[route.depot], route_nodes(file, route))
        for number, route in enumerate(solution.routes, start=1)
        if route.stops
    ]
    for number, depot, nodes in used if file.atlas.closed is not None else ():
        names = [depot.id, *(file.ids[node] for node in nodes), depot.id]
        violations += closed_legs(file.atlas, number, [depot.node, *nodes, depot.node], names)
    return violations, used


def late_visits(file: PickupDeliveryFile, number: int, visits: Sequence[Visit]) -> Iterator[str]:
    """For hard time windows: messages for the stops of route `number` that are served late."""
    time = file.atlas.time
    for visit in visits:
        if exceeds(visit.start, latest := float(file.latest[visit.node])):
            yield (
                f'Route {number} reaches "{file.ids[visit.node]}" at {time(visit.start)}, '
                f"after its window closes at {time(latest)}."
            )
