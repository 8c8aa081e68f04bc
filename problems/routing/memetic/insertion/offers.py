"""The cheapest insertions of one job that the scans have found, with VEHICLE_TYPES.

A scan works from bounds, so an offer's cost may be too low, and the offer may be infeasible.
"""

from typing import Any

from problems.jit.decorators import inlined, inner
from problems.routing.memetic import rules
from problems.routing.memetic.evaluation.excess import added_excess
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.search_state import NONE, SearchState, at

RELOAD_AFTER, RELOAD_BEFORE = 1, 2
"""The bits of an offer's `reloads`."""


@inlined
def draft(search: SearchState, slot: int, depot: int) -> Any:
    """Start the next offers, which the last row holds until one is kept."""
    offer = search.offers[len(search.offers) - 1]
    offer.slot, offer.depot, offer.second, offer.reloads = slot, depot, NONE, 0
    return offer


@inner
def keep_offer(search: SearchState, cost: float, bound: float) -> float:
    """Keep the draft if it is among the cheapest. Return the cost that later offers must beat."""
    control, offers = search.control[0], search.offers
    if not control.offer_floor < cost < bound:
        return bound
    control.offers = min(control.offers + 1, control.wanted_offers)
    position = control.offers - 1
    while position and offers[at(position - 1)].cost > cost:
        offers[at(position)] = offers[at(position - 1)]
        position -= 1
    offers[at(position)] = offers[len(offers) - 1]
    offers[at(position)].cost = cost
    control.effort += 15
    is_full = control.offers == control.wanted_offers
    return float(offers[at(control.offers - 1)].cost) if is_full else bound


@inlined
def priced(depot: Any, length: float, driving: float) -> float:
    return float(depot.distance_cost * length + depot.driving_cost * driving)


@inner
def time_costs(
    model: Model, search: SearchState, job: int, offer: Any, service: float, duration: float
) -> float:
    """What the limits and the costs of time add to an offer without reloads.

    `duration` is a lower bound on the route's new one.
    """
    scalars, control, route = model.scalars, search.control[0], search.routes[at(offer.slot)]
    depot, excess, cost = model.depots[at(offer.depot)], 0.0, 0.0
    driving = depot.pace * _detour(model, search, depot.time_layer, job, offer)
    busy = route.work + route.rest + driving + service
    if route.rest and busy > depot.closing - depot.opening:
        return float("inf")
    if has(model, rules.DURATIONS):
        longer = max(max(duration, busy) - route.duration, 0.0)
        excess = added_excess(route.duration, longer, depot.max_duration, scalars.time_unit)
        cost = depot.time_cost * longer
        cost += overtime_cost(model, search, route.duration, route.duration + longer)
    if has(model, rules.TRAVEL_LIMITS):
        farther = _detour(model, search, depot.distance_layer, job, offer)
        excess += added_excess(route.distance, farther, depot.max_distance, scalars.distance_unit)
        excess += added_excess(route.driving, driving, depot.max_driving, scalars.time_unit)
        excess += added_excess(route.work, driving + service, depot.max_work, scalars.time_unit)
    control.effort += 25
    return float(cost + (control.time_price * excess if excess > 0 else 0.0))


@inlined
def overtime_cost(model: Model, search: SearchState, duration: float, longer: float) -> float:
    """With BALANCE, this steers jobs away from routes that outlast the move's target."""
    return float(
        model.scalars.balance * max(longer - max(duration, search.control[0].target_duration), 0.0)
    )


@inlined
def _detour(model: Model, search: SearchState, layer: int, job: int, offer: Any) -> float:
    legs, nodes = model.layers[at(layer)], search.nodes
    here, there = at(nodes[at(offer.first)].place), at(nodes[at(nodes[at(offer.first)].next)].place)
    detour = legs[here, at(job)] + legs[at(job), there] - legs[here, there]
    if offer.second == NONE:
        return float(detour)
    if offer.second != job:
        there = at(nodes[at(nodes[at(offer.second)].next)].place)
    here, partner = at(nodes[at(offer.second)].place), at(model.stops[at(job)].partner)
    return float(detour + legs[here, partner] + legs[partner, there] - legs[here, there])
