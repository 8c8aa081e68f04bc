"""The scans for a single stop whose cost is its detour alone. Each returns that, and a node."""

from typing import Any

from problems.jit.decorators import inlined, select
from problems.routing.memetic import rules
from problems.routing.memetic.model import Model, has, neighbour
from problems.routing.memetic.search_state import NONE, SearchState, at

_NEAR = 20


@inlined
def least_near_detour(
    model: Model, search: SearchState, job: int, offer: Any, bound: float
) -> tuple[float, int]:
    nodes, stop, depot, found = (
        search.nodes,
        model.stops[at(job)],
        model.depots[at(offer.depot)],
        NONE,
    )
    into, out, steps = model.costs_into[at(job)], model.costs[at(job)], 0
    reach = model.layers_into[at(depot.time_layer), at(job)]
    leave, neighbours = model.layers[at(depot.time_layer), at(job)], model.neighbours[at(job)]
    for rank in range(min(_NEAR, len(neighbours))):
        near = neighbour(model, job, rank) if rank else len(model.stops) + offer.slot
        if nodes[at(near)].slot != offer.slot:
            continue
        steps += 1
        for side in range(2):
            node = nodes[at(near)].previous if side else near
            before = nodes[at(node)]
            after = nodes[at(before.next)]
            detour = into[at(before.place)] + out[at(after.place)] - before.leg
            if detour >= bound or is_out_of_order(model, search, job, node):
                continue
            if has(model, rules.WINDOWS):
                start = max(before.departure + depot.pace * reach[at(before.place)], stop.earliest)
                arrival = start + stop.service + depot.pace * leave[at(after.place)]
                if start > stop.latest or arrival > after.deadline:
                    continue
            found, bound = node, detour
    search.control[0].effort += 10 * steps + _NEAR + 15
    return bound, found


@inlined
def is_out_of_order(model: Model, search: SearchState, job: int, node: int) -> bool:
    """Whether the job after this node would put a backhaul before a linehaul."""
    if not has(model, rules.BACKHAULS):
        return False
    is_backhaul = model.visits[at(job)].is_backhaul
    other = search.nodes[at(node)].next if is_backhaul else node
    return bool(other < len(model.stops) and model.visits[at(other)].is_backhaul != is_backhaul)


@inlined
def least_detour(
    model: Model, search: SearchState, job: int, slot: int, bound: float
) -> tuple[float, int]:
    """Linehauls come first on a route, so their number says where backhauls begin."""
    nodes, route, node = search.nodes, search.routes[at(slot)], len(model.stops) + slot
    into, out, positions = model.costs_into[at(job)], model.costs[at(job)], route.size + 1
    if has(model, rules.BACKHAULS) and model.visits[at(job)].is_backhaul:
        positions -= route.linehauls
        for _ in range(positions):
            node = nodes[at(node)].previous
    elif has(model, rules.BACKHAULS):
        positions = route.linehauls + 1
    found, here = NONE, nodes[at(node)].place
    for _ in range(positions):
        following = nodes[at(node)].next
        there = nodes[at(following)].place
        detour = into[at(here)] + out[at(there)] - nodes[at(node)].leg
        found, bound = select(detour < bound, node, found), min(bound, detour)
        node, here = following, there
    search.control[0].effort += 3 * positions + 15
    return bound, found


@inlined
def least_timed_detour(
    model: Model, search: SearchState, job: int, offer: Any, bound: float
) -> tuple[float, int]:
    nodes, stop, head = search.nodes, model.stops[at(job)], len(model.stops) + offer.slot
    depot = model.depots[at(offer.depot)]
    into, out = model.costs_into[at(job)], model.costs[at(job)]
    reach = model.layers_into[at(depot.time_layer), at(job)]
    leave, pace = model.layers[at(depot.time_layer), at(job)], depot.pace
    earliest, latest, service = stop.earliest, stop.latest, stop.service
    found, node, before, steps = NONE, head, nodes[at(head)], 0
    while before.departure <= latest:
        following, steps = before.next, steps + 1
        after = nodes[at(following)]
        if after.deadline >= earliest + service:
            detour = into[at(before.place)] + out[at(after.place)] - before.leg
            start = max(before.departure + pace * reach[at(before.place)], earliest)
            is_on_time = (start <= latest) & (
                start + service + pace * leave[at(after.place)] <= after.deadline
            )
            if is_on_time & (detour < bound):
                found, bound = node, detour
        if following == head:
            break
        node, before = following, after
    search.control[0].effort += 4 * steps + 20
    return bound, found
