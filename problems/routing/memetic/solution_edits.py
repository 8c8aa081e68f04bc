"""Larger changes to the current solution: whole routes, whole jobs, shifts and depots."""

import math

from problems.jit.decorators import inlined, inner
from problems.population import Array
from problems.routing.memetic.model import Model, general_only, has, uniform_only
from problems.routing.memetic.reloads import add_reload, remove_idle_reloads
from problems.routing.memetic.route_edits import (
    begin_edit,
    begin_move,
    depot_place,
    end_edit,
    free_slot,
    link,
    next_stop,
    set_depot,
    unlink,
)
from problems.routing.memetic.rules import PRIZES, RELOADS, REQUESTS
from problems.routing.memetic.search_state import NONE, SearchState, at


@inner
def clear(model: Model, search: SearchState) -> None:
    """Remove all routes, and allow no depot."""
    stops, totals = len(model.stops), search.totals[0]
    for stop in range(stops):
        search.nodes[stop].slot, search.absences[stop] = NONE, 0.0
    for slot in range(len(search.routes)):
        head, route = search.nodes[stops + slot], search.routes[slot]
        head.next = head.previous = stops + slot
        head.slot, head.leg, head.travel_time, search.waiting[stops + slot] = slot, 0.0, 0.0, 0.0
        head.departure, head.deadline = model.depots[0].opening, model.depots[0].closing
        route.size = route.compartments = route.is_invalid = route.reloads = 0
        route.linehauls = route.misordered = route.forbidden = 0
        route.time_excess = 0.0
        for dimension in range(search.loads.shape[1]):
            load = search.loads[stops + slot, dimension]
            load.before = load.after = 0.0
        route.length = route.load = route.space = route.duration = route.delay = route.excess = 0.0
        route.shift = model.shifts[slot]
        set_depot(model, search, slot, 0)
    search.product_loads[: totals.slots] = 0.0
    for site in search.sites:
        site.routes, site.vehicles, site.allowed, site.load = 0, 0, False, 0.0
    for reload in search.nodes[stops + len(search.routes) :]:
        reload.slot = NONE
    totals.invalid_routes = totals.late_routes = 0
    totals.time_excess = totals.forgone = 0.0
    for visit in model.visits[: stops if has(model, PRIZES) else 0]:
        totals.forgone += visit.prize
    totals.routes = totals.served = totals.slots = totals.infeasible_routes = (
        totals.overloaded_depots
    ) = 0
    totals.cost = totals.length = totals.delay = totals.excess = totals.depot_excess = 0.0
    totals.unserved = model.scalars.total_weight
    search.control[0].max_routes, search.control[0].whole_customers = len(search.routes), False
    search.control[0].effort += 10 * len(search.nodes)


@inner
def add_route(model: Model, search: SearchState, stops: Array, depot: int) -> int:
    begin_move(search)
    slot = free_slot(search)
    begin_edit(model, search, slot)
    set_depot(model, search, slot, depot)
    previous = len(model.stops) + slot
    for stop in stops:
        link(model, search, int(stop), previous, slot)
        previous = int(stop)
    end_edit(model, search, slot)
    search.control[0].effort += 15 * len(stops) + 60
    return slot


@general_only
def add_reloads(model: Model, search: SearchState, slot: int, genes: Array) -> None:
    """Give a route that was just added the reloads that it has in a row of `encoding.py`."""
    if not has(model, RELOADS):
        return
    stops = len(model.stops)
    begin_edit(model, search, slot)
    node = search.nodes[stops + slot].next
    while search.nodes[node].next != stops + slot:
        following = search.nodes[node].next
        if genes[2 * stops + node]:
            add_reload(model, search, stops + int(genes[2 * stops + node]) - 1, node, slot)
        node = following
    end_edit(model, search, slot)


@inner
def remove_string(model: Model, search: SearchState, stop: int, length: int) -> None:
    """Within a move, make the jobs of so many consecutive stops pending."""
    control, slot = search.control[0], search.nodes[stop].slot
    first = control.pending
    for _ in range(min(length, search.routes[slot].size)):
        search.pending[control.pending], control.pending = stop, control.pending + 1
        stop = next_stop(model, search, stop)
    remove_listed(model, search, slot, first)


@inner
def remove_jobs(model: Model, search: SearchState, slot: int, stop: int) -> None:
    """Remove a stop's job from the route, or all jobs if `stop` is NONE. They become pending."""
    begin_move(search)
    if stop != NONE:
        remove_string(model, search, stop, 1)
    elif search.routes[slot].size:
        remove_string(model, search, search.nodes[len(model.stops) + slot].next, len(model.stops))


@inlined
def remove_listed(model: Model, search: SearchState, slot: int, first: int) -> None:
    """Remove the stops in `pending[first:]` from the route, and list their jobs there instead.

    The other end of a request is removed too. With `whole_customers`, so are the customer's other
    supplies.
    """
    control, stops = search.control[0], model.stops
    with_partners = has(model, REQUESTS) or control.whole_customers
    begin_edit(model, search, slot)
    changes = control.changes
    for listed in search.pending[first : control.pending]:
        stop = listed
        while True:
            if search.nodes[at(stop)].slot == slot:
                unlink(model, search, stop)
            stop = stops[at(stop)].partner
            if stop == listed or not with_partners:
                break
    removed = control.changes
    if has(model, RELOADS):
        remove_idle_reloads(model, search, slot)
    end_edit(model, search, slot)
    control.pending = first
    for change in range(changes, removed):
        stop = search.changes[at(change), 0]
        if stops[at(stop)].is_job:
            search.pending[at(control.pending)] = stop
            search.sort_keys[at(stop)] = search.nodes[at(len(stops) + slot)].place
            control.pending += 1
    control.effort += 40 * (control.changes - changes) + 60


@uniform_only
def match_shifts(model: Model, search: SearchState) -> None:
    """Give the longest route the longest shift, and so on."""
    if model.shifts[0] == model.shifts[-1]:
        return
    begin_move(search)
    routes = search.routes[: search.totals[0].slots]
    for slot in range(len(routes)):
        rank, own = 0, (routes[slot].duration, routes[slot].size, -slot)
        for other in range(len(routes)):
            rank += (routes[other].duration, routes[other].size, -other) > own
        if routes[slot].shift != model.shifts[rank]:
            begin_edit(model, search, slot)
            routes[slot].shift = model.shifts[rank]
            end_edit(model, search, slot)
    search.control[0].effort += 2 * len(routes) ** 2


@uniform_only
def put_depot(model: Model, search: SearchState, depot: int, x: float, y: float) -> None:
    """Move a movable depot, and write its legs into the model. Its routes are not updated."""
    if not model.depots[depot].movable:
        return
    search.sites[depot].x, search.sites[depot].y = x, y
    home = depot_place(model, depot)
    for stop in range(len(model.points)):
        model.costs[home, at(stop)] = model.costs[at(stop), home] = depot_leg(model, stop, x, y)
    for stop in range(len(model.points) if model.costs_into is not model.costs else 0):
        leg = model.costs[home, at(stop)]
        model.costs_into[home, at(stop)] = model.costs_into[at(stop), home] = leg


@inlined
def depot_leg(model: Model, stop: int, x: float, y: float) -> float:
    across, up = model.points[at(stop), 0] - x, model.points[at(stop), 1] - y
    length = math.sqrt(across * across + up * up)
    return float(math.ceil(100 * length)) if model.scalars.whole_hundredths else length
