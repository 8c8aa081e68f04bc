"""The scans for a single stop with VEHICLE_TYPES, from the narrowest to the widest.

Each adds to the offers, and returns the new bound. `extra` is the cost at any position of the
route. With VEHICLE_TYPES, a stop's number is also its place.
"""

import math
from typing import Any

from problems.jit.decorators import inlined, inner, select
from problems.jit.rng import chance
from problems.routing.memetic import rules
from problems.routing.memetic.evaluation.general import FULL_TIMES
from problems.routing.memetic.evaluation.loads import NOTHING, trip_excess
from problems.routing.memetic.evaluation.windows import earliest_start, service_after
from problems.routing.memetic.insertion.offers import (
    RELOAD_AFTER,
    RELOAD_BEFORE,
    keep_offer,
    priced,
    time_costs,
)
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.tables import DELIVERY, PICKUP

_BY_POSITION = FULL_TIMES | rules.MIXED_LOADS


@inlined
def scan_for_stop(
    model: Model,
    search: SearchState,
    job: int,
    offer: Any,
    extra: float,
    bound: float,
    blink: float,
) -> float:
    depot = model.depots[at(offer.depot)]
    is_timed = has(model, rules.WINDOWS)
    is_narrow = depot.distance_cost and not (depot.driving_cost or blink)
    if not is_narrow or has(model, _BY_POSITION) or (is_timed and has(model, rules.BACKHAULS)):
        return _scan_all_rules(model, search, job, offer, extra, bound, blink)
    most = (bound - extra) / depot.distance_cost
    if is_timed:
        detour, offer.first = _least_timed_detour(model, search, job, offer, most)
    else:
        detour, offer.first = _least_detour(model, search, job, offer.slot, most)
    if offer.first == NONE:
        return bound
    return keep_offer(search, extra + depot.distance_cost * detour, bound)


