"""Moves that keep long strings whole: 2-opt* swaps the tails of two routes, and 2-opt reverses.

Most tries are ruled out in constant time. The others are made, evaluated exactly, and undone if
annealing rejects them.
"""

import math

from problems.jit.decorators import inlined, inner
from problems.jit.rng import below, chance, uniform
from problems.routing.memetic import rules
from problems.routing.memetic.model import Model, has, neighbour
from problems.routing.memetic.reloads import add_reload, remove_idle_reloads, remove_reload
from problems.routing.memetic.route_edits import (
    begin_edit,
    begin_move,
    end_edit,
    full_cost,
    link,
    penalties,
    undo,
    unlink,
)
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.sisr.unassigned import ROTATING

_NEIGHBOURS = 16
_WHOLE_TRIPS = 0.2
"""The chance that tails are swapped at reloads, which moves trips to another vehicle."""


@inner
def try_exchange(model: Model, search: SearchState, temperature: float) -> None:
    """Try to make a random stop's neighbour its successor."""
    nodes, control, rng = search.nodes, search.control[0], search.rng
    control.effort += 25
    one = search.region[at(below(rng, control.region))]
    rank = below(rng, min(_NEIGHBOURS, model.neighbours.shape[1]))
    other, reload = neighbour(model, one, rank), NONE
    slot, other_slot = nodes[at(one)].slot, nodes[at(other)].slot
    if slot == NONE or other_slot == NONE or one == other or nodes[at(one)].next == other:
        return
    cut = nodes[at(other)].previous
    if has(model, rules.RELOADS) and chance(rng, _WHOLE_TRIPS):
        other_slot = below(rng, search.totals[0].slots)
        reload = below(rng, model.tables.reloads.shape[1])
        if other_slot == slot or not search.routes[other_slot].size:
            return
        one = _end_of_trip(model, search, one)
        cut = _cut_before(model, search, other_slot, nodes[nodes[one].next].deadline)
        if nodes[one].departure > nodes[nodes[cut].next].deadline:
            return
        change = 0.0
    elif slot != other_slot:
        change = _tail_change(model, search, one, cut)
    else:
        change = _reversal_change(model, search, one, other)
    if change > 10 * temperature:
        return
    allowed = -temperature * math.log(1 - uniform(rng))
    if change >= allowed or (slot != other_slot and not _may_swap(model, search, one, cut)):
        return

    limit = full_cost(model, search) + penalties(search) + allowed
    begin_move(search)
    if slot != other_slot:
        _swap_tails(model, search, one, cut, reload)
    else:
        _reverse(model, search, one, other)
    is_invalid = search.totals[0].invalid_routes > search.totals[1].invalid_routes
    is_over = control.stage >= ROTATING and search.totals[0].infeasible_routes > 0
    if is_invalid or is_over or full_cost(model, search) + penalties(search) >= limit:
        undo(model, search)


@inlined
def _end_of_trip(model: Model, search: SearchState, stop: int) -> int:
    while search.nodes[at(stop)].next < len(model.stops):
        stop = search.nodes[at(stop)].next
    return stop


@inlined
def _cut_before(model: Model, search: SearchState, slot: int, time: float) -> int:
    """The route's head, or the last stop of a trip that ends by this time: often the last such."""
    cut = node = head = len(model.stops) + slot
    while search.nodes[at(node)].next < len(model.stops):
        end = _end_of_trip(model, search, node)
        if search.nodes[at(end)].departure > time or chance(search.rng, 0.2):
            break
        cut, node = end, search.nodes[at(end)].next
        if node == head:
            break
    return cut


@inlined
def _tail_change(model: Model, search: SearchState, one: int, other: int) -> float:
    """An estimate for swapping what follows these two nodes. It is infinite if that is late."""
    nodes, change, stops = search.nodes, 0.0, len(model.stops)
    for side in range(2):
        last, giver = (
            (nodes[at(one)], nodes[at(other)]) if side else (nodes[at(other)], nodes[at(one)])
        )
        depot = model.depots[at(search.routes[at(last.slot)].depot)]
        has_tail = giver.next != stops + giver.slot
        first = nodes[at(giver.next if has_tail else stops + last.slot)]
        leg = model.layers[at(depot.cost_layer), at(last.place), at(first.place)]
        if not has_tail and last.place == first.place:
            change -= depot.fixed_cost + depot.distance_cost * leg
        elif has(model, rules.WINDOWS):
            time = depot.pace * model.layers[at(depot.time_layer), at(last.place), at(first.place)]
            if last.departure + time > first.deadline:
                return math.inf
            change += depot.driving_cost * (time - last.travel_time)
        if has(model, rules.BACKHAULS) and has_tail:
            is_linehaul = giver.next < stops and not model.visits[at(first.place)].is_backhaul
            if is_linehaul and model.visits[at(last.place)].is_backhaul:
                return math.inf
        change += depot.distance_cost * (leg - last.leg)
    return change


