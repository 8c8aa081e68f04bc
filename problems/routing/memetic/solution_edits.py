"""Larger changes to the current solution: whole routes, whole jobs, shifts and depots."""

import math

from problems.jit.decorators import inlined, inner
from problems.population import Array
from problems.routing.memetic.model import HARD_WINDOWS, Model
from problems.routing.memetic.route_edits import (
    begin_move,
    book,
    depot_place,
    free_slot,
    link,
    set_depot,
    unbook,
    unlink,
)
from problems.routing.memetic.search_state import NONE, Work, at


@inner
def clear(model: Model, work: Work) -> None:
    """No routes, and no depot allowed."""
    stops, totals = len(model.stops), work.totals[0]
    for stop in range(stops):
        work.nodes[stop].slot, work.misses[stop] = NONE, 0.0
    for slot in range(len(work.routes)):
        head, route = work.nodes[stops + slot], work.routes[slot]
        head.next = head.previous = stops + slot
        head.slot, head.leg, head.ride = slot, 0.0, 0.0
        head.departure, head.deadline = model.terms.opening, model.terms.closing
        route.size = route.compartments = 0
        route.length = route.load = route.room = route.duration = route.delay = route.excess = 0.0
        route.shift = model.shifts[slot]
        set_depot(model, work, slot, 0)
    work.holds[: totals.slots] = 0.0
    for site in work.sites:
        site.routes, site.allowed, site.load = 0, False, 0.0
    totals.routes = totals.served = totals.slots = totals.broken_routes = totals.broken_depots = 0
    totals.cost = totals.length = totals.delay = totals.excess = totals.overflow = 0.0
    totals.unserved = model.terms.total_weight
    work.state[0].most_routes, work.state[0].whole = len(work.routes), False
    work.state[0].effort += 10 * len(work.nodes)


@inner
def add_route(model: Model, work: Work, stops: Array, depot: int) -> int:
    begin_move(work)
    slot = free_slot(work)
    unbook(model, work, slot)
    set_depot(model, work, slot, depot)
    previous = len(model.stops) + slot
    for stop in stops:
        link(model, work, int(stop), previous, slot)
        previous = int(stop)
    book(model, work, slot)
    work.state[0].effort += 15 * len(stops) + 60
    return slot


@inner
def drop(model: Model, work: Work, slot: int, stop: int) -> None:
    """Take a stop's job off its route, or with NONE every job. They are left pending."""
    begin_move(work)
    head, state = len(model.stops) + slot, work.state[0]
    node = work.nodes[head].next if stop == NONE else stop
    while node != head:
        work.pending[state.pending] = node
        state.pending += 1
        node = work.nodes[node].next if stop == NONE else head
    remove_listed(model, work, slot, 0)


@inlined
def remove_listed(model: Model, work: Work, slot: int, first: int) -> None:
    """Take out the stops at the end of the pending list, and leave their jobs there instead.

    With a stop goes the other end of its request, or all of its customer if supplies move whole.
    """
    state, stops = work.state[0], model.stops
    with_mates = model.terms.rules >= HARD_WINDOWS or state.whole
    unbook(model, work, slot)
    changes = state.changes
    for listed in work.pending[first : state.pending]:
        stop = listed
        while True:
            if work.nodes[at(stop)].slot == slot:
                unlink(model, work, stop)
            stop = stops[at(stop)].mate
            if stop == listed or not with_mates:
                break
    book(model, work, slot)
    state.pending = first
    for change in range(changes, state.changes):
        stop = work.changes[at(change), 0]
        if stops[at(stop)].is_job:
            work.pending[at(state.pending)] = stop
            work.keys[at(stop)] = work.nodes[at(len(stops) + slot)].place
            state.pending += 1
    state.effort += 40 * (state.changes - changes) + 60


@inner
def match_shifts(model: Model, work: Work) -> None:
    """Give the longest route the longest shift, and so on."""
    if model.shifts[0] == model.shifts[-1]:
        return
    begin_move(work)
    routes = work.routes[: work.totals[0].slots]
    for slot in range(len(routes)):
        rank, own = 0, (routes[slot].duration, routes[slot].size, -slot)
        for other in range(len(routes)):
            rank += (routes[other].duration, routes[other].size, -other) > own
        if routes[slot].shift != model.shifts[rank]:
            unbook(model, work, slot)
            routes[slot].shift = model.shifts[rank]
            book(model, work, slot)
    work.state[0].effort += 2 * len(routes) ** 2


@inner
def put_depot(model: Model, work: Work, depot: int, x: float, y: float) -> None:
    """Write its legs into the model's matrix. Its routes are left as they are."""
    work.sites[depot].x, work.sites[depot].y = x, y
    home = depot_place(model, depot)
    for stop in range(len(model.points)):
        model.costs[home, at(stop)] = model.costs[at(stop), home] = depot_leg(model, stop, x, y)


@inlined
def depot_leg(model: Model, stop: int, x: float, y: float) -> float:
    across, up = model.points[at(stop), 0] - x, model.points[at(stop), 1] - y
    length = math.sqrt(across * across + up * up)
    return float(math.ceil(100 * length)) if model.terms.whole_hundredths else length
