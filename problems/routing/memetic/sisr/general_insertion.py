"""Inserting a job with VEHICLE_TYPES, in three steps.

1. A route is filtered by what does not depend on the position: skills, loads and depot.
2. A scan offers its cheapest positions.
3. The best offer is carried out, and the route is evaluated exactly. If that shows the offer to be
   infeasible or dearer, it is taken back, and the next ones are tried.
"""

import math
from typing import Any

from problems.jit.decorators import inlined, inner
from problems.routing.memetic import rules
from problems.routing.memetic.evaluation.excess import added_excess
from problems.routing.memetic.evaluation.loads import NOTHING, trip_excess
from problems.routing.memetic.evaluation.windows import earliest_start
from problems.routing.memetic.insertion.general_request import scan_for_request
from problems.routing.memetic.insertion.general_stop import scan_for_stop
from problems.routing.memetic.insertion.offers import (
    RELOAD_AFTER,
    RELOAD_BEFORE,
    draft,
    keep_offer,
    overtime_cost,
    priced,
)
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.reloads import add_reload
from problems.routing.memetic.route_edits import (
    can_start,
    close_edit,
    depot_place,
    free_slot,
    link,
    open_edit,
    set_depot,
    take_back,
)
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.sisr.candidates import add_candidate
from problems.routing.memetic.sisr.vehicle_types import cheapest_type, relink_head

_OFTEN_INEXACT = rules.BREAKS | rules.COMPARTMENTS
_MORE_OFFERS = 4
"""After each round that fails, the scans keep so many times as many offers."""


@inner
def insert_general(
    model: Model, search: SearchState, job: int, bound: float, blink: float, alone: int, rounds: int
) -> bool:
    """Insert the job if that costs less than `bound`. `alone` is NONE, or its new route's depot."""
    control, offers = search.control[0], search.offers
    best, has_best = offers[len(offers) - 2], False
    control.offer_floor, control.wanted_offers = -math.inf, 1 + has(model, _OFTEN_INEXACT)
    for _ in range(rounds):
        control.offers = 0
        _gather_offers(model, search, job, bound, blink, alone)
        for number in range(control.offers):
            offer = offers[at(number)]
            if offer.cost >= bound:
                break
            changes, totals = control.changes, len(search.totals) - 1
            search.totals[totals] = search.totals[0]
            depot = search.routes[at(offer.slot)].depot
            cost = _carry_out(model, search, job, offer)
            rival = offer.cost if control.offers == control.wanted_offers else math.inf
            rival = offers[at(number + 1)].cost if number + 1 < control.offers else rival
            if cost < bound and cost <= rival + control.tolerance:
                add_candidate(search, offer.slot)
                return True
            take_back(model, search, offer.slot, depot, changes)
            search.totals[0] = search.totals[totals]
            if cost < bound:
                offers[len(offers) - 2], has_best, bound = offer, True, cost
        if control.offers < control.wanted_offers or offers[at(control.offers - 1)].cost >= bound:
            break
        control.offer_floor = offers[at(control.offers - 1)].cost
        control.wanted_offers = min(_MORE_OFFERS * control.wanted_offers, len(offers) - 2)
        if control.wanted_offers <= 2 * _MORE_OFFERS:
            control.offer_floor = -math.inf  # Ties with the first offers must not be lost.
    if has_best:
        _carry_out(model, search, job, best)
        add_candidate(search, best.slot)
    return has_best


@inlined
def _gather_offers(
    model: Model, search: SearchState, job: int, bound: float, blink: float, alone: int
) -> None:
    control, visit = search.control[0], model.visits[at(job)]
    partner = model.stops[at(job)].partner
    control.effort += 8 * control.candidates + 70
    for slot in search.candidates[: control.candidates if alone == NONE else 0]:
        route = search.routes[at(slot)]
        depot = route.depot
        if not (route.size and _may_serve(model, job, depot, route.size)):
            continue
        if visit.is_backhaul and has(model, rules.LINEHAUL_NEEDED) and not route.linehauls:
            continue
        extra = _load_cost(model, search, job, slot, depot)
        if extra and control.may_upgrade and not has(model, rules.RELOADS):
            cost, other = cheapest_type(model, search, slot, job)
            if other != NONE and cost - route.cost < extra:
                extra, depot = cost - route.cost, other
        elif has(model, rules.MIXED_LOADS) and extra < bound:
            extra = 0.0  # The scan has the exact figure for each position.
        if extra < bound:
            extra += _other_costs(model, search, job, depot)
        if extra < bound:
            offer = draft(search, slot, depot)
            if partner == job:
                bound = scan_for_stop(model, search, job, offer, extra, bound, blink)
            else:
                bound = scan_for_request(model, search, job, offer, extra, bound, blink)
    if search.totals[0].routes >= control.max_routes:
        return
    if visit.is_backhaul and has(model, rules.LINEHAUL_NEEDED):
        return
    for depot in range(
        0 if alone == NONE else alone, len(model.depots) if alone == NONE else alone + 1
    ):
        control.effort += 4
        if model.depots[at(depot)].fixed_cost < bound and can_start(model, search, depot):
            bound = _offer_new_route(model, search, job, depot, bound)


