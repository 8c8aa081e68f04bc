"""Choosing the routes that a job is offered to, by what does not depend on its position."""

from problems.jit.decorators import inlined
from problems.routing.memetic import rules
from problems.routing.memetic.evaluation.excess import added_excess
from problems.routing.memetic.evaluation.loads import NOTHING, trip_excess
from problems.routing.memetic.evaluation.windows import earliest_start
from problems.routing.memetic.insertion.general_request import scan_for_request
from problems.routing.memetic.insertion.general_stop import scan_for_stop
from problems.routing.memetic.insertion.offers import (
    draft,
    keep_offer,
    priced,
)
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.route_edits import (
    can_start,
    depot_place,
    free_slot,
)
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.sisr.vehicle_types import cheapest_type


@inlined
def gather_offers(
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
