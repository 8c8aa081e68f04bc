"""Opening or closing one depot during annealing. The change in cost is exact."""

import math

from problems.jit.decorators import inner
from problems.jit.rng import below, chance, uniform
from problems.routing.memetic.depots.reassignment import best_depot, depot_insertion, reassign_depot
from problems.routing.memetic.depots.selection import list_allowed_depots
from problems.routing.memetic.model import Model, uniform_only
from problems.routing.memetic.route_edits import (
    begin_edit,
    begin_move,
    can_start,
    depot_place,
    end_edit,
    free_slot,
    link,
    penalised_cost,
    set_depot,
    undo,
    unlink,
)
from problems.routing.memetic.search_state import NONE, SearchState
from problems.routing.memetic.solution_edits import put_depot

_OPEN, _CLOSE, _SPLIT = 0.8, 0.3, 0.5
"""The chances that a move opens a depot, that it also closes one, and that it splits a route."""
_PATIENCE = 20
_TOURNAMENT = 16
"""Of up to this many random stops, a move starts at the one before the longest leg."""


@uniform_only
def relocate(model: Model, search: SearchState, temperature: float) -> None:
    """Try one change of depots. If that saves something, go on until many in a row do not."""
    tries = 1
    while tries:
        before = penalised_cost(search)
        _try_relocation(model, search, temperature)
        has_saved = penalised_cost(search) < before - temperature - 1e-9 * abs(before)
        tries = _PATIENCE if has_saved else tries - 1


@inner
def _try_relocation(model: Model, search: SearchState, temperature: float) -> None:
    """Open a depot near a random stop, close that stop's depot, or do both."""
    control, rng = search.control[0], search.rng
    stop = search.region[below(rng, control.region)]
    for _ in range(below(rng, _TOURNAMENT)):
        other = search.region[below(rng, control.region)]
        stop = other if search.nodes[other].leg > search.nodes[stop].leg else stop
    slot = search.nodes[stop].slot
    if slot == NONE or model.depots[search.routes[slot].depot].is_segment:
        return
    begin_move(search)
    limit = penalised_cost(search) - temperature * math.log(1 - uniform(rng))
    home, opened = search.routes[slot].depot, NONE
    if chance(rng, _OPEN):
        opened = _closed_depot_near(model, search, stop)
    closing = opened == NONE or chance(rng, _CLOSE)
    if opened != NONE and not closing and chance(rng, _SPLIT):
        _split_off(model, search, stop, opened)
    else:
        _reassign_routes(model, search, opened, home if closing else NONE)
    if penalised_cost(search) >= limit:
        undo(model, search)
    elif control.touched:
        search.sites[home].allowed = search.sites[home].routes > 0
        if opened != NONE:
            search.sites[opened].allowed = search.sites[opened].routes > 0
        list_allowed_depots(model, search)


@inner
def _closed_depot_near(model: Model, search: SearchState, stop: int) -> int:
    """The nearest depot that could start a first route, or NONE. A movable one is put there."""
    place, found, least = model.stops[stop].place, NONE, math.inf
    search.control[0].effort += 2 * len(model.depots) + 100
    for depot in range(len(model.depots)):
        if not search.sites[depot].routes and model.depots[depot].vehicles:
            if model.depots[depot].movable:
                put_depot(model, search, depot, model.points[place, 0], model.points[place, 1])
                search.control[0].effort += 5 * len(model.points)
                return depot
            if model.costs_into[place, depot_place(model, depot)] < least:
                found, least = depot, model.costs_into[place, depot_place(model, depot)]
    return found


@inner
def _reassign_routes(model: Model, search: SearchState, opened: int, closed: int) -> None:
    """Give `opened` the routes that it serves more cheaply, and move all routes off `closed`."""
    for slot in range(search.totals[0].slots):
        route, target = search.routes[slot], NONE
        if not route.size or model.depots[route.depot].is_segment:
            continue
        if route.depot == closed:
            target = best_depot(model, search, slot, closed)
        if opened != NONE and _has_room(model, search, opened, route.load):
            rival = target if route.depot == closed else route.depot
            cost = depot_insertion(model, search, slot, opened)[0]
            if rival == NONE or cost < depot_insertion(model, search, slot, rival)[0]:
                target = opened
        if target != NONE:
            reassign_depot(model, search, slot, target)


@inner
def _has_room(model: Model, search: SearchState, depot: int, load: float) -> bool:
    site, limits = search.sites[depot], model.depots[depot]
    return bool(site.load + load <= limits.capacity and site.routes < limits.vehicles)


@inner
def _split_off(model: Model, search: SearchState, stop: int, depot: int) -> None:
    """Serve a string around the stop by a new route. It is cut where that saves most."""
    if not can_start(model, search, depot):
        return
    nodes, slot, home = search.nodes, search.nodes[stop].slot, depot_place(model, depot)
    first = last = node = stop
    most = -math.inf
    while node < len(model.stops):
        saving = nodes[nodes[node].previous].leg - model.costs[home, nodes[node].place]
        first, most = (node, saving) if saving > most else (first, most)
        node = nodes[node].previous
    node, most = stop, -math.inf
    while node < len(model.stops):
        saving = nodes[node].leg - model.costs_into[home, nodes[node].place]
        last, most = (node, saving) if saving > most else (last, most)
        node = nodes[node].next

    new = free_slot(search)
    begin_edit(model, search, slot)
    begin_edit(model, search, new)
    set_depot(model, search, new, depot)
    previous, node = len(model.stops) + new, first
    while previous != last:
        following = nodes[node].next
        unlink(model, search, node)
        link(model, search, node, previous, new)
        previous, node = node, following
    end_edit(model, search, slot)
    end_edit(model, search, new)
    search.control[0].effort += 4 * search.routes[slot].size + 50 * search.routes[new].size + 100
