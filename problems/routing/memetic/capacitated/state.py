"""The routes, as doubly linked lists with whole-number costs.

The nodes are the stops, then the start of each route, and then the end of each route. A start or an
end is a depot, or the fixed end of a segment. A route may be empty.
"""

from typing import Any, NamedTuple

import numpy as np

from problems.jit.decorators import inlined
from problems.population import Array
from problems.routing.memetic.search_state import at

signed: Any = np.int64
"""Numba's `int` keeps a number's own type, which may be short or unsigned."""

NODE = np.dtype([("next", "u4"), ("previous", "u4"), ("route", "u4"), ("leg", "i4")])
"""`leg` is the cost to the next node."""

ROUTE = np.dtype([("room", "f8"), ("size", "i4"), ("depot", "u4"), ("ruined", "i8")])
"""`ruined` is the number of the last move that removed a string from the route."""


class State(NamedTuple):
    costs: Array
    """Between nodes. From a depot to itself, it is minus the fixed cost of a route."""
    loads: Array
    neighbours: Array
    """For each stop, the nearest stops. The first is the stop itself."""
    nodes: Array
    routes: Array
    """After the real routes comes one without room, which holds the removed stops."""
    depot_room: Array
    rng: Array

    removed: Array
    """A row for each stop that the move has removed: the stop, its predecessor and its route."""
    order: Array
    """The removed stops in the order of their insertion."""
    positions: Array
    """Nodes after which the move tries every stop."""


@inlined
def route_count(state: State) -> int:
    return len(state.routes) - 1


@inlined
def start_of(state: State, route: int) -> int:
    return len(state.loads) + route


@inlined
def end_of(state: State, route: int) -> int:
    return len(state.loads) + route_count(state) + route


@inlined
def join(state: State, one: int, other: int) -> int:
    """Return the cost of the new leg."""
    first, leg = state.nodes[at(one)], state.costs[at(one), at(other)]
    first.next, first.leg, state.nodes[at(other)].previous = other, leg, one
    return int(leg)


@inlined
def link(state: State, stop: int, previous: int) -> None:
    before = state.nodes[at(previous)]
    join(state, stop, before.next)
    join(state, previous, stop)
    state.nodes[at(stop)].route = before.route
    add_load(state, before.route, 1, state.loads[at(stop)])


@inlined
def unlink(state: State, stop: int) -> int:
    """Return the change in cost."""
    node = state.nodes[at(stop)]
    old = signed(state.nodes[at(node.previous)].leg) + node.leg
    add_load(state, node.route, -1, -state.loads[at(stop)])
    node.route = route_count(state)
    return int(join(state, node.previous, node.next) - old)


@inlined
def add_load(state: State, number: int, stops: int, load: float) -> None:
    route = state.routes[at(number)]
    route.size += stops
    route.room -= load
    state.depot_room[at(route.depot)] -= load
