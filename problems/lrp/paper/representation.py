"""The facility-route representation, as the operators work on it.

No plan is edited. A new one is written route by route (`clear`, then `push` and `close_route`
or `inherit`, then `settle`), so that its figures follow from its row of genes alone.
"""

from typing import Any, NamedTuple

import numpy as np

from problems.jit.decorators import inner, view
from problems.lrp.genes import GENE
from problems.lrp.kernel_tables import Tables
from problems.population import Array

_ROUTE = np.dtype(
    [
        *[(name, "i4") for name in ("start", "end")],
        ("depot", "i8"),
        *[(name, "f8") for name in ("load", "cost", "duration")],
        ("fingerprint", "u8"),
        ("improved", "?"),  # Known to be as 3-opt would leave it.
    ],
    align=True,
)
_DEPOT = np.dtype([("load", "f8"), ("routes", "i8")])
_TALLY = np.dtype(
    [
        *[(name, "i8") for name in ("routes", "stops")],
        *[(name, "f8") for name in ("cost", "unserved", "violation")],
        ("fingerprint", "u8"),
    ]
)


class Plan(NamedTuple):
    stops: Array
    """The served customers, route after route."""
    taken: Array
    """Per customer, whether the plan serves it or has reserved it for a route to come."""
    routes: Array
    depots: Array
    tally: Any
    """Its fingerprint is a hash of the legs, by which copies are known."""


class Plans(NamedTuple):
    """A row for each `Plan`."""

    stops: Array
    taken: Array
    routes: Array
    depots: Array
    tallies: Array


def allocate_plans(tables: Tables, count: int) -> Plans:
    shape = (count, len(tables.customers))
    return Plans(
        np.empty(shape, GENE),
        np.empty(shape, np.bool_),
        np.empty(shape, _ROUTE),
        np.empty((count, len(tables.depots)), _DEPOT),
        np.empty(count, _TALLY),
    )


@view
def plan_at(plans: Plans, slot: int) -> Plan:
    return Plan(
        plans.stops[slot],
        plans.taken[slot],
        plans.routes[slot],
        plans.depots[slot],
        plans.tallies[slot],
    )


@view
def stops_of(plan: Plan, route: int) -> Array:
    return plan.stops[plan.routes[route].start : plan.routes[route].end]


@inner
def clear(plan: Plan) -> None:
    plan.tally.routes = plan.tally.stops = 0
    for customer in range(len(plan.taken)):
        plan.taken[customer] = False
    for depot in range(len(plan.depots)):
        plan.depots[depot].load = 0.0
        plan.depots[depot].routes = 0


@inner
def reserve(plan: Plan, stops: Array) -> None:
    """Keep `inherit` from taking these customers."""
    for customer in stops:
        plan.taken[customer] = True


@inner
def push(plan: Plan, customer: int) -> None:
    """Add a stop to the route that is being written."""
    plan.stops[plan.tally.stops] = customer
    plan.taken[customer] = True
    plan.tally.stops += 1


@inner
def push_all(plan: Plan, stops: Array) -> None:
    for customer in stops:
        push(plan, customer)


@inner
def round_trip(table: Array, home: int, stops: Array) -> float:
    """The sum of a table of legs from the place `home`, along the stops and back."""
    total, here = 0.0, home
    for customer in stops:
        total += table[here, customer]
        here = customer
    return float(total + table[here, home])


@inner
def load_of(tables: Tables, stops: Array) -> float:
    load = 0.0
    for customer in stops:
        load += tables.customers[customer].demand
    return load


@inner
def duration_of(tables: Tables, depot: int, stops: Array) -> float:
    if len(tables.times) == 0:
        return 0.0
    duration = round_trip(tables.times, len(tables.customers) + depot, stops)
    for customer in stops:
        duration += tables.customers[customer].unloading
    return duration


