"""Exchanging two legs for two others: 2-opt within a route, and 2-opt* between two routes.

String removal cannot reverse a long string, or swap the tails of long routes.
"""

import math

from problems.jit.decorators import inlined, inner, select
from problems.jit.rng import two_below, uniform
from problems.routing.memetic.capacitated.state import State, link, signed, unlink
from problems.routing.memetic.search_state import at

_NEIGHBOURS = 12
_HOPELESS = 6
"""An exchange that adds more than this multiple of the temperature is not tested further."""


@inlined
def two_opt(state: State, temperature: float) -> tuple[int, int]:
    """Try to join a random stop to one of its neighbours. Return the change in cost, and effort."""
    ranks = min(_NEIGHBOURS, state.neighbours.shape[1])
    stop, drawn = two_below(state.rng, len(state.loads), 4 * ranks)
    other = signed(state.neighbours[at(stop), at(drawn >> 2)])
    same_route = state.nodes[at(stop)].route == state.nodes[at(other)].route
    forward = drawn & 1 == 1
    other_forward = forward ^ (drawn & 2 == 2) & (not same_route)
    beyond, other_beyond = _step(state, stop, forward), _step(state, other, other_forward)
    change = signed(state.costs[at(stop), at(other)]) + state.costs[at(beyond), at(other_beyond)]
    change -= state.costs[at(stop), at(beyond)] + state.costs[at(other), at(other_beyond)]
    is_null = (stop == other) | (beyond == other) | (other_beyond == stop)
    if (change > _HOPELESS * temperature) | is_null:
        return 0, 10
    if change > -temperature * math.log(1 - uniform(state.rng)):
        return 0, 30
    if same_route:
        return int(change), _reverse(state, stop, other, forward)
    swapped, effort = _swap_tails(state, stop, other, forward, other_forward)
    return int(change) * swapped, effort


@inner
def _reverse(state: State, stop: int, other: int, forward: bool) -> int:
    """Reverse the string from beyond the earlier of two stops to the later. Return the effort."""
    node, effort = stop, 50
    while node != other and node < len(state.loads):
        node, effort = _step(state, node, forward), effort + 2
    first, last = (stop, other) if node == other else (other, stop)
    while _step(state, first, forward) != last:
        node, effort = _step(state, first, forward), effort + 10
        unlink(state, node)
        _link_beyond(state, node, last, forward)
    return effort


@inner
def _swap_tails(
    state: State, stop: int, other: int, forward: bool, other_forward: bool
) -> tuple[bool, int]:
    """Swap what lies beyond `stop` for `other` and what lies behind it, if the loads allow it.

    Also return the effort.
    """
    route, other_route = (
        state.routes[state.nodes[at(stop)].route],
        state.routes[state.nodes[at(other)].route],
    )
    if route.depot != other_route.depot:
        return False, 40
    leaving, load = _list_tail(state, _step(state, stop, forward), forward, 0)
    count, other_load = _list_tail(state, other, not other_forward, leaving)
    if other_load - load > route.room or load - other_load > other_route.room:
        return False, 60 + 2 * count
    other_beyond = _step(state, other, other_forward)
    for node in state.order[:count]:
        unlink(state, node)
    for node in state.order[leaving:count]:
        _link_beyond(state, node, stop, forward)
        stop = node
    for node in state.order[:leaving]:
        _link_beyond(state, node, other_beyond, not other_forward)
        other_beyond = node
    return True, 100 + 12 * count


@inlined
def _list_tail(state: State, node: int, forward: bool, count: int) -> tuple[int, float]:
    """Add the stops from `node` up to the depot to a list. Return its length, and their load."""
    load = 0.0
    while node < len(state.loads):
        state.order[at(count)] = node
        count, load, node = count + 1, load + state.loads[at(node)], _step(state, node, forward)
    return count, load


@inlined
def _link_beyond(state: State, node: int, anchor: int, forward: bool) -> None:
    link(state, node, anchor if forward else signed(state.nodes[at(anchor)].previous))


@inlined
def _step(state: State, node: int, forward: bool) -> int:
    visit = state.nodes[at(node)]
    return int(select(forward, signed(visit.next), signed(visit.previous)))
