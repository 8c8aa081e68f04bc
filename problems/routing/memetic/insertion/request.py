"""The cheapest insertion of a pickup and its delivery into a route with hard time windows.

Each pair of positions is tested in constant time, from the nodes' departures, deadlines and loads.
"""

import math

from problems.jit.decorators import inlined
from problems.jit.rng import chance
from problems.routing.memetic.model import Model
from problems.routing.memetic.search_state import NONE, SearchState, at


@inlined
def best_insertion_request(
    model: Model, search: SearchState, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int, int]:
    """Return the insertion cost and the two stops' predecessors, or `bound` and NONE twice."""
    nodes, stops, head = search.nodes, model.stops, len(model.stops) + slot
    pickup = stops[at(job)]
    delivery = stops[at(pickup.partner)]
    into_pickup, from_pickup = model.costs_into[at(pickup.place)], model.costs[at(pickup.place)]
    into_delivery = model.costs_into[at(delivery.place)]
    from_delivery = model.costs[at(delivery.place)]
    time_to_pickup = model.travel_times_into[at(pickup.place)]
    time_from_pickup = model.travel_times[at(pickup.place)]
    time_to_delivery = model.travel_times_into[at(delivery.place)]
    time_from_delivery = model.travel_times[at(delivery.place)]
    spare = model.depots[at(search.routes[at(slot)].depot)].vehicle_capacity - pickup.load
    soonest_pickup = pickup.earliest + pickup.service
    soonest_delivery = delivery.earliest + delivery.service
    first = second = NONE
    node, steps, least_delivery = head, 0, -math.inf
    while nodes[at(node)].departure <= pickup.latest:
        before = nodes[at(node)]
        after = nodes[at(before.next)]
        steps += 1
        if after.deadline >= soonest_pickup:
            start = max(before.departure + time_to_pickup[at(before.place)], pickup.earliest)
            leg, travel_time = from_pickup[at(after.place)], time_from_pickup[at(after.place)]
            detour, time = into_pickup[at(before.place)] + leg - before.leg, start + pickup.service
            fits = start <= pickup.latest and before.on_board <= spare
            if detour < bound and fits and time + travel_time <= after.deadline:
                # The delivery comes between `last`, which is left at `time`, and `following`.
                last, place, following = job, pickup.place, before.next
                while time <= delivery.latest:
                    steps += 2
                    beyond = nodes[at(following)]
                    if beyond.deadline >= soonest_delivery:
                        there, onward = into_delivery[at(place)], from_delivery[at(beyond.place)]
                        cost = detour + there + onward - leg
                        if cost < bound:
                            start = max(time + time_to_delivery[at(place)], delivery.earliest)
                            arrival = (
                                start + delivery.service + time_from_delivery[at(beyond.place)]
                            )
                            on_time = start <= delivery.latest and arrival <= beyond.deadline
                            if on_time and not (blink and chance(search.rng, blink)):
                                bound, first, second = cost, node, last
                    if following == head or beyond.on_board > spare:
                        break
                    if least_delivery == -math.inf:
                        least_delivery = _least_detour(
                            model, search, pickup.partner, following, head
                        )
                    if detour + least_delivery >= bound:
                        break
                    stop = stops[at(following)]
                    time = max(time + travel_time, stop.earliest) + stop.service
                    last, place, following = following, beyond.place, beyond.next
                    leg, travel_time = beyond.leg, beyond.travel_time
        node = before.next
        if node == head:
            break
    search.control[0].effort += 4 * steps + 15
    return bound, first, second


@inlined
def _least_detour(model: Model, search: SearchState, delivery: int, node: int, head: int) -> float:
    """A lower bound on the delivery's detour after `node`, over positions that could be on time."""
    stop, least, steps = model.stops[at(delivery)], math.inf, 0
    into, out = model.costs_into[at(stop.place)], model.costs[at(stop.place)]
    reach, leave = model.travel_times_into[at(stop.place)], model.travel_times[at(stop.place)]
    while node != head and search.nodes[at(node)].departure <= stop.latest:
        before = search.nodes[at(node)]
        after = search.nodes[at(before.next)]
        there, onward = into[at(before.place)], out[at(after.place)]
        start = max(before.departure + reach[at(before.place)], stop.earliest)
        arrival = start + stop.service + leave[at(after.place)]
        least = min(least, there + onward - before.leg if arrival <= after.deadline else math.inf)
        node, steps = before.next, steps + 1
    search.control[0].effort += 4 * steps
    return least