@inner
def _may_swap(model: Model, search: SearchState, one: int, other: int) -> bool:
    """Whether no request spans a cut, and a single load is at most a little too much."""
    nodes, stops, shift, open_requests = search.nodes, model.stops, 0.0, 0
    slot, other_slot = nodes[one].slot, nodes[other].slot
    for side in range(2):
        node, head = (nodes[other].next, other_slot) if side else (nodes[one].next, slot)
        while node != len(stops) + head:
            if node < len(stops):
                stop = stops[at(node)]
                shift += stop.load if side else -stop.load
                open_requests += 0 if stop.partner == node else 2 * stop.is_job - 1
            node = nodes[at(node)].next
    route, other_route = search.routes[slot], search.routes[other_slot]
    search.control[0].effort += 2 * (route.size + other_route.size)
    if open_requests or has(model, rules.SEVERAL_LOADS):
        return not open_requests
    over = max(
        route.load + shift - model.depots[route.depot].vehicle_capacity,
        other_route.load - shift - model.depots[other_route.depot].vehicle_capacity,
    )
    return bool(over <= 0.5 * model.scalars.load_unit)


@inner
def _swap_tails(model: Model, search: SearchState, one: int, other: int, reload: int) -> None:
    """Unless `reload` is NONE, each tail comes after a new reload at the place of that number."""
    nodes, stops, tails = search.nodes, len(model.stops), search.tails
    slot, other_slot, count, split = nodes[one].slot, nodes[other].slot, 0, 0
    begin_edit(model, search, slot)
    begin_edit(model, search, other_slot)
    for side in range(2):
        last, head, split = (other, stops + other_slot, count) if side else (one, stops + slot, 0)
        while nodes[at(last)].next != head:
            tails[count], count = nodes[at(last)].next, count + 1
            if tails[count - 1] < stops:
                unlink(model, search, tails[count - 1])
            else:
                remove_reload(model, search, tails[count - 1])
    for side in range(2):
        last, taker = (other, other_slot) if side else (one, slot)
        for node in tails[:split] if side else tails[split:count]:
            link(model, search, node, last, taker)
            last = node
    for side in range(2):  # A new reload may take any free node, so the old ones go back first.
        first, taker = (other, other_slot) if side else (one, slot)
        if reload != NONE and nodes[first].next < stops:
            add_reload(model, search, stops + reload, first, taker)
        if has(model, rules.RELOADS):
            remove_idle_reloads(model, search, taker)
        end_edit(model, search, taker)
    search.control[0].effort += 25 * count + 100


@inlined
def _reversal_change(model: Model, search: SearchState, one: int, other: int) -> float:
    """An estimate for reversing the string after the first of two stops, up to the second."""
    if has(model, rules.REQUESTS | rules.RELOADS):
        return math.inf
    first, last = search.nodes[at(one)], search.nodes[at(other)]
    if has(model, rules.WINDOWS):
        if first.departure > last.departure:
            first, last = last, first
        if last.departure > model.visits[at(search.nodes[at(first.next)].place)].latest:
            return math.inf
    depot = model.depots[at(search.routes[at(first.slot)].depot)]
    legs = model.layers[at(depot.cost_layer)]
    length = legs[at(first.place), at(last.place)] - first.leg - last.leg
    length += legs[at(search.nodes[at(first.next)].place), at(search.nodes[at(last.next)].place)]
    is_pair = last.next == one or first.next == other
    return math.inf if is_pair else float(depot.distance_cost * length)


@inner
def _reverse(model: Model, search: SearchState, one: int, other: int) -> None:
    nodes, slot = search.nodes, search.nodes[one].slot
    node = nodes[len(model.stops) + slot].next
    while node not in (one, other):
        node = nodes[at(node)].next
    last = one + other - node
    begin_edit(model, search, slot)
    while nodes[at(node)].next != last:
        moved = nodes[at(node)].next
        unlink(model, search, moved)
        link(model, search, moved, last, slot)
        search.control[0].effort += 25
    end_edit(model, search, slot)
