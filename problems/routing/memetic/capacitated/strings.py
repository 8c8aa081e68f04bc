"""String removal and greedy insertion (Christiaens & Vanden Berghe 2020), on neighbour lists."""

import numpy as np

from problems.jit.decorators import inlined, select
from problems.jit.rng import below, chance, next_bits, uniform
from problems.routing.memetic.capacitated.state import (
    State,
    end_of,
    link,
    route_count,
    signed,
    start_of,
    unlink,
)
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.search_state import NONE, at

_BITS = 16
"""A cost and a node are packed into one integer, so that `min` finds both without a branch."""
_NODE = (1 << _BITS) - 1
_NEVER = 1 << 62

_NEAREST = 12
"""A stop is tried beside so many neighbours, besides the positions that the move has listed."""
_SHORT_ROUTE = 8
"""A ruined route with at most so many stops lists all positions. Others list gaps and ends."""
_TWO_STRINGS = 0.9
"""The chance of at least two strings. Full routes can only exchange stops with each other."""
_SPLIT, _PRESERVE_ANOTHER = 0.5, 0.5


@inlined
def ruin_and_recreate(
    state: State, settings: Settings, number: int, longest: float, empty: int, allowance: int
) -> tuple[int, int]:
    """Make move `number` unless it adds more than `allowance`. `empty` is a free route, or NONE.

    Return the change in cost, and the effort.
    """
    change, count, positions = _ruin(state, settings, number, longest)
    if empty != NONE:
        state.positions[positions], positions = start_of(state, empty), positions + 1
    _sort(state, count)
    blinks = chance(state.rng, 2 * settings.blink * count)
    blinking = below(state.rng, count) if blinks else NONE
    inserted = 0
    nearest = min(_NEAREST + 1, state.neighbours.shape[1])
    while inserted < count:
        stop = state.order[at(inserted)] & _NODE
        first = 1 + below(state.rng, nearest) if inserted == blinking else 1
        best = _best_position(state, stop, first, nearest, positions)
        previous = best & _NODE
        if change + (best >> _BITS) > allowance:
            break
        depot = state.routes[at(state.nodes[at(previous)].route)].depot
        if state.depot_room[at(depot)] < state.loads[at(stop)]:
            break
        link(state, stop, previous)
        change, inserted = change + (best >> _BITS), inserted + 1
        state.positions[at(positions)], positions = stop, positions + 1
    effort = 120 + 25 * count + (inserted + 1) * (2 * nearest + positions + 15)
    if inserted == count:
        return change, effort
    for position in range(inserted - 1, -1, -1):
        unlink(state, state.order[at(position)] & _NODE)
    for position in range(count - 1, -1, -1):
        link(state, state.removed[at(position), 0], state.removed[at(position), 1])
    return 0, effort


@inlined
def _ruin(state: State, settings: Settings, number: int, longest: float) -> tuple[int, int, int]:
    """Return the change in cost, and the numbers of removed stops and of listed positions."""
    nodes, rng, stops = state.nodes, state.rng, len(state.loads)
    fewest = 1 + chance(rng, _TWO_STRINGS)
    more = 5 * settings.removals / (1 + longest) + 1 - 2 * fewest
    strings = fewest + int(uniform(rng) * max(more, 0.0))
    change = count = positions = 0
    state.routes[route_count(state)].ruined = number
    for near in state.neighbours[at(below(rng, stops))]:
        home = signed(nodes[near].route)
        route = state.routes[at(home)]
        if route.ruined == number:
            continue
        route.ruined = number
        length = 1 + int(uniform(rng) * min(route.size, longest))
        preserved = gap = 0
        if 1 < length < route.size and chance(rng, _SPLIT):
            preserved, gap = 1, 1 + below(rng, length - 1)
            while length + preserved < route.size and chance(rng, _PRESERVE_ANOTHER):
                preserved += 1
        stop, first, last = signed(near), start_of(state, home), end_of(state, home)
        for _ in range(below(rng, length + preserved)):  # A string may continue past the depot.
            stop = signed(nodes[at(stop)].previous)
            stop = select(stop == first, signed(nodes[at(last)].previous), stop)
        previous = first
        for index in range(length + preserved):
            following = signed(nodes[at(stop)].next)
            if not gap <= index < gap + preserved:
                previous = signed(nodes[at(stop)].previous)
                entry = state.removed[at(count)]
                entry[0], entry[1], entry[2] = stop, previous, home
                change, count = change + unlink(state, stop), count + 1
            elif index == gap:
                state.positions[at(positions)], positions = previous, positions + 1
            stop = select(following == last, signed(nodes[at(first)].next), following)
        if route.size <= _SHORT_ROUTE:
            while first != last:
                state.positions[at(positions)], positions = first, positions + 1
                first = signed(nodes[at(first)].next)
        else:
            for node in (previous, first, signed(nodes[at(last)].previous)):
                state.positions[at(positions)], positions = node, positions + 1
        strings -= 1
        if not strings:
            break
    return change, count, positions


@inlined
def _sort(state: State, count: int) -> None:
    """Order the removed stops at random, by load, or by their distance from their route's start."""
    rule, keys = below(state.rng, 11), state.order
    for index in range(count):
        stop, home = state.removed[at(index), 0], state.removed[at(index), 2]
        key = signed(next_bits(state.rng) >> np.uint64(56))
        if rule >= 8:
            way = signed(state.costs[at(stop), at(start_of(state, home))])
            key += (-way if rule < 10 else way) << 8
        elif rule >= 4:
            key -= np.float64(state.loads[at(stop)]).view(np.int64) >> 32 << 8
        key = key << _BITS | stop
        for earlier in range(index):
            other = keys[at(earlier)]
            keys[at(earlier)], key = min(key, other), max(key, other)
        keys[at(index)] = key


@inlined
def _best_position(state: State, stop: int, first: int, nearest: int, positions: int) -> int:
    """The cheapest detour with the node that the stop follows, packed. It is huge if none fits."""
    nodes, routes, costs = state.nodes, state.routes, state.costs[at(stop)]
    load, best, neighbours = state.loads[at(stop)], _NEVER, state.neighbours[at(stop)]
    for rank in range(first, nearest):
        near = neighbours[at(rank)]
        node = nodes[near]
        after = signed(costs[node.next] - node.leg) << _BITS | signed(near)
        before = signed(costs[node.previous] - nodes[node.previous].leg) << _BITS
        option = min(after, before | signed(node.previous)) + (signed(costs[near]) << _BITS)
        best = min(best, select(routes[node.route].room >= load, option, _NEVER))
    for index in range(positions):
        near = state.positions[at(index)]
        node = nodes[near]
        option = signed(costs[near] + costs[node.next] - node.leg) << _BITS | signed(near)
        best = min(best, select(routes[node.route].room >= load, option, _NEVER))
    return best
