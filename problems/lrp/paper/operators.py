"""The six operators of the facility-route representation (section 3.1).

Each writes a settled child, and takes its random choices as arguments.
A facility that loses its last customer closes.
"""

import math
from enum import IntEnum

from problems.jit.decorators import inner
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import (
    Plan,
    clear,
    close_route,
    duration_of,
    inherit,
    inherit_rest,
    push,
    push_all,
    reserve,
    settle,
    stops_of,
)
from problems.population import Array


class Mutant(IntEnum):
    """What became of a mutation."""

    MADE = 0
    INFEASIBLE = 1
    TOO_DEAR = 2
    """It would add more than the allowance to the cost."""


@inner
def facility_crossover(tables: Tables, dominant: Plan, other: Plan, child: Plan, cut: int) -> None:
    """The dominant parent's facilities before the cut, and the other's from there on."""
    clear(child)
    inherit(tables, dominant, child, 0, cut)
    inherit(tables, other, child, cut, len(tables.depots))
    settle(tables, child)


@inner
def facility_reproduction(
    tables: Tables, donor: Plan, receiver: Plan, child: Plan, facilities: Array
) -> None:
    """The receiver gains some of the donor's facilities, with all their routes."""
    clear(child)
    for depot in facilities:
        inherit(tables, donor, child, depot, depot + 1)
    inherit_rest(tables, receiver, child)
    settle(tables, child)


@inner
def route_crossover(
    tables: Tables, donor: Plan, receiver: Plan, child: Plan, given: Array, replaced: Array
) -> None:
    """Each given route of the donor takes the place of one of the receiver's, at its facility."""
    clear(child)
    for pair in range(len(given)):
        push_all(child, stops_of(donor, given[pair]))
        close_route(tables, child, receiver.routes[replaced[pair]].depot)
    brought = child.tally.stops
    for route in replaced:
        reserve(child, stops_of(receiver, route))
    inherit_rest(tables, receiver, child)
    for route in replaced:  # Their customers are left unserved, unless a given route has them.
        for customer in stops_of(receiver, route):
            child.taken[customer] = False
    reserve(child, child.stops[:brought])
    settle(tables, child)


@inner
def route_reproduction(
    tables: Tables, donor: Plan, receiver: Plan, child: Plan, given: Array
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
    settle(tables, child)
    return True


@inner
def _closest_feasible(
    tables: Tables, receiver: Plan, child: Plan, stops: Array, load: float
) -> int:
    """Of the receiver's open facilities, the one nearest to a route's two ends; or -1."""
    found, least = -1, math.inf
    for depot in range(len(tables.depots)):
        if receiver.depots[depot].routes == 0:
            continue
        home, site, used = len(tables.customers) + depot, tables.depots[depot], child.depots[depot]
        cost = tables.costs[home, stops[0]] + tables.costs[stops[-1], home]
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
    tables: Tables, plan: Plan, mutant: Plan, one: int, other: int, allowance: float
) -> Mutant:
    """Swap the customers at two places of `plan.stops`."""
    clear(mutant)
    first, second = route_at(plan, one), route_at(plan, other)
    for number in (first, second):
        route = plan.routes[number]
        for place in range(route.start, route.end):
            push(mutant, plan.stops[other if place == one else one if place == other else place])
        close_route(tables, mutant, route.depot)
        if first == second:
            break
    return _complete(tables, plan, mutant, first, second, allowance)


@inner
def displacement(
    tables: Tables,
    plan: Plan,
    mutant: Plan,
    start: int,
    end: int,
    target: int,
    gap: int,
    allowance: float,
) -> Mutant:
    """Move the sub-route `plan.stops[start:end]` to after the first `gap` stops of a route."""
    clear(mutant)
    source = route_at(plan, start)
    for number in (source, target):
        route = plan.routes[number]
        for place in range(route.start, route.end + 1):
            if number == target and place == route.start + gap:
                push_all(mutant, plan.stops[start:end])
            if place < route.end and not start <= place < end:
                push(mutant, plan.stops[place])
        close_route(tables, mutant, route.depot)
        if source == target:
            break
    return _complete(tables, plan, mutant, source, target, allowance)


@inner
def route_at(plan: Plan, place: int) -> int:
    route = 0
    while plan.routes[route].end <= place:
        route += 1
    return route


@inner
def _complete(
    tables: Tables, plan: Plan, mutant: Plan, first: int, second: int, allowance: float
) -> Mutant:
    """Add the untouched routes, unless the rewritten ones already condemn the mutant.

    Most mutations end here, at the price of two routes rather than a whole plan.
    """
    one, other = plan.routes[first], plan.routes[second]
    rise = -one.cost if first == second else -one.cost - other.cost
    for route in mutant.routes[: mutant.tally.routes]:
        rise += route.cost
        if route.load > tables.vehicle_capacity or route.duration > tables.shifts[0]:
            return Mutant.INFEASIBLE
    if one.depot != other.depot:
        for route in (one, other):
            load = plan.depots[route.depot].load - route.load + mutant.depots[route.depot].load
            if load > tables.depots[route.depot].capacity:
                return Mutant.INFEASIBLE
        if plan.depots[one.depot].routes == 1 and mutant.depots[one.depot].routes == 0:
            rise -= tables.depots[one.depot].cost
    if rise > allowance:
        return Mutant.TOO_DEAR
    inherit_rest(tables, plan, mutant)
    settle(tables, mutant)
    return Mutant.MADE
