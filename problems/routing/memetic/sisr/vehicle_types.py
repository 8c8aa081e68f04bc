"""Giving a route another vehicle type or another depot. Both are a row of `Model.depots`."""

import math

from problems.jit.decorators import inlined, inner
from problems.jit.rng import below, chance
from problems.routing.memetic import rules
from problems.routing.memetic.depots.reassignment import depot_insertion
from problems.routing.memetic.evaluation.loads import NOTHING, trip_excess
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.route_edits import (
    begin_edit,
    can_start,
    depot_place,
    end_edit,
    free_slot,
    link,
    penalised_cost,
    set_depot,
    take_back,
    unlink,
)
from problems.routing.memetic.search_state import NONE, SearchState, at

_ORDERED = rules.WINDOWS | rules.REQUESTS | rules.BACKHAULS | rules.MIXED_LOADS
"""Under these rules, a route's first stop stays the first when its depot changes."""
_DRAWS = 8


@inner
def relink_head(model: Model, search: SearchState, slot: int, depot: int, previous: int) -> None:
    """Between `begin_edit` and `end_edit`. The head stays where it is, if `previous` is NONE."""
    head = len(model.stops) + slot
    previous = search.nodes[head].previous if previous == NONE else previous
    unlink(model, search, head)
    set_depot(model, search, slot, depot)
    link(model, search, head, previous, slot)


@inner
def set_type(model: Model, search: SearchState, slot: int, depot: int) -> None:
    old, new, previous = model.depots[search.routes[slot].depot], model.depots[depot], NONE
    if old.ends != new.ends and not has(model, _ORDERED):
        previous = depot_insertion(model, search, slot, depot)[1]
    begin_edit(model, search, slot)
    relink_head(model, search, slot, depot, previous)
    end_edit(model, search, slot)


@inlined
def is_available(model: Model, search: SearchState, slot: int, depot: int) -> bool:
    own, other = model.depots[at(search.routes[at(slot)].depot)], model.depots[at(depot)]
    return bool(own.fleet == other.fleet or search.sites[at(other.fleet)].vehicles < other.vehicles)


@inner
def estimated_cost(model: Model, search: SearchState, slot: int, number: int) -> float:
    """The route's cost with this depot, if the legs between its stops stay as they are."""
    route, depot, head = search.routes[at(slot)], model.depots[at(number)], len(model.stops) + slot
    own, length, pace = model.depots[at(route.depot)], route.length, 1.0
    if depot.cost_layer != own.cost_layer:
        legs, node, length = model.layers[at(depot.cost_layer)], search.nodes[head], 0.0
        for _ in range(route.size + route.reloads + 1):
            length += legs[at(node.place), at(search.nodes[at(node.next)].place)]
            node = search.nodes[at(node.next)]
        search.control[0].effort += 3 * route.size
    if depot.time_layer == own.time_layer:
        pace = depot.pace / own.pace
    if depot.ends != own.ends and not has(model, _ORDERED):
        length += depot_insertion(model, search, slot, number)[0]
        length -= depot_insertion(model, search, slot, route.depot)[0]
    elif depot.ends != own.ends:
        legs, node = model.layers[at(depot.cost_layer)], search.nodes[head]
        first, last = at(search.nodes[node.next].place), at(search.nodes[node.previous].place)
        home = at(depot_place(model, number))
        length += legs[home, first] - legs[at(node.place), first]
        length += legs[last, home] - legs[last, at(node.place)]
    cost = depot.fixed_cost + depot.distance_cost * length + depot.service_cost * route.service
    return float(
        cost + depot.driving_cost * pace * route.driving + depot.time_cost * route.duration
    )


@inner
def cheapest_type(model: Model, search: SearchState, slot: int, job: int) -> tuple[float, int]:
    """Of the other types with the same start and end, the cheapest that holds the route's loads.

    Unless `job` is NONE, it must hold that too. Return the estimated cost, and the depot or NONE.
    """
    route, head, least, found = search.routes[at(slot)], len(model.stops) + slot, math.inf, NONE
    load = route.load + (0.0 if job == NONE else model.stops[at(job)].load)
    row = len(model.tables.amounts) + NOTHING if job == NONE else model.visits[at(job)].row
    number = model.depots[at(route.depot)].alternative
    while number != route.depot:
        depot = model.depots[at(number)]
        search.control[0].effort += 8
        if has(model, rules.SEVERAL_LOADS):
            fits = not trip_excess(model, search, depot, head, head, row)
        else:
            fits = load <= depot.vehicle_capacity
        if fits and is_available(model, search, slot, number):
            cost = estimated_cost(model, search, slot, number)
            if cost < least and _serves_all(model, search, slot, depot.row):
                least, found = cost, number
        number = depot.alternative
    return least, found


@inlined
def _serves_all(model: Model, search: SearchState, slot: int, row: int) -> bool:
    head = len(model.stops) + slot
    node = search.nodes[head].next if has(model, rules.SKILLS) else head
    while node != head:
        if not model.tables.serves[
            at(model.visits[at(search.nodes[at(node)].place)].group), at(row)
        ]:
            return False
        node = search.nodes[at(node)].next
    return True


