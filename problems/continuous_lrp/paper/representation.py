"""Individuals as the paper's GA holds them during an epoch.

A route is a ring of linked nodes: its customers, and a head that stands for its depot. Route r
has node n + r as its head. Moving a run of stops rewrites a few links, and corrects the length
and the loads by the difference. The routes concerned wait in a list for the validity pass.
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
"""`legs` is the ticks to and from the depot, as of the last validity pass."""
_DEPOT = np.dtype([("x", "f8"), ("y", "f8")], align=True)
_TALLY = np.dtype(
    [("ticks", "i8"), ("customers", "i8"), ("routes", "i8"), ("depots", "i8"), ("changes", "i8")],
    align=True,
)


class Plans(NamedTuple):
    """A generation, with a row per individual, and working space that they share."""

    nodes: Array
    routes: Array
    depots: Array
    tallies: Array
    costs: Array
    couples: Array
    """Who the parents are, in the generation before."""
    changes: Array
    marks: Array


class Plan(NamedTuple):
    """Views of one individual's rows."""

    nodes: Array
    routes: Array
    depots: Array
    tally: Any
    changes: Array
    """The routes that have changed since the last validity pass."""
    marks: Array
    """Zeros that a step may use, and must leave as zeros."""


def allocate_plans(size: int, customers: int) -> Plans:
    # Until it is made valid, a child may have empty routes and both its parents' depots.
    most = 2 * customers + 1
    tallies = np.zeros(size, _TALLY)
    tallies["customers"] = customers
    return Plans(
        nodes=aligned_rows(size, customers + most, _NODE),
        routes=aligned_rows(size, most, _ROUTE),
        depots=aligned_rows(size, most, _DEPOT),
        tallies=tallies,
        costs=np.empty(size),
        couples=np.empty((size, 2), np.uint16),
        changes=np.empty(most + 1, np.uint16),
        marks=np.zeros(most, np.uint16),
    )


@view
def plan_at(plans: Plans, index: int) -> Plan:
    row = np.uintp(index)
    nodes, routes, depots = plans.nodes[row], plans.routes[row], plans.depots[row]
    return Plan(nodes, routes, depots, plans.tallies[row], plans.changes, plans.marks)


@step
def copy_plan(source: Plan, target: Plan) -> None:
    tally = source.tally
    target.tally.ticks = tally.ticks
    target.tally.routes, target.tally.depots = tally.routes, tally.depots
    copy_head(source.nodes, target.nodes, tally.customers + tally.routes)
    copy_head(source.routes, target.routes, tally.routes)
    copy_head(source.depots, target.depots, tally.depots)


@step
def head_of(plan: Plan, route: int) -> int:
    return int(plan.tally.customers + np.intp(route))


@step
def join(plan: Plan, first: int, second: int) -> None:
    plan.nodes[first].after = second
    plan.nodes[second].before = first


@step
def adjust(
    tables: Tables, plan: Plan, route: int, stops: int, load: int, before: int, after: int
) -> None:
    """Note that a route has gained stops and load between two nodes, or lost them.

    It needs the validity pass only if it is now overloaded, or if one of its ends has changed.
    """
    record = plan.routes[route]
    record.stops += stops
    record.load += load
    # Without branches, since a processor cannot foresee these.
    due = (record.load > tables.capacity) | (max(before, after) >= len(tables.points))
    plan.changes[plan.tally.changes] = route
    plan.tally.changes += due & (not record.changed)
    record.changed |= due


@step
def open_route(plan: Plan) -> int:
    """Add an empty route, and return its head."""
    route = plan.tally.routes
    plan.tally.routes += 1
    head = head_of(plan, route)
    join(plan, head, head)
    plan.nodes[head].route = route
    record = plan.routes[route]
    record.load = record.legs = record.stops = record.depot = 0
    record.changed = False
    return head


@step
def clear(plan: Plan) -> None:
    plan.tally.ticks = plan.tally.routes = plan.tally.depots = 0


@step
def append(tables: Tables, plan: Plan, head: int, customer: int) -> None:
    """Put a customer who is on no route at the end of one."""
    last, route = plan.nodes[head].before, plan.nodes[head].route
    plan.tally.ticks += edge(tables, last, customer)
    join(plan, last, customer)
    join(plan, customer, head)
    plan.nodes[customer].route = route
    adjust(tables, plan, route, 1, tables.demands[customer], last, head)


@step
def move_run(tables: Tables, plan: Plan, first: int, last: int, anchor: int) -> None:
    """Move the stops from `first` to `last` of one route to just after a node outside them."""
    nodes = plan.nodes
    before, after = nodes[first].before, nodes[last].after
    join(plan, before, after)
    following = nodes[anchor].after
    join(plan, anchor, first)
    join(plan, last, following)
    plan.tally.ticks += _detour(tables, anchor, first, last, following) - _detour(
        tables, before, first, last, after
    )

    source, target = nodes[first].route, nodes[anchor].route
    stops = load = 0
    customer = first if source != target else following
    while customer != following:
        nodes[customer].route = target
        stops, load = stops + 1, load + tables.demands[customer]
        customer = nodes[customer].after
    adjust(tables, plan, source, -stops, -load, before, after)
    adjust(tables, plan, target, stops, load, anchor, following)


@step
def _detour(tables: Tables, before: int, first: int, last: int, after: int) -> int:
    return edge(tables, before, first) + edge(tables, last, after) - edge(tables, before, after)


@step
def read_row(tables: Tables, row: Array, plan: Plan) -> None:
    """Fill a plan from a row of genes. Its routes have no depots until it is made valid."""
    tour, ends, coordinates = sections(row)
    clear(plan)
    head = 0
    for place in range(len(tour)):
        if place == 0 or ends[place - 1]:
            head = open_route(plan)
        append(tables, plan, head, int(tour[place]))
        plan.tally.depots = max(plan.tally.depots, int(ends[place]))
    for depot in range(plan.tally.depots):
        plan.depots[depot].x = coordinates[2 * depot]
        plan.depots[depot].y = coordinates[2 * depot + 1]


@step
def write_row(plan: Plan, row: Array) -> None:
    row[:] = 0.0
    tour, ends, coordinates = sections(row)
    place = 0
    for route in range(plan.tally.routes):
        customer = plan.nodes[head_of(plan, route)].after
        for _ in range(plan.routes[route].stops):
            tour[place] = customer
            customer = plan.nodes[customer].after
            place += 1
        ends[place - 1] = plan.routes[route].depot + 1
    for depot in range(plan.tally.depots):
        coordinates[2 * depot] = plan.depots[depot].x
        coordinates[2 * depot + 1] = plan.depots[depot].y
