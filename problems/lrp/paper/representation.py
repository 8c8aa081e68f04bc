"""The facility-route representation, as the operators work on it.

An individual is never edited. A new one is written route by route: `clear`, then `push` and
`close_route` or `inherit`, then `evaluate`. So its totals depend only on its row of genes.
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
        ("improved", "?"),  # 3-opt is known not to change it.
    ],
    align=True,
)
_DEPOT = np.dtype([("load", "f8"), ("routes", "i8")])
_TOTALS = np.dtype(
    [
        *[(name, "i8") for name in ("routes", "stops")],
        *[(name, "f8") for name in ("cost", "unserved", "violation")],
        ("fingerprint", "u8"),
    ]
)


class Individual(NamedTuple):
    stops: Array
    """The served customers, route after route."""
    taken: Array
    """Per customer, whether it is served, or reserved for a route that is yet to be written."""
    routes: Array
    depots: Array
    totals: Any
    """Its fingerprint is a hash of the legs, by which duplicates are recognised."""


class Individuals(NamedTuple):
    """A row for each `Individual`."""

    stops: Array
    taken: Array
    routes: Array
    depots: Array
    totals: Array


def allocate_individuals(tables: Tables, count: int) -> Individuals:
    shape = (count, len(tables.customers))
    return Individuals(
        np.empty(shape, GENE),
        np.empty(shape, np.bool_),
        np.empty(shape, _ROUTE),
        np.empty((count, len(tables.depots)), _DEPOT),
        np.empty(count, _TOTALS),
    )


@view
def individual_at(individuals: Individuals, slot: int) -> Individual:
    return Individual(
        individuals.stops[slot],
        individuals.taken[slot],
        individuals.routes[slot],
        individuals.depots[slot],
        individuals.totals[slot],
    )


@view
def stops_of(individual: Individual, route: int) -> Array:
    return individual.stops[individual.routes[route].start : individual.routes[route].end]


@inner
def clear(individual: Individual) -> None:
    individual.totals.routes = individual.totals.stops = 0
    for customer in range(len(individual.taken)):
        individual.taken[customer] = False
    for depot in range(len(individual.depots)):
        individual.depots[depot].load = 0.0
        individual.depots[depot].routes = 0


@inner
def reserve(individual: Individual, stops: Array) -> None:
    """Keep `inherit` from taking these customers."""
    for customer in stops:
        individual.taken[customer] = True


@inner
def push(individual: Individual, customer: int) -> None:
    """Add a stop to the route that is being written."""
    individual.stops[individual.totals.stops] = customer
    individual.taken[customer] = True
    individual.totals.stops += 1


@inner
def push_all(individual: Individual, stops: Array) -> None:
    for customer in stops:
        push(individual, customer)


@inner
def round_trip(table: Array, depot_node: int, stops: Array) -> float:
    """The sum of a table of legs from `depot_node`, along the stops and back."""
    total, here = 0.0, depot_node
    for customer in stops:
        total += table[here, customer]
        here = customer
    return float(total + table[here, depot_node])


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
def close_route(tables: Tables, individual: Individual, depot: int) -> None:
    """Make a route of the stops pushed since the last one, if there are any."""
    start = individual.routes[individual.totals.routes - 1].end if individual.totals.routes else 0
    stops = individual.stops[start : individual.totals.stops]
    if len(stops) == 0:
        return
    depot_node = here = len(tables.customers) + depot
    fingerprint = np.uint64(0)
    for customer in stops:
        fingerprint += tables.keys[here, 0] * tables.keys[customer, 1]
        here = customer
    route = individual.routes[individual.totals.routes]
    route.fingerprint = fingerprint + tables.keys[here, 0] * tables.keys[depot_node, 1]
    route.depot, route.improved = depot, False
    route.load = load_of(tables, stops)
    route.duration = duration_of(tables, depot, stops)
    meals = route.load * tables.depots[depot].meal_cost
    route.cost = tables.route_cost + meals + round_trip(tables.costs, depot_node, stops)
    _add_route(individual, start)


@inner
def _add_route(individual: Individual, start: int) -> None:
    route = individual.routes[individual.totals.routes]
    route.start, route.end = start, individual.totals.stops
    individual.depots[route.depot].load += route.load
    individual.depots[route.depot].routes += 1
    individual.totals.routes += 1


@inner
def inherit(
    tables: Tables, parent: Individual, child: Individual, first_depot: int, end_depot: int
) -> None:
    """Give the child the routes of a range of depots, without the customers that it has."""
    for number in range(parent.totals.routes):
        route = parent.routes[number]
        if not first_depot <= route.depot < end_depot:
            continue
        start = end = child.totals.stops
        for customer in stops_of(parent, number):
            if not child.taken[customer]:
                child.stops[np.uintp(end)], child.taken[customer] = customer, True
                end += 1
        child.totals.stops = end
        if end - start == route.end - route.start:
            child.routes[child.totals.routes] = route
            _add_route(child, start)
        elif end > start:
            close_route(tables, child, route.depot)


@view
def inherit_rest(tables: Tables, parent: Individual, child: Individual) -> None:
    """The paper's repair: the parent's routes lose the customers that the child has already."""
    inherit(tables, parent, child, 0, len(tables.depots))


@inner
def evaluate(tables: Tables, individual: Individual) -> None:
    """Compute the totals of an individual whose routes are all written."""
    cost, overload, fingerprint = 0.0, 0.0, np.uint64(0)
    violation = float(max(0, individual.totals.routes - len(tables.shifts)))
    for number in range(individual.totals.routes):
        route = individual.routes[number]
        cost += route.cost
        fingerprint += route.fingerprint
        overload += max(0.0, route.load - tables.vehicle_capacity)
        if route.duration > tables.shifts[-1]:
            shift = _shift_of(tables, individual, number)
            violation += max(0.0, route.duration - shift) / shift
    for depot in range(len(individual.depots)):
        used, site = individual.depots[depot], tables.depots[depot]
        if used.routes:
            cost += site.cost
            overload += max(0.0, used.load - site.capacity)
            violation += max(0.0, used.routes - site.vehicles)
    unserved = 0.0
    if individual.totals.stops < len(individual.taken):
        for customer in range(len(individual.taken)):
            unserved += 0.0 if individual.taken[customer] else tables.customers[customer].weight
    violation += overload / tables.load_unit + (0.0 if tables.optional else unserved)
    individual.totals.cost, individual.totals.violation = cost, violation
    individual.totals.unserved = unserved if tables.optional else 0.0
    individual.totals.fingerprint = fingerprint


@inner
def _shift_of(tables: Tables, individual: Individual, route: int) -> float:
    """Give the longest route the longest shift, and so on. No other matching is better."""
    longer, own = 0, individual.routes[route].duration
    for other in range(individual.totals.routes):
        duration = individual.routes[other].duration
        longer += duration > own or (duration == own and other < route)
    return float(tables.shifts[min(longer, len(tables.shifts) - 1)])


@inner
def read_row(tables: Tables, row: Array, individual: Individual) -> None:
    customers = len(individual.taken)
    clear(individual)
    start = 0
    for position in range(customers):
        if row[customers + position]:
            push_all(individual, row[start : position + 1])
            close_route(tables, individual, row[customers + position] - 1)
            start = position + 1
    evaluate(tables, individual)


@inner
def write_row(individual: Individual, row: Array) -> None:
    customers, position = len(individual.taken), individual.totals.stops
    for served in range(position):
        row[served] = individual.stops[served]
    for customer in range(customers):
        row[customers + customer] = 0
        if not individual.taken[customer]:
            row[position] = customer
            position += 1
    for number in range(individual.totals.routes):
        row[customers + individual.routes[number].end - 1] = individual.routes[number].depot + 1
