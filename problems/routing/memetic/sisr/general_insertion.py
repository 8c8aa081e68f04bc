"""Inserting a job with VEHICLE_TYPES, in three steps.

1. A route is filtered by what does not depend on the position: skills, loads and depot.
2. A scan offers its cheapest positions.
3. The best offer is carried out, and the route is evaluated exactly. If that shows the offer to be
   infeasible or dearer, it is taken back, and the next ones are tried.
"""

import math
from typing import Any

from problems.jit.decorators import inner
from problems.routing.memetic import rules
from problems.routing.memetic.insertion.offers import (
    RELOAD_AFTER,
    RELOAD_BEFORE,
    overtime_cost,
)
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.reloads import add_reload
from problems.routing.memetic.route_edits import (
    begin_edit,
    end_edit,
    link,
    set_depot,
    take_back,
)
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.sisr.candidates import add_candidate
from problems.routing.memetic.sisr.route_filters import gather_offers
from problems.routing.memetic.sisr.vehicle_types import relink_head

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
        gather_offers(model, search, job, bound, blink, alone)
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


@inner
def _carry_out(model: Model, search: SearchState, job: int, offer: Any) -> float:
    """Return by how much the cost rises, at this move's prices. It is infinite if a rule breaks."""
    control, totals, route = search.control[0], search.totals[0], search.routes[at(offer.slot)]
    cost, excess, time_excess = totals.cost, route.excess, route.time_excess
    depot_excess, was_invalid, duration = totals.depot_excess, route.is_invalid, route.duration
    begin_edit(model, search, offer.slot)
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
    end_edit(model, search, offer.slot)

    if route.is_invalid and not (was_invalid or control.may_be_late):
        return math.inf
    cost = totals.cost - cost + overtime_cost(model, search, duration, route.duration)
    cost += control.load_price * max(route.excess - excess, 0.0)
    cost += control.time_price * max(route.time_excess - time_excess, 0.0)
    return float(cost + control.depot_price * max(totals.depot_excess - depot_excess, 0.0))
