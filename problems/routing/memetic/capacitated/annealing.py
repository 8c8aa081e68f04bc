"""The loop of simulated annealing."""

import math

from problems.jit.decorators import inlined, kernel
from problems.jit.rng import below, uniform
from problems.population import Array
from problems.routing.memetic.capacitated.state import (
    State,
    end_of,
    join,
    link,
    route_count,
    signed,
    start_of,
)
from problems.routing.memetic.capacitated.strings import ruin_and_recreate
from problems.routing.memetic.capacitated.two_opt import two_opt
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.search_state import NONE

_BATCH = 64


@kernel
def anneal(
    state: State,
    settings: Settings,
    sizes: Array,
    best: Array,
    temperatures: tuple[float, float],
    effort: float,
    keep_from: float,
) -> int:
    """Anneal the routes that have these sizes and hold the stops in order.

    Then `best` holds the nodes of the best solution after the share `keep_from` of the effort.
    Return the number of moves.
    """
    _build(state, sizes)
    first, last = temperatures
    spent = cost = moves = 0
    least = math.inf
    while spent < effort:
        temperature = first * (last / first) ** (spent / effort)
        empty, used = _empty_route(state)
        longest = min(settings.string_length, len(state.loads) / max(used, 1))
        is_kept = spent >= keep_from * effort
        for _ in range(_BATCH):
            if is_kept and cost < least:
                least, spent = cost, spent + _copy(state.nodes, best)
            for _ in range(settings.exchanges):
                change, work = two_opt(state, temperature)
                cost, spent = cost + change, spent + work
            moves += 1
            allowance = int(-temperature * math.log(1 - uniform(state.rng)))
            change, work = ruin_and_recreate(state, settings, moves, longest, empty, allowance)
            cost, spent = cost + change, spent + work
    if cost < least:
        _copy(state.nodes, best)
    return moves


@inlined
def _build(state: State, sizes: Array) -> None:
    stop = 0
    for route in range(route_count(state)):
        previous, end = start_of(state, route), end_of(state, route)
        state.nodes[previous].route = state.nodes[end].route = route
        join(state, previous, end)
        for _ in range(sizes[route]):
            link(state, stop, previous)
            previous, stop = stop, stop + 1


@inlined
def _empty_route(state: State) -> tuple[int, int]:
    """A random one, or NONE. Also return the number of other routes."""
    found, empty = NONE, 0
    for route in range(route_count(state)):
        if not state.routes[route].size:
            empty += 1
            found = found if below(state.rng, empty) else route
    return found, route_count(state) - empty


@inlined
def _copy(nodes: Array, copies: Array) -> int:
    """Return the effort."""
    for node in range(len(nodes)):
        copies[node] = nodes[node]
    return len(nodes) // 4


@kernel
def list_routes(nodes: Array, tour: Array, sizes: Array) -> None:
    position = 0
    for route in range(len(sizes)):
        node, sizes[route] = signed(nodes[len(tour) + route].next), 0
        while node < len(tour):
            tour[position], position, node = node, position + 1, signed(nodes[node].next)
            sizes[route] += 1
