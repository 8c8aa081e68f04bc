"""The cheapest insertion of a pickup and its delivery into a route with soft time windows.

A trial that makes no later stop late takes constant time. Any other follows the route until waiting
has absorbed the delay, or until its cost exceeds the best so far.
"""

import math
from typing import Any

from problems.jit.decorators import inlined, inner
from problems.jit.rng import chance
from problems.routing.memetic.evaluation.excess import excess_of
from problems.routing.memetic.model import DELAY, Model, has
from problems.routing.memetic.rules import SOFT_WINDOWS
from problems.routing.memetic.search_state import NONE, SearchState, at

_STEP_EFFORT = 4
_MOST_STEPS = 100_000
"""The limit for one request and route.

In a long route that is late throughout, no delay is absorbed. All trials together would then take
time cubic in the route's length.
"""


@inlined
def max_saving(model: Model) -> float:
    """The most that a stop can save by its detour, where driving is cheaper than waiting."""
    return max(0.0, -model.scalars.length_weight) * 2 * model.scalars.longest_leg


@inner
def best_insertion_request_soft(
    model: Model, search: SearchState, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int, int]:
    """Return the insertion cost and the two stops' predecessors, or `bound` and NONE twice."""
    nodes, head, pickup = search.nodes, len(model.stops) + slot, model.stops[job]
    # Try positions near the pickup's own time first: a low bound ends the other trials early.
    middle = nodes[head].previous
    while middle != head and nodes[at(middle)].departure > pickup.latest:
        middle = nodes[at(middle)].previous
    first = second = NONE
    node, backwards, enough = middle, True, search.control[0].effort + _STEP_EFFORT * _MOST_STEPS
    search.control[0].effort += 6 * search.routes[slot].size + 30
    least_delivery = _least_detour(model, search, pickup.partner, head)
    capacity = model.depots[search.routes[slot].depot].vehicle_capacity
    while True:
        if nodes[at(node)].on_board + pickup.load <= capacity:
            bound, last = _best_delivery(
                model, search, job, slot, node, least_delivery, bound, blink
            )
            if last != NONE:
                first, second = node, last
            if search.control[0].effort > enough and bound < math.inf:
                return bound, first, second
        if backwards and node != head:
            node = nodes[at(node)].previous
            continue
        node, backwards = nodes[at(middle if backwards else node)].next, False
        if node == head:
            return bound, first, second


@inlined
def _best_delivery(
    model: Model,
    search: SearchState,
    job: int,
    slot: int,
    node: int,
    least_delivery: float,
    bound: float,
    blink: float,
) -> tuple[float, int]:
    """With the pickup after `node`, return the least cost and the delivery's predecessor."""
    scalars, control, nodes, stops = model.scalars, search.control[0], search.nodes, model.stops
    route, head, pickup = search.routes[at(slot)], len(stops) + slot, stops[at(job)]
    delivery, before = stops[at(pickup.partner)], nodes[at(node)]
    depot = model.depots[at(route.depot)]
    end = nodes[at(nodes[head].previous)]
    back = end.departure + end.travel_time
    into_delivery = model.costs_into[at(delivery.place)]
    from_delivery = model.costs[at(delivery.place)]
    time_to_delivery = model.travel_times_into[at(delivery.place)]
    time_from_delivery = model.travel_times[at(delivery.place)]
    lateness_weight = (
        control.delay_weight
        if scalars.primary == DELAY
        else control.excess_penalty / scalars.time_unit
    )

    here, origin, target = at(pickup.place), at(before.place), at(nodes[at(before.next)].place)
    leg, travel_time = model.costs[here, target], model.travel_times[here, target]
    detour = model.costs_into[here, origin] + leg - before.leg
    start = max(before.departure + model.travel_times_into[here, origin], pickup.earliest)
    time, late = start + pickup.service, max(start - pickup.latest, 0.0)
    floor = scalars.length_weight * detour - max_saving(model)
    # The last departure is delayed by all added time that the route's waiting cannot absorb.
    unabsorbed = pickup.service + delivery.service - search.waiting[at(node)]
    unabsorbed = -math.inf if len(model.times) else unabsorbed
    least = detour + least_delivery
    least_apart = scalars.length_weight * least + scalars.finish_weight * max(least + unabsorbed, 0)
    found, last, place, following, steps = NONE, job, pickup.place, before.next, 0
    while floor + lateness_weight * (late + max(time - delivery.latest, 0.0)) < bound:
        beyond = nodes[at(following)]
        longer = detour + into_delivery[at(place)] + from_delivery[at(beyond.place)] - leg
        start = max(time + time_to_delivery[at(place)], delivery.earliest)
        lateness = late + max(start - delivery.latest, 0)
        cost = scalars.length_weight * longer + lateness_weight * lateness
        if route.length + longer > route.shift:
            over = excess_of(route.length + longer, route.shift, scalars.time_unit)
            cost += control.excess_penalty * max(over - route.excess, 0.0)
        clock = start + delivery.service
        onward = time_from_delivery[at(beyond.place)]
        rest = following
        if cost + scalars.finish_weight * max(longer + unabsorbed, 0.0) >= bound and longer >= 0:
            cost = math.inf
        elif rest != head and has(model, SOFT_WINDOWS) and clock + onward <= beyond.deadline:
            push = _delayed(stops[at(rest)], beyond, clock + onward)[0] - beyond.departure
            if push >= 0:
                cost += scalars.finish_weight * max(push - search.waiting[at(rest)], 0.0)
                rest = NONE
        while rest != NONE and rest != head and cost < bound:
            clock, later = _delayed(stops[at(rest)], nodes[at(rest)], clock + onward)
            cost, steps = cost + lateness_weight * later, steps + 1
            if clock == nodes[at(rest)].departure:
                break
            onward, rest = nodes[at(rest)].travel_time, nodes[at(rest)].next
        if rest == head:
            cost += scalars.finish_weight * (clock - depot.opening - route.duration)
            cost += lateness_weight * max(clock + onward - max(depot.closing, back), 0.0)
        if cost < bound and not (blink and chance(search.rng, blink)):
            bound, found = cost, last
        steps += 2
        if following == head or beyond.on_board + pickup.load > depot.vehicle_capacity:
            break
        if (
            scalars.length_weight >= 0
            and least >= 0
            and least_apart + lateness_weight * late >= bound
        ):
            break
        if steps > _MOST_STEPS and bound < math.inf:
            break
        time, later = _delayed(stops[at(following)], beyond, time + travel_time)
        late += later
        last, place, following = following, beyond.place, beyond.next
        leg, travel_time = beyond.leg, beyond.travel_time
    control.effort += _STEP_EFFORT * steps
    return bound, found


@inlined
def _least_detour(model: Model, search: SearchState, stop: int, head: int) -> float:
    place, least, node = at(model.stops[stop].place), math.inf, search.nodes[head].next
    while node != head:
        visit = search.nodes[at(node)]
        onward = model.costs[place, at(search.nodes[at(visit.next)].place)]
        least = min(least, model.costs_into[place, at(visit.place)] + onward - visit.leg)
        node = visit.next
    return least


@inlined
def _delayed(stop: Any, visit: Any, arrival: float) -> tuple[float, float]:
    """The new departure from a stop, and by how much its lateness grows."""
    departure, due = max(arrival, stop.earliest) + stop.service, stop.latest + stop.service
    return departure, max(departure - due, 0.0) - max(visit.departure - due, 0.0)
