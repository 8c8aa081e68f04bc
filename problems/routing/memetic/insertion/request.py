"""The cheapest places in a route for a pickup and its delivery, with no stop late.

Each pair of places is tested in constant time, from the nodes' departures, deadlines and loads.
"""

import math

from problems.jit.decorators import inlined
from problems.jit.rng import chance
from problems.routing.memetic.model import Model
from problems.routing.memetic.search_state import NONE, Work, at


@inlined
def offer_on_time(
    model: Model, work: Work, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int, int]:
    """A price below `bound` and the nodes that the two stops follow, or `bound` and NONE."""
    nodes, stops, head = work.nodes, model.stops, len(model.stops) + slot
    pickup = stops[at(job)]
    delivery = stops[at(pickup.mate)]
    into_pickup, from_pickup = model.costs_into[at(pickup.place)], model.costs[at(pickup.place)]
    into_drop, from_drop = model.costs_into[at(delivery.place)], model.costs[at(delivery.place)]
    reach_pickup, leave_pickup = model.rides_into[at(pickup.place)], model.rides[at(pickup.place)]
    reach_drop, leave_drop = model.rides_into[at(delivery.place)], model.rides[at(delivery.place)]
    spare = model.terms.capacity - pickup.load
    soonest_pickup = pickup.earliest + pickup.service
    soonest_drop = delivery.earliest + delivery.service
    first = second = NONE
    node, steps, least_drop = head, 0, -math.inf
    while nodes[at(node)].departure <= pickup.latest:
        before = nodes[at(node)]
        after = nodes[at(before.next)]
        steps += 1
        if after.deadline >= soonest_pickup:
            start = max(before.departure + reach_pickup[at(before.place)], pickup.earliest)
            leg, ride = from_pickup[at(after.place)], leave_pickup[at(after.place)]
            detour, time = into_pickup[at(before.place)] + leg - before.leg, start + pickup.service
            fits = start <= pickup.latest and before.on_board <= spare
            if detour < bound and fits and time + ride <= after.deadline:
                # The delivery comes between `last`, which is left at `time`, and `following`.
                last, place, following = job, pickup.place, before.next
                while time <= delivery.latest:
                    steps += 2
                    beyond = nodes[at(following)]
                    if beyond.deadline >= soonest_drop:
                        there, onward = into_drop[at(place)], from_drop[at(beyond.place)]
                        price = detour + there + onward - leg
                        if price < bound:
                            start = max(time + reach_drop[at(place)], delivery.earliest)
                            arrival = start + delivery.service + leave_drop[at(beyond.place)]
                            on_time = start <= delivery.latest and arrival <= beyond.deadline
                            if on_time and not (blink and chance(work.rng, blink)):
                                bound, first, second = price, node, last
                    if following == head or beyond.on_board > spare:
                        break
                    if least_drop == -math.inf:
                        least_drop = _least_detour(model, work, pickup.mate, following, head)
                    if detour + least_drop >= bound:
                        break
                    stop = stops[at(following)]
                    time = max(time + ride, stop.earliest) + stop.service
                    last, place, following = following, beyond.place, beyond.next
                    leg, ride = beyond.leg, beyond.ride
        node = before.next
        if node == head:
            break
    work.state[0].effort += 4 * steps + 15
    return bound, first, second


@inlined
def _least_detour(model: Model, work: Work, delivery: int, node: int, head: int) -> float:
    """Of the delivery, anywhere after `node` that would be on time without its pickup."""
    stop, least, steps = model.stops[at(delivery)], math.inf, 0
    into, out = model.costs_into[at(stop.place)], model.costs[at(stop.place)]
    reach, leave = model.rides_into[at(stop.place)], model.rides[at(stop.place)]
    while node != head and work.nodes[at(node)].departure <= stop.latest:
        before = work.nodes[at(node)]
        after = work.nodes[at(before.next)]
        there, onward = into[at(before.place)], out[at(after.place)]
        start = max(before.departure + reach[at(before.place)], stop.earliest)
        arrival = start + stop.service + leave[at(after.place)]
        least = min(least, there + onward - before.leg if arrival <= after.deadline else math.inf)
        node, steps = before.next, steps + 1
    work.state[0].effort += 4 * steps
    return least
