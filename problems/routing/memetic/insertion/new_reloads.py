"""Offering a stop together with a new reload, which splits a trip in two."""

from typing import Any

from problems.jit.decorators import inlined, inner
from problems.routing.memetic import rules
from problems.routing.memetic.evaluation.windows import earliest_start
from problems.routing.memetic.insertion.offers import (
    RELOAD_AFTER,
    RELOAD_BEFORE,
    keep_offer,
    priced,
)
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.search_state import SearchState, at
from problems.routing.memetic.tables import DELIVERY, PICKUP


@inner
def offer_reloads(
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
