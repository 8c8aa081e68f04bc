"""The six operators of the facility-route representation (section 3.1).

Each writes an evaluated child, and takes its random choices as arguments.
A facility that loses its last customer closes.
"""

import math
from enum import IntEnum

from problems.jit.decorators import inner
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import (
    Individual,
    clear,
    close_route,
    duration_of,
    evaluate,
    inherit,
    inherit_rest,
    push,
    push_all,
    reserve,
    stops_of,
)
from problems.population import Array


class MutationResult(IntEnum):
    """The outcome of a mutation."""

    MADE = 0
    INFEASIBLE = 1
    TOO_COSTLY = 2
    """It would add more than the tolerance to the cost."""


@inner
def facility_crossover(
    tables: Tables, dominant: Individual, other: Individual, child: Individual, cut: int
) -> None:
    """The dominant parent's facilities before the cut, and the other's from there on."""
    clear(child)
    inherit(tables, dominant, child, 0, cut)
    inherit(tables, other, child, cut, len(tables.depots))
    evaluate(tables, child)


@inner
def facility_reproduction(
    tables: Tables, donor: Individual, receiver: Individual, child: Individual, facilities: Array
) -> None:
    """The receiver gains some of the donor's facilities, with all their routes."""
    clear(child)
    for depot in facilities:
        inherit(tables, donor, child, depot, depot + 1)
    inherit_rest(tables, receiver, child)
    evaluate(tables, child)


@inner
def route_crossover(
    tables: Tables,
    donor: Individual,
    receiver: Individual,
    child: Individual,
    given: Array,
    replaced: Array,
) -> None:
    """Each given route of the donor takes the place of one of the receiver's, at its facility."""
    clear(child)
    for pair in range(len(given)):
        push_all(child, stops_of(donor, given[pair]))
        close_route(tables, child, receiver.routes[replaced[pair]].depot)
    donated = child.totals.stops
    for route in replaced:
        reserve(child, stops_of(receiver, route))
    inherit_rest(tables, receiver, child)
    for route in replaced:  # Their customers are left unserved, unless a given route has them.
        for customer in stops_of(receiver, route):
            child.taken[customer] = False
    reserve(child, child.stops[:donated])
    evaluate(tables, child)


@inner
def route_reproduction(
    tables: Tables, donor: Individual, receiver: Individual, child: Individual, given: Array
) -> bool:
    """The receiver gains some of the donor's routes, each at the closest feasible facility.

    Return whether there was one for each.
    """
    clear(child)
    for route in given:
        reserve(child, stops_of(donor, route))
    inherit_rest(tables, receiver, child)
    for route in given:
        stops = stops_of(donor, route)
        depot = _closest_feasible(tables, receiver, child, stops, donor.routes[route].load)
        if depot < 0:
            return False
        push_all(child, stops)
        close_route(tables, child, depot)
    evaluate(tables, child)
    return True


@inner
def _closest_feasible(
    tables: Tables, receiver: Individual, child: Individual, stops: Array, load: float
) -> int:
    """Of the receiver's open facilities, the one nearest to a route's two ends; or -1."""
    found, least = -1, math.inf
    for depot in range(len(tables.depots)):
        if receiver.depots[depot].routes == 0:
            continue
        depot_node, site, used = (
            len(tables.customers) + depot,
            tables.depots[depot],
            child.depots[depot],
        )
        cost = tables.costs[depot_node, stops[0]] + tables.costs[stops[-1], depot_node]
        if (
            cost < least
            and used.load + load <= site.capacity
            and used.routes < site.vehicles
            and duration_of(tables, depot, stops) <= tables.shifts[0]
        ):
            found, least = depot, cost
    return found


@inner
def customer_swap(
    tables: Tables,
    individual: Individual,
    mutant: Individual,
    one: int,
    other: int,
    tolerance: float,
) -> MutationResult:
    """Swap the customers at two positions of `individual.stops`."""
    clear(mutant)
    first, second = route_at(individual, one), route_at(individual, other)
    for number in (first, second):
        route = individual.routes[number]
        for position in range(route.start, route.end):
            push(
                mutant,
                individual.stops[
                    other if position == one else one if position == other else position
                ],
            )
        close_route(tables, mutant, route.depot)
        if first == second:
            break
    return _complete(tables, individual, mutant, first, second, tolerance)


@inner
def displacement(
    tables: Tables,
    individual: Individual,
    mutant: Individual,
    start: int,
    end: int,
    target: int,
    gap: int,
    tolerance: float,
) -> MutationResult:
    """Move the stops from `start` up to `end` to after the first `gap` stops of route `target`."""
    clear(mutant)
    source = route_at(individual, start)
    for number in (source, target):
        route = individual.routes[number]
        for position in range(route.start, route.end + 1):
            if number == target and position == route.start + gap:
                push_all(mutant, individual.stops[start:end])
            if position < route.end and not start <= position < end:
                push(mutant, individual.stops[position])
        close_route(tables, mutant, route.depot)
        if source == target:
            break
    return _complete(tables, individual, mutant, source, target, tolerance)


@inner
def route_at(individual: Individual, position: int) -> int:
    route = 0
    while individual.routes[route].end <= position:
        route += 1
    return route


@inner
def _complete(
    tables: Tables,
    individual: Individual,
    mutant: Individual,
    first: int,
    second: int,
    tolerance: float,
) -> MutationResult:
    """Add the untouched routes, unless the changed ones already rule out the mutant.

    Most mutations end here, so they cost the work of two routes, not of a whole solution.
    """
    one, other = individual.routes[first], individual.routes[second]
    cost_change = -one.cost if first == second else -one.cost - other.cost
    for route in mutant.routes[: mutant.totals.routes]:
        cost_change += route.cost
        if route.load > tables.vehicle_capacity or route.duration > tables.shifts[0]:
            return MutationResult.INFEASIBLE
    if one.depot != other.depot:
        for route in (one, other):
            load = (
                individual.depots[route.depot].load - route.load + mutant.depots[route.depot].load
            )
            if load > tables.depots[route.depot].capacity:
                return MutationResult.INFEASIBLE
        if individual.depots[one.depot].routes == 1 and mutant.depots[one.depot].routes == 0:
            cost_change -= tables.depots[one.depot].cost
    if cost_change > tolerance:
        return MutationResult.TOO_COSTLY
    inherit_rest(tables, individual, mutant)
    evaluate(tables, mutant)
    return MutationResult.MADE