@inner
def possible_saving(model: Model, search: SearchState) -> float:
    """The most that `improve_types` could save on the routes as they are now."""
    saving = 0.0
    for slot in search.touched[: search.control[0].touched]:
        if search.routes[at(slot)].size:
            saving += max(
                search.routes[at(slot)].cost - cheapest_type(model, search, slot, NONE)[0], 0.0
            )
    return saving


@inner
def improve_types(model: Model, search: SearchState) -> None:
    """Give each route that the move has changed its cheapest type."""
    control, spare = search.control[0], len(search.totals) - 1
    for slot in search.touched[: control.touched]:
        route = search.routes[at(slot)]
        if not route.size:
            continue
        cost, depot = cheapest_type(model, search, slot, NONE)
        if depot != NONE and cost < route.cost + control.excess_penalty * route.excess:
            before, own, changes = penalised_cost(search), route.depot, control.changes
            search.totals[spare] = search.totals[0]
            set_type(model, search, slot, depot)
            if route.is_invalid or penalised_cost(search) >= before:
                take_back(model, search, slot, own, changes)
                search.totals[0] = search.totals[spare]


@inner
def change_type(model: Model, search: SearchState, seed: int) -> None:
    """Give the seed's route a free vehicle of another type, or swap vehicles with another route.

    Of a few random depots, the one whose legs are shortest is the most likely.
    """
    slot, rng = search.nodes[seed].slot, search.rng
    own, found, least = search.routes[slot].depot, NONE, math.inf
    for _ in range(1 + below(rng, min(len(model.depots) // 2 + 1, _DRAWS))):
        depot = below(rng, len(model.depots) - 1)
        depot += depot >= own
        home = depot_place(model, depot)
        way = model.costs_into[seed, home] + model.costs[seed, home]
        if way < least:
            found, least = depot, way
    if is_available(model, search, slot, found) and chance(rng, 0.7):
        set_type(model, search, slot, found)
        return
    other, is_near = NONE, chance(rng, 0.5)
    for stop in model.neighbours[seed, : model.neighbours.shape[1] if is_near else 0]:
        other = search.nodes[stop].slot
        if other != NONE and search.routes[other].depot != own:
            break
        other = NONE
    slots = search.totals[0].slots
    first = below(rng, slots)
    for step in range(slots if other == NONE else 0):
        route = search.routes[(first + step) % slots]
        if route.size and route.depot == found:
            other = (first + step) % slots
            break
    if other != NONE:
        set_type(model, search, slot, search.routes[other].depot)
        set_type(model, search, other, own)


@inner
def split_route(model: Model, search: SearchState, seed: int) -> None:
    """Give the stops after the seed to a new route, and both routes their cheapest types."""
    nodes, slot, stops = search.nodes, search.nodes[seed].slot, len(model.stops)
    depot = own = search.routes[slot].depot
    while not can_start(model, search, depot):
        depot = model.depots[depot].alternative
        if depot == own:
            return
    if has(model, rules.REQUESTS | rules.RELOADS) or nodes[seed].next >= stops:
        return
    new = free_slot(search)
    begin_edit(model, search, slot)
    begin_edit(model, search, new)
    set_depot(model, search, new, depot)
    previous = stops + new
    while nodes[seed].next < stops:
        stop = nodes[seed].next
        unlink(model, search, stop)
        link(model, search, stop, previous, new)
        previous = stop
    end_edit(model, search, slot)
    end_edit(model, search, new)
    improve_types(model, search)
    search.control[0].effort += 20 * search.routes[new].size + 100


@inner
def change_depot(model: Model, search: SearchState, seed: int) -> None:
    """Close the depot of the seed's route, open another one near the seed, or do both.

    A route takes the new depot if that makes it cheaper. One that finds no depot keeps its own.
    """
    rng, closed, opened, least = search.rng, NONE, NONE, math.inf
    for _ in range(1 + below(rng, 2 * len(model.depots)) if chance(rng, 0.7) else 0):
        depot = below(rng, len(model.depots))
        facility, way = (
            model.depots[depot].facility,
            model.costs_into[seed, depot_place(model, depot)],
        )
        if way < least and not search.sites[facility].routes:
            opened, least = facility, way
    if opened == NONE or chance(rng, 0.4):
        closed = model.depots[search.routes[search.nodes[seed].slot].depot].facility
    for slot in range(search.totals[0].slots):
        route, found = search.routes[slot], NONE
        if not route.size:
            continue
        own = model.depots[route.depot]
        least = math.inf if own.facility == closed else route.cost
        for number in range(len(model.depots)):
            depot = model.depots[number]
            site = search.sites[depot.facility]
            is_open = depot.facility == opened or (own.facility == closed and site.routes > 0)
            if is_open and depot.facility != closed and is_available(model, search, slot, number):
                cost = estimated_cost(model, search, slot, number)
                is_worse = depot.fleet != own.fleet or site.load + route.load > depot.capacity
                cost += model.scalars.max_job_cost * is_worse
                if cost < least:
                    found, least = number, cost
        search.control[0].effort += 10 * len(model.depots)
        if found != NONE:
            set_type(model, search, slot, found)
