"""Scanning a route for a single stop with VEHICLE_TYPES, by the narrowest loop that will do.

A scan adds to the offers, and returns the new bound. `extra` is the cost at any position of the
route. With VEHICLE_TYPES, a stop's number is also its place.
"""

import math
from typing import Any

from problems.jit.decorators import inlined, inner
from problems.jit.rng import chance
from problems.routing.memetic import rules
from problems.routing.memetic.evaluation.general import FULL_TIMES
from problems.routing.memetic.evaluation.loads import NOTHING, trip_excess
from problems.routing.memetic.evaluation.windows import earliest_start, service_after
from problems.routing.memetic.insertion.narrow import (
    is_out_of_order,
    least_detour,
    least_near_detour,
    least_timed_detour,
)
from problems.routing.memetic.insertion.new_reloads import offer_reloads
from problems.routing.memetic.insertion.offers import (
    keep_offer,
    priced,
    time_costs,
)
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.search_state import NONE, SearchState, at

_LONG_ROUTE = 20
"""In a long route, most moves try a stop only at the ends and beside its nearest stops."""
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
    if search.control[0].is_granular and search.routes[at(offer.slot)].size > _LONG_ROUTE:
        detour, offer.first = least_near_detour(model, search, job, offer, most)
    elif is_timed:
        detour, offer.first = least_timed_detour(model, search, job, offer, most)
    else:
        detour, offer.first = least_detour(model, search, job, offer.slot, most)
    if offer.first == NONE:
        return bound
    return keep_offer(search, extra + depot.distance_cost * detour, bound)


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
                if may_reload and (more or search.control[0].may_be_late):
                    bound = offer_reloads(model, search, job, offer, clock, extra, bound)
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
    if is_out_of_order(model, search, job, node):
        return math.inf
    if not has(model, rules.MIXED_LOADS):
        return 0.0
    depot, control.effort = model.depots[at(offer.depot)], control.effort + 20
    excess = trip_excess(model, search, depot, node, node, visit.row)
    if excess and search.routes[at(offer.slot)].excess:
        excess -= trip_excess(model, search, depot, node, node, len(model.tables.amounts) + NOTHING)
    return float(control.load_price * excess) if excess > 0 else 0.0
