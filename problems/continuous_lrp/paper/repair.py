"""The validity pass after the operators. It looks only at the routes that have changed."""

import math

from problems.continuous_lrp.paper.depot_legs import depot_legs_length
from problems.continuous_lrp.paper.kernel_tables import Tables
from problems.continuous_lrp.paper.representation import (
    Individual,
    head_of,
    link,
    move_chain,
    open_route,
)
from problems.jit.decorators import step


@step
def make_valid(tables: Tables, individual: Individual, depots_changed: bool) -> float:
    """Split overloaded routes, drop empty ones and unused depots; return the cost."""
    totals = individual.totals
    reassigned, emptied = depots_changed, False
    done = 0
    while done < totals.changes:  # A split adds to the list.
        route = individual.changes[done]
        record = individual.routes[route]
        if record.load > tables.capacity:
            _split(tables, individual, route)
        if record.stops == 0:
            emptied = True
        elif not depots_changed:
            former = record.depot
            _assign_depot(tables, individual, route)
            reassigned |= record.depot != former
        record.changed = False
        done += 1
    totals.changes = 0
    if emptied:
        _drop_empty_routes(individual)
    if depots_changed:
        for each in range(totals.routes):
            _assign_depot(tables, individual, each)
    if reassigned or emptied:
        _drop_unused_depots(individual)
    fixed: float = totals.depots * tables.depot_cost + totals.routes * tables.route_cost
    return fixed + float(totals.length) * tables.cost_per_unit


@step
def _split(tables: Tables, individual: Individual, route: int) -> None:
    """From the first stop that does not fit, the rest becomes a new route."""
    first = last = individual.nodes[head_of(individual, route)].before
    load = individual.routes[route].load - tables.demands[last]
    while load > tables.capacity:
        first = individual.nodes[first].before
        load -= tables.demands[first]
    move_chain(tables, individual, first, last, open_route(individual))


@step
def _drop_empty_routes(individual: Individual) -> None:
    """Remove each empty route, and move the last route to its index."""
    for route in range(individual.totals.routes - 1, -1, -1):
        if individual.routes[route].stops:
            continue
        individual.totals.length -= individual.routes[route].legs
        individual.totals.routes -= 1
        if route < individual.totals.routes:
            individual.routes[route] = individual.routes[individual.totals.routes]
            head = head_of(individual, route)
            former = individual.nodes[head_of(individual, individual.totals.routes)]
            link(individual, head, former.after)
            link(individual, former.before, head)
            customer = former.after
            while customer != head:
                individual.nodes[customer].route = route
                customer = individual.nodes[customer].after


@step
def _assign_depot(tables: Tables, individual: Individual, route: int) -> None:
    """Give a route to the depot with the least distance to its two ends."""
    head = individual.nodes[head_of(individual, route)]
    nearest, shortest = 0, math.inf
    for depot in range(individual.totals.depots):
        x, y = individual.depots[depot].x, individual.depots[depot].y
        legs = depot_legs_length(tables, x, y, head.after, head.before)
        nearest = depot if legs < shortest else nearest
        shortest = min(shortest, legs)
    individual.totals.length += int(shortest) - individual.routes[route].legs
    individual.routes[route].depot = nearest
    individual.routes[route].legs = int(shortest)


@step
def _drop_unused_depots(individual: Individual) -> None:
    for route in range(individual.totals.routes):
        individual.marks[individual.routes[route].depot] = 1
    kept = 0
    for depot in range(individual.totals.depots):
        if individual.marks[depot]:
            individual.marks[depot] = 0
            if kept < depot:
                _renumber_depot(individual, depot, kept)
            kept += 1
    individual.totals.depots = kept


@step
def _renumber_depot(individual: Individual, old: int, new: int) -> None:
    individual.depots[new] = individual.depots[old]
    for route in range(individual.totals.routes):
        record = individual.routes[route]
        record.depot = new if record.depot == old else record.depot