@inlined
def _least_detour(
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
def _least_timed_detour(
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


@inner
def _scan_all_rules(
    model: Model,
    search: SearchState,
    job: int,
    offer: Any,
    extra: float,
    bound: float,
    blink: float,
) -> float:
    nodes, visit, stops = search.nodes, model.visits[at(job)], len(model.stops)
    depot, head = model.depots[at(offer.depot)], stops + offer.slot
    into = model.layers_into[at(depot.cost_layer), at(job)]
    out = model.layers[at(depot.cost_layer), at(job)]
    reach = model.layers_into[at(depot.time_layer), at(job)]
    leave = model.layers[at(depot.time_layer), at(job)]
    is_timed = has(model, rules.WINDOWS) and not search.control[0].may_be_late
    may_reload = search.routes[at(offer.slot)].reloads < depot.max_reloads
    soonest = visit.earliest + visit.service if is_timed else -math.inf
    latest = visit.latest if is_timed else math.inf
    node, clock, steps = head, 0.0, 0
    while nodes[at(node)].departure <= latest:
        before = nodes[at(node)]
        after, steps = nodes[at(before.next)], steps + 1
        if not (is_timed and visit.release):
            clock = before.departure
        elif node >= stops:  # The stop's release may hold up its whole trip.
            clock = max(before.departure, visit.release + search.spans[at(node)].service)
            clock = clock if clock + before.travel_time <= after.deadline else math.inf
        else:
            clock += nodes[at(before.previous)].travel_time + search.spans[at(node)].service
            clock = max(clock, before.departure)
        if after.deadline >= soonest:
            there = depot.pace * reach[at(before.place)]
            onward = depot.pace * leave[at(after.place)]
            length = into[at(before.place)] + out[at(after.place)] - before.leg
            cost = extra + priced(depot, length, there + onward - before.travel_time)
            if cost < bound and not (blink and chance(search.rng, blink)):
                offer.first, offer.reloads = node, 0
                more = _time_cost(model, search, job, offer, clock, there, onward, is_timed)
                if cost + more < bound:
                    more += _load_cost(model, search, job, offer)
                if cost + more < bound:
                    bound = keep_offer(search, cost + more, bound)
                if more and may_reload:
                    bound = _offer_reloads(model, search, job, offer, clock, extra, bound)
        node = before.next
        if node == head:
            break
    search.control[0].effort += 7 * steps + 30
    return bound


@inlined
def _time_cost(
    model: Model,
    search: SearchState,
    job: int,
    offer: Any,
    clock: float,
    there: float,
    onward: float,
    is_timed: bool,
) -> float:
    """`clock` is the departure before the stop. `there` and `onward` are its travel times."""
    if not is_timed:
        return 0.0
    visit, before = model.visits[at(job)], search.nodes[at(offer.first)]
    after, service = search.nodes[at(before.next)], visit.service
    if has(model, rules.SETUPS):
        previous, following = model.visits[at(before.place)], model.visits[at(after.place)]
        service = service_after(visit, previous)
        service += service_after(following, visit) - service_after(following, previous)
    start = earliest_start(model, visit, clock + there)
    arrival = start + service + onward
    if start > visit.latest or arrival > after.deadline:
        return math.inf
    if not has(model, rules.DURATIONS | rules.TRAVEL_LIMITS | rules.BREAKS):
        return 0.0
    prefix, suffix = search.spans[at(offer.first)], search.spans[at(before.next)]
    busy = prefix.busy_before + there
    departure = min(visit.latest - busy, after.deadline - busy - service - onward)
    end = max(arrival + suffix.busy_after, suffix.earliest_end)
    duration = end - min(departure, prefix.latest_departure)
    return time_costs(model, search, job, offer, service, duration)


@inlined
def _load_cost(model: Model, search: SearchState, job: int, offer: Any) -> float:
    visit, node, control = model.visits[at(job)], offer.first, search.control[0]
    if has(model, rules.BACKHAULS):
        other = search.nodes[at(node)].next if visit.is_backhaul else node
        if other < len(model.stops) and model.visits[at(other)].is_backhaul != visit.is_backhaul:
            return math.inf
    if not has(model, rules.MIXED_LOADS):
        return 0.0
    depot, control.effort = model.depots[at(offer.depot)], control.effort + 20
    excess = trip_excess(model, search, depot, node, node, visit.row)
    if excess and search.routes[at(offer.slot)].excess:
        excess -= trip_excess(model, search, depot, node, node, len(model.tables.amounts) + NOTHING)
    return float(control.load_price * excess) if excess > 0 else 0.0


@inner
def _offer_reloads(
    model: Model,
    search: SearchState,
    job: int,
    offer: Any,
    clock: float,
    extra: float,
    bound: float,
) -> float:
    """Offer the position with a new reload after the stop, before it, or both."""
    stops, depot, before = (
        len(model.stops),
        model.depots[at(offer.depot)],
        search.nodes[offer.first],
    )
    after, costs = search.nodes[at(before.next)], model.layers[at(depot.cost_layer)]
    times, visit = model.layers[at(depot.time_layer)], model.visits[at(job)]
    is_timed = has(model, rules.WINDOWS) and not search.control[0].may_be_late
    allowed = RELOAD_BEFORE * (offer.first < stops) + RELOAD_AFTER * (before.next < stops)
    for number in range(model.tables.reloads.shape[1]):
        for reloads in range(1, 4 if model.tables.reloads[at(depot.row), at(number)] else 0):
            if reloads & allowed != reloads:
                continue
            search.control[0].effort += 15
            here, reload, time = before.place, model.visits[at(stops + number)], clock
            length, driving, is_late = -before.leg, -before.travel_time, False
            for step in range(4):
                if (step == 0 and not reloads & RELOAD_BEFORE) or (
                    step == 2 and not reloads & RELOAD_AFTER
                ):
                    continue
                there = job if step == 1 else after.place if step == 3 else stops + number
                travel_time = depot.pace * times[at(here), at(there)]
                length, driving = length + costs[at(here), at(there)], driving + travel_time
                time = max(before.departure + travel_time, visit.release) if step == 0 else time
                if step < 3:
                    task = visit if step == 1 else reload
                    time = earliest_start(model, task, time + (travel_time if step else 0.0))
                    is_late, time = is_late or time > task.latest, time + task.service
                else:
                    is_late |= time + travel_time > after.deadline
                here = there
            cost = extra + priced(depot, length, driving)
            is_possible = cost < bound and not (is_timed and is_late)
            if is_possible and _fits_trip(model, search, job, offer, reloads):
                offer.reloads, offer.place = reloads, stops + number
                bound = keep_offer(search, cost, bound)
    return bound


@inlined
def _fits_trip(model: Model, search: SearchState, job: int, offer: Any, reloads: int) -> bool:
    """Whether the deliveries, and the pickups, of the stop's trip can fit after the split."""
    tables, nodes, row = model.tables, search.nodes, model.depots[at(offer.depot)].row
    for dimension in range(len(tables.dimensions)):
        amount = tables.amounts[at(model.visits[at(job)].row), at(dimension)]
        deliveries, pickups = amount[DELIVERY], amount[PICKUP]
        node = offer.first if reloads == RELOAD_AFTER else nodes[at(offer.first)].next
        while node < len(model.stops) and reloads != RELOAD_AFTER | RELOAD_BEFORE:
            amount = tables.amounts[at(model.visits[at(node)].row), at(dimension)]
            deliveries, pickups = deliveries + amount[DELIVERY], pickups + amount[PICKUP]
            node = nodes[at(node)].previous if reloads == RELOAD_AFTER else nodes[at(node)].next
        if max(deliveries, pickups) > tables.capacities[at(row), at(dimension)]:
            return False
    return True
