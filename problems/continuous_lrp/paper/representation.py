"""How the paper's GA stores individuals during an epoch.

A route is a circular linked list: its customers, and a head that stands for its depot. With n
customers, route r has node n + r as its head. Moving a chain of stops rewrites a few links, and
updates the length and the loads by the difference. Changed routes are listed for the validity pass.
"""

from typing import Any, NamedTuple

import numpy as np

from problems.continuous_lrp.genes import sections
from problems.continuous_lrp.paper.kernel_tables import Tables, edge
from problems.jit.aligned_arrays import aligned_rows, copy_head
from problems.jit.decorators import step, view
from problems.population import Array

_NODE = np.dtype([("before", "u2"), ("after", "u2"), ("route", "u2")], align=True)
_ROUTE = np.dtype(
    [("load", "i8"), ("legs", "i8"), ("stops", "u2"), ("depot", "u2"), ("changed", "?")],
    align=True,
)
"""`legs` is the scaled length to and from the depot, as of the last validity pass."""
_DEPOT = np.dtype([("x", "f8"), ("y", "f8")], align=True)
_TOTALS = np.dtype(
    [("length", "i8"), ("customers", "i8"), ("routes", "i8"), ("depots", "i8"), ("changes", "i8")],
    align=True,
)


class Individuals(NamedTuple):
    """A generation, with a row per individual, and scratch space that they share."""

    nodes: Array
    routes: Array
    depots: Array
    totals: Array
    costs: Array
    parent_pairs: Array
    """The rows of each individual's two parents in the previous generation."""
    changes: Array
    marks: Array


class Individual(NamedTuple):
    """Views of one individual's rows."""

    nodes: Array
    routes: Array
    depots: Array
    totals: Any
    changes: Array
    """The routes that have changed since the last validity pass."""
    marks: Array
    """Zeros that a step may use, and must leave as zeros."""


def allocate_individuals(size: int, customers: int) -> Individuals:
    # Until it is made valid, a child may have empty routes and both its parents' depots.
    max_routes = 2 * customers + 1
    totals = np.zeros(size, _TOTALS)
    totals["customers"] = customers
    return Individuals(
        nodes=aligned_rows(size, customers + max_routes, _NODE),
        routes=aligned_rows(size, max_routes, _ROUTE),
        depots=aligned_rows(size, max_routes, _DEPOT),
        totals=totals,
        costs=np.empty(size),
        parent_pairs=np.empty((size, 2), np.uint16),
        changes=np.empty(max_routes + 1, np.uint16),
        marks=np.zeros(max_routes, np.uint16),
    )


@view
def individual_at(individuals: Individuals, index: int) -> Individual:
    row = np.uintp(index)
    nodes, routes, depots = individuals.nodes[row], individuals.routes[row], individuals.depots[row]
    return Individual(
        nodes, routes, depots, individuals.totals[row], individuals.changes, individuals.marks
    )


@step
def copy_individual(source: Individual, target: Individual) -> None:
    totals = source.totals
    target.totals.length = totals.length
    target.totals.routes, target.totals.depots = totals.routes, totals.depots
    copy_head(source.nodes, target.nodes, totals.customers + totals.routes)
    copy_head(source.routes, target.routes, totals.routes)
    copy_head(source.depots, target.depots, totals.depots)


@step
def head_of(individual: Individual, route: int) -> int:
    return int(individual.totals.customers + np.intp(route))


@step
def link(individual: Individual, first: int, second: int) -> None:
    individual.nodes[first].after = second
    individual.nodes[second].before = first


@step
def update_route(
    tables: Tables,
    individual: Individual,
    route: int,
    stops: int,
    load: int,
    before: int,
    after: int,
) -> None:
    """Note that a route has gained stops and load between two nodes, or lost them.

    It needs the validity pass only if it is now overloaded, or if one of its ends has changed.
    """
    record = individual.routes[route]
    record.stops += stops
    record.load += load
    # Without branches, since the processor would often mispredict them.
    needs_repair = (record.load > tables.capacity) | (max(before, after) >= len(tables.points))
    individual.changes[individual.totals.changes] = route
    individual.totals.changes += needs_repair & (not record.changed)
    record.changed |= needs_repair


@step
def open_route(individual: Individual) -> int:
    """Add an empty route, and return its head."""
    route = individual.totals.routes
    individual.totals.routes += 1
    head = head_of(individual, route)
    link(individual, head, head)
    individual.nodes[head].route = route
    record = individual.routes[route]
    record.load = record.legs = record.stops = record.depot = 0
    record.changed = False
    return head


@step
def clear(individual: Individual) -> None:
    individual.totals.length = individual.totals.routes = individual.totals.depots = 0


@step
def append(tables: Tables, individual: Individual, head: int, customer: int) -> None:
    """Put a customer who is on no route at the end of one."""
    last, route = individual.nodes[head].before, individual.nodes[head].route
    individual.totals.length += edge(tables, last, customer)
    link(individual, last, customer)
    link(individual, customer, head)
    individual.nodes[customer].route = route
    update_route(tables, individual, route, 1, tables.demands[customer], last, head)


@step
def move_chain(
    tables: Tables, individual: Individual, first: int, last: int, predecessor: int
) -> None:
    """Move the stops from `first` to `last` of one route to just after a node outside them."""
    nodes = individual.nodes
    before, after = nodes[first].before, nodes[last].after
    link(individual, before, after)
    following = nodes[predecessor].after
    link(individual, predecessor, first)
    link(individual, last, following)
    individual.totals.length += _detour(tables, predecessor, first, last, following) - _detour(
        tables, before, first, last, after
    )

    source, target = nodes[first].route, nodes[predecessor].route
    stops = load = 0
    customer = first if source != target else following
    while customer != following:
        nodes[customer].route = target
        stops, load = stops + 1, load + tables.demands[customer]
        customer = nodes[customer].after
    update_route(tables, individual, source, -stops, -load, before, after)
    update_route(tables, individual, target, stops, load, predecessor, following)


@step
def _detour(tables: Tables, before: int, first: int, last: int, after: int) -> int:
    return edge(tables, before, first) + edge(tables, last, after) - edge(tables, before, after)


@step
def read_row(tables: Tables, row: Array, individual: Individual) -> None:
    """Fill an individual from a row of genes. Its routes have no depots until it is made valid."""
    tour, ends, coordinates = sections(row)
    clear(individual)
    head = 0
    for position in range(len(tour)):
        if position == 0 or ends[position - 1]:
            head = open_route(individual)
        append(tables, individual, head, int(tour[position]))
        individual.totals.depots = max(individual.totals.depots, int(ends[position]))
    for depot in range(individual.totals.depots):
        individual.depots[depot].x = coordinates[2 * depot]
        individual.depots[depot].y = coordinates[2 * depot + 1]


@step
def write_row(individual: Individual, row: Array) -> None:
    row[:] = 0.0
    tour, ends, coordinates = sections(row)
    position = 0
    for route in range(individual.totals.routes):
        customer = individual.nodes[head_of(individual, route)].after
        for _ in range(individual.routes[route].stops):
            tour[position] = customer
            customer = individual.nodes[customer].after
            position += 1
        ends[position - 1] = individual.routes[route].depot + 1
    for depot in range(individual.totals.depots):
        coordinates[2 * depot] = individual.depots[depot].x
        coordinates[2 * depot + 1] = individual.depots[depot].y
