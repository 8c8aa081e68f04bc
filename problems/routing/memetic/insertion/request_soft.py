"""The cheapest places in a route for a pickup and its delivery, where lateness has a price.

Lateness cannot be summed in constant time. A trial follows the route until the push in time has
died away, or until its price passes the best so far.
"""

import math
from typing import Any

from problems.jit.decorators import inlined, inner
from problems.jit.rng import chance
from problems.routing.memetic.evaluation import excess_of
from problems.routing.memetic.model import DELAY, Model
from problems.routing.memetic.search_state import NONE, Work, at

_STEP_EFFORT = 4
_MOST_STEPS = 100_000
"""For one request and route. In a long route that runs late throughout, no push dies away, and all
trials together would take the cube of its length."""


@inlined
def rebate(model: Model) -> float:
    """The most that a stop can save by its detour, where driving is cheaper than waiting."""
    return max(0.0, -model.terms.length_weight) * 2 * model.terms.longest_leg


@inner
def offer_late(
    model: Model, work: Work, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int, int]:
    """A price below `bound` and the nodes that the two stops follow, or `bound` and NONE."""
    nodes, head, pickup = work.nodes, len(model.stops) + slot, model.stops[job]
    # Places near the pickup's own time come first, since a low bound cuts the other trials short.
    middle = nodes[head].previous
    while middle != head and nodes[at(middle)].departure > pickup.latest:
        middle = nodes[at(middle)].previous
    first = second = NONE
    node, backwards, enough = middle, True, work.state[0].effort + _STEP_EFFORT * _MOST_STEPS
    work.state[0].effort += 6 * work.routes[slot].size + 30
    while True:
        if nodes[at(node)].on_board + pickup.load <= model.terms.capacity:
            bound, last = _offer_after(model, work, job, slot, node, bound, blink)
            if last != NONE:
                first, second = node, last
            if work.state[0].effort > enough and bound < math.inf:
                return bound, first, second
        if backwards and node != head:
            node = nodes[at(node)].previous
            continue
        node, backwards = nodes[at(middle if backwards else node)].next, False
        if node == head:
            return bound, first, second


@inlined
def _offer_after(
    model: Model, work: Work, job: int, slot: int, node: int, bound: float, blink: float
) -> tuple[float, int]:
    """With the pickup after `node`."""
    terms, state, nodes, stops = model.terms, work.state[0], work.nodes, model.stops
    route, head, pickup = work.routes[at(slot)], len(stops) + slot, stops[at(job)]
    delivery, before = stops[at(pickup.mate)], nodes[at(node)]
    into_drop, from_drop = model.costs_into[at(delivery.place)], model.costs[at(delivery.place)]
    reach_drop, leave_drop = model.rides_into[at(delivery.place)], model.rides[at(delivery.place)]
    late_price = state.delay_price if terms.lead == DELAY else state.excess_price / terms.time_unit

    here, origin, target = at(pickup.place), at(before.place), at(nodes[at(before.next)].place)
    leg, ride = model.costs[here, target], model.rides[here, target]
    detour = model.costs_into[here, origin] + leg - before.leg
    start = max(before.departure + model.rides_into[here, origin], pickup.earliest)
    time, late = start + pickup.service, max(start - pickup.latest, 0.0)
    floor = terms.length_weight * detour - rebate(model)
    found, last, place, following, steps = NONE, job, pickup.place, before.next, 0
    while floor + late_price * (late + max(time - delivery.latest, 0.0)) < bound:
        beyond = nodes[at(following)]
        longer = detour + into_drop[at(place)] + from_drop[at(beyond.place)] - leg
        start = max(time + reach_drop[at(place)], delivery.earliest)
        price = terms.length_weight * longer + late_price * (late + max(start - delivery.latest, 0))
        if route.length + longer > route.shift:
            over = excess_of(route.length + longer, route.shift, terms.time_unit)
            price += state.excess_price * max(over - route.excess, 0.0)
        clock, onward, rest = start + delivery.service, leave_drop[at(beyond.place)], following
        while rest != head and price < bound:
            clock, later = _pushed(stops[at(rest)], nodes[at(rest)], clock + onward)
            price, steps = price + late_price * later, steps + 1
            if clock == nodes[at(rest)].departure:
                break
            onward, rest = nodes[at(rest)].ride, nodes[at(rest)].next
        if rest == head:
            price += terms.finish_weight * (clock - terms.opening - route.duration)
        if price < bound and not (blink and chance(work.rng, blink)):
            bound, found = price, last
        steps += 2
        if following == head or beyond.on_board + pickup.load > terms.capacity:
            break
        if steps > _MOST_STEPS and bound < math.inf:
            break
        time, later = _pushed(stops[at(following)], beyond, time + ride)
        late += later
        last, place, following = following, beyond.place, beyond.next
        leg, ride = beyond.leg, beyond.ride
    state.effort += _STEP_EFFORT * steps
    return bound, found


@inlined
def _pushed(stop: Any, visit: Any, arrival: float) -> tuple[float, float]:
    """The new departure from a stop, and by how much its lateness grows."""
    departure, due = max(arrival, stop.earliest) + stop.service, stop.latest + stop.service
    return departure, max(departure - due, 0.0) - max(visit.departure - due, 0.0)