@inner
def close_route(tables: Tables, plan: Plan, depot: int) -> None:
    """Make a route of the stops pushed since the last one, if there are any."""
    start = plan.routes[plan.tally.routes - 1].end if plan.tally.routes else 0
    stops = plan.stops[start : plan.tally.stops]
    if len(stops) == 0:
        return
    home = here = len(tables.customers) + depot
    fingerprint = np.uint64(0)
    for customer in stops:
        fingerprint += tables.keys[here, 0] * tables.keys[customer, 1]
        here = customer
    route = plan.routes[plan.tally.routes]
    route.fingerprint = fingerprint + tables.keys[here, 0] * tables.keys[home, 1]
    route.depot, route.improved = depot, False
    route.load = load_of(tables, stops)
    route.duration = duration_of(tables, depot, stops)
    meals = route.load * tables.depots[depot].meal_cost
    route.cost = tables.route_cost + meals + round_trip(tables.costs, home, stops)
    _enrol(plan, start)


@inner
def _enrol(plan: Plan, start: int) -> None:
    route = plan.routes[plan.tally.routes]
    route.start, route.end = start, plan.tally.stops
    plan.depots[route.depot].load += route.load
    plan.depots[route.depot].routes += 1
    plan.tally.routes += 1


@inner
def inherit(tables: Tables, parent: Plan, child: Plan, first_depot: int, end_depot: int) -> None:
    """Give the child the routes of a range of depots, less the customers that it has taken."""
    for number in range(parent.tally.routes):
        route = parent.routes[number]
        if not first_depot <= route.depot < end_depot:
            continue
        start = end = child.tally.stops
        for customer in stops_of(parent, number):
            if not child.taken[customer]:
                child.stops[np.uintp(end)], child.taken[customer] = customer, True
                end += 1
        child.tally.stops = end
        if end - start == route.end - route.start:
            child.routes[child.tally.routes] = route
            _enrol(child, start)
        elif end > start:
            close_route(tables, child, route.depot)


@view
def inherit_rest(tables: Tables, parent: Plan, child: Plan) -> None:
    """The paper's repair: the parent's routes lose the customers that the child has already."""
    inherit(tables, parent, child, 0, len(tables.depots))


@inner
def settle(tables: Tables, plan: Plan) -> None:
    """Work out a finished plan's tally."""
    cost, overload, fingerprint = 0.0, 0.0, np.uint64(0)
    violation = float(max(0, plan.tally.routes - len(tables.shifts)))
    for number in range(plan.tally.routes):
        route = plan.routes[number]
        cost += route.cost
        fingerprint += route.fingerprint
        overload += max(0.0, route.load - tables.vehicle_capacity)
        if route.duration > tables.shifts[-1]:
            shift = _shift_of(tables, plan, number)
            violation += max(0.0, route.duration - shift) / shift
    for depot in range(len(plan.depots)):
        used, site = plan.depots[depot], tables.depots[depot]
        if used.routes:
            cost += site.cost
            overload += max(0.0, used.load - site.capacity)
            violation += max(0.0, used.routes - site.vehicles)
    unserved = 0.0
    if plan.tally.stops < len(plan.taken):
        for customer in range(len(plan.taken)):
            unserved += 0.0 if plan.taken[customer] else tables.customers[customer].weight
    violation += overload / tables.load_unit + (0.0 if tables.optional else unserved)
    plan.tally.cost, plan.tally.violation = cost, violation
    plan.tally.unserved = unserved if tables.optional else 0.0
    plan.tally.fingerprint = fingerprint


@inner
def _shift_of(tables: Tables, plan: Plan, route: int) -> float:
    """The longest route gets the longest shift, and so on; no other matching fits more."""
    longer, own = 0, plan.routes[route].duration
    for other in range(plan.tally.routes):
        duration = plan.routes[other].duration
        longer += duration > own or (duration == own and other < route)
    return float(tables.shifts[min(longer, len(tables.shifts) - 1)])


@inner
def read_row(tables: Tables, row: Array, plan: Plan) -> None:
    customers = len(plan.taken)
    clear(plan)
    start = 0
    for place in range(customers):
        if row[customers + place]:
            push_all(plan, row[start : place + 1])
            close_route(tables, plan, row[customers + place] - 1)
            start = place + 1
    settle(tables, plan)


@inner
def write_row(plan: Plan, row: Array) -> None:
    customers, place = len(plan.taken), plan.tally.stops
    for served in range(place):
        row[served] = plan.stops[served]
    for customer in range(customers):
        row[customers + customer] = 0
        if not plan.taken[customer]:
            row[place] = customer
            place += 1
    for number in range(plan.tally.routes):
        row[customers + plan.routes[number].end - 1] = plan.routes[number].depot + 1
