"""The scan for a pickup and its delivery with VEHICLE_TYPES. It lets no load exceed a capacity."""

import math
from typing import Any

from problems.jit.decorators import inlined, inner
from problems.jit.rng import chance
from problems.routing.memetic import rules
from problems.routing.memetic.evaluation.loads import has_room
from problems.routing.memetic.evaluation.windows import earliest_start, service_after
from problems.routing.memetic.insertion.offers import keep_offer, priced, time_costs
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.search_state import SearchState, at


@inner
def scan_for_request(
    model: Model,
    search: SearchState,
    job: int,
    offer: Any,
    extra: float,
    bound: float,
    blink: float,
) -> float:
    """Like `scan_for_stop`. The delivery's detours are computed once, for all pickup positions."""
    nodes, head, partner = search.nodes, len(model.stops) + offer.slot, model.stops[at(job)].partner
    pickup, delivery, depot = (
        model.visits[at(job)],
        model.visits[at(partner)],
        model.depots[offer.depot],
    )
    capacities, control = model.tables.capacities[at(depot.row)], search.control[0]
    is_timed = has(model, rules.WINDOWS) and not control.may_be_late
    count = _list_positions(model, search, partner, depot, head, is_timed)
    positions = search.positions
    for first in range(count):
        node = positions[at(first)].node
        before = nodes[at(node)]
        after = nodes[at(before.next)]
        if is_timed and before.departure > pickup.latest:
            break
        detour, there, onward = _detour(model, depot, before.place, job, after.place)
        detour += extra - priced(depot, before.leg, before.travel_time)
        if detour >= bound or _is_backhaul(model, node):
            continue
        service = service_after(pickup, model.visits[at(before.place)])
        time = earliest_start(model, pickup, max(before.departure, pickup.release) + there)
        if is_timed and (time > pickup.latest or time + pickup.service + onward > after.deadline):
            continue
        if not has_room(model, search, capacities, node, pickup.row):
            continue

        # The delivery follows `last`, which is left at `time`.
        cost, there, leaving = _detour(model, depot, job, partner, after.place)
        cost -= priced(depot, model.layers[at(depot.cost_layer), at(job), at(after.place)], onward)
        last, time = job, time + service
        for second in range(first, count):
            control.effort += 6
            position = positions[at(second)]
            if second > first:
                last = position.node
                if detour + position.least >= bound or (is_timed and time > delivery.latest):
                    break
                if not has_room(model, search, capacities, last, pickup.row):
                    break
                if is_timed:
                    visit = model.visits[at(nodes[at(last)].place)]
                    time = earliest_start(model, visit, time + onward) + visit.service
                    time, onward = max(time, nodes[at(last)].departure), nodes[at(last)].travel_time
                cost, there, leaving = position.cost, position.there, position.onward
            if detour + cost >= bound or (blink and chance(search.rng, blink)):
                continue
            offer.first, offer.second, more = node, last, 0.0
            if is_timed:
                start = earliest_start(model, delivery, time + there)
                unloading = service_after(delivery, model.visits[at(nodes[at(last)].place)])
                deadline = nodes[at(nodes[at(position.node)].next)].deadline
                if start > delivery.latest or start + delivery.service + leaving > deadline:
                    continue
                if has(model, rules.DURATIONS | rules.TRAVEL_LIMITS | rules.BREAKS):
                    more = time_costs(model, search, job, offer, service + unloading, 0.0)
            bound = keep_offer(search, detour + cost + more, bound)
    control.effort += 16 * count + 40
    return bound


@inlined
def _list_positions(
    model: Model, search: SearchState, delivery: int, depot: Any, head: int, is_timed: bool
) -> int:
    """List the nodes that are left before the delivery closes, with its cost after each."""
    nodes, positions, visit = search.nodes, search.positions, model.visits[at(delivery)]
    count, node = 0, head
    while not (is_timed and nodes[at(node)].departure > visit.latest):
        before, position = nodes[at(node)], positions[at(count)]
        after = nodes[at(before.next)]
        cost, there, onward = _detour(model, depot, before.place, delivery, after.place)
        position.node, position.there, position.onward = node, there, onward
        position.cost = cost - priced(depot, before.leg, before.travel_time)
        arrival = max(before.departure + there, visit.earliest) + visit.service + onward
        if (is_timed and arrival > after.deadline) or _is_backhaul(model, node):
            position.cost = math.inf
        count, node = count + 1, before.next
        if node == head:
            break
    least = math.inf
    for number in range(count - 1, -1, -1):
        positions[at(number)].least = least = min(least, positions[at(number)].cost)
    return count


@inlined
def _detour(
    model: Model, depot: Any, origin: int, stop: int, target: int
) -> tuple[float, float, float]:
    """The cost of the two legs through a stop, and their travel times."""
    costs, times, into, out = (
        at(depot.cost_layer),
        at(depot.time_layer),
        model.layers_into,
        model.layers,
    )
    there = depot.pace * into[times, at(stop), at(origin)]
    onward = depot.pace * out[times, at(stop), at(target)]
    length = into[costs, at(stop), at(origin)] + out[costs, at(stop), at(target)]
    return priced(depot, length, there + onward), there, onward


@inlined
def _is_backhaul(model: Model, node: int) -> bool:
    return bool(node < len(model.stops) and model.visits[at(node)].is_backhaul)