@inlined
def _may_serve(model: Model, job: int, number: int, size: int) -> bool:
    depot, partner = model.depots[at(number)], model.stops[at(job)].partner
    if size + 1 + (partner != job) > depot.max_stops:
        return False
    if not has(model, rules.SKILLS):
        return True
    serves, visits = model.tables.serves, model.visits
    return bool(
        serves[at(visits[at(job)].group), at(depot.row)]
        and serves[at(visits[at(partner)].group), at(depot.row)]
    )


@inlined
def _load_cost(model: Model, search: SearchState, job: int, slot: int, number: int) -> float:
    """A lower bound on the price of the added excess. It is exact without MIXED_LOADS."""
    route, depot, head = search.routes[at(slot)], model.depots[at(number)], len(model.stops) + slot
    if not has(model, rules.SEVERAL_LOADS):
        load = model.stops[at(job)].load
        excess = added_excess(route.load, load, depot.vehicle_capacity, model.scalars.load_unit)
    elif depot.max_reloads or model.stops[at(job)].partner != job:
        return 0.0
    else:
        last = search.nodes[at(head)].previous if has(model, rules.MIXED_LOADS) else head
        excess = trip_excess(model, search, depot, head, last, model.visits[at(job)].row)
        excess -= route.excess
    return float(search.control[0].load_price * excess) if excess > 0 else 0.0


@inlined
def _other_costs(model: Model, search: SearchState, job: int, number: int) -> float:
    """Those of service, and of the depot's capacity."""
    depot, stop = model.depots[at(number)], model.stops[at(job)]
    partner = model.stops[at(stop.partner)]
    cost = depot.service_cost * (stop.service + (partner.service if stop.partner != job else 0.0))
    held = search.sites[at(depot.facility)].load
    excess = added_excess(held, stop.load, depot.capacity, model.scalars.load_unit)
    return float(cost + (search.control[0].depot_price * excess if excess else 0.0))


@inlined
def _offer_new_route(
    model: Model, search: SearchState, job: int, number: int, bound: float
) -> float:
    depot, home, partner = (
        model.depots[at(number)],
        depot_place(model, number),
        model.stops[job].partner,
    )
    costs, times = model.layers[at(depot.cost_layer)], model.layers[at(depot.time_layer)]
    length = (
        model.layers_into[at(depot.cost_layer), at(job), at(home)] + costs[at(partner), at(home)]
    )
    cost = depot.fixed_cost + (0.0 if search.sites[at(depot.facility)].routes else depot.cost)
    cost += depot.distance_cost * (
        length + (costs[at(job), at(partner)] if partner != job else 0.0)
    )
    if cost >= bound or not _may_serve(model, job, number, 0):
        return bound
    control, empty = search.control[0], len(search.loads) + NOTHING
    control.effort += 30
    if has(model, rules.WINDOWS):
        time, here, driving, service = max(depot.opening, model.visits[job].release), home, 0.0, 0.0
        for step in range(1 + (partner != job)):
            stop = partner if step else job
            visit, travel_time = model.visits[at(stop)], depot.pace * times[at(here), at(stop)]
            time = earliest_start(model, visit, time + travel_time)
            if time > visit.latest and not control.may_be_late:
                return bound
            time, here = time + visit.service, stop
            driving, service = driving + travel_time, service + visit.service
        travel_time = depot.pace * times[at(here), at(home)]
        if time + travel_time > depot.closing and not control.may_be_late:
            return bound
        cost += priced(depot, 0.0, driving + travel_time)
        cost += depot.time_cost * (driving + travel_time + service)
    if has(model, rules.SEVERAL_LOADS):
        excess = trip_excess(model, search, depot, empty, empty, model.visits[at(job)].row)
    else:
        excess = added_excess(
            0.0, model.stops[job].load, depot.vehicle_capacity, model.scalars.load_unit
        )
    if excess:
        return bound
    offer = draft(search, free_slot(search), number)
    offer.first, offer.second = len(model.stops) + offer.slot, NONE if partner == job else job
    return keep_offer(search, cost + _other_costs(model, search, job, number), bound)


@inner
def _carry_out(model: Model, search: SearchState, job: int, offer: Any) -> float:
    """Return by how much the cost rises, at this move's prices. It is infinite if a rule breaks."""
    control, totals, route = search.control[0], search.totals[0], search.routes[at(offer.slot)]
    cost, excess, time_excess = totals.cost, route.excess, route.time_excess
    depot_excess, was_invalid, duration = totals.depot_excess, route.is_invalid, route.duration
    open_edit(model, search, offer.slot)
    if not route.size:
        set_depot(model, search, offer.slot, offer.depot)
    elif offer.depot != route.depot:
        relink_head(model, search, offer.slot, offer.depot, NONE)
    previous = offer.first
    if offer.reloads & RELOAD_BEFORE:
        previous = add_reload(model, search, offer.place, previous, offer.slot)
    link(model, search, job, previous, offer.slot)
    if offer.reloads & RELOAD_AFTER:
        add_reload(model, search, offer.place, job, offer.slot)
    if offer.second != NONE:
        link(model, search, model.stops[at(job)].partner, offer.second, offer.slot)
    close_edit(model, search, offer.slot)

    if route.is_invalid and not (was_invalid or control.may_be_late):
        return math.inf
    cost = totals.cost - cost + overtime_cost(model, search, duration, route.duration)
    cost += control.load_price * max(route.excess - excess, 0.0)
    cost += control.time_price * max(route.time_excess - time_excess, 0.0)
    return float(cost + control.depot_price * max(totals.depot_excess - depot_excess, 0.0))
