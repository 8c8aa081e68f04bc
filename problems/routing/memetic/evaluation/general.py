"""Evaluating a route with VEHICLE_TYPES, exactly and under any combination of rules."""

import math
from typing import Any

from problems.jit.decorators import inlined
from problems.population import Array
from problems.routing.memetic import rules
from problems.routing.memetic.evaluation.excess import excess_of
from problems.routing.memetic.evaluation.loads import evaluate_loads
from problems.routing.memetic.evaluation.times import evaluate_single_windows, evaluate_times
from problems.routing.memetic.evaluation.timetable import least_duration, place_breaks
from problems.routing.memetic.model import Model, general_only, has
from problems.routing.memetic.search_state import SearchState, at

FULL_TIMES = (
    rules.SEVERAL_WINDOWS
    | rules.RELEASES
    | rules.SETUPS
    | rules.BREAKS
    | rules.DURATIONS
    | rules.TRAVEL_LIMITS
    | rules.RELOADS
    | rules.OWN_COSTS
    | rules.REQUESTS
)
"""With any of these, nodes have spans."""
_NEEDS_PATH = FULL_TIMES | rules.MIXED_LOADS


@general_only
def evaluate_general(model: Model, search: SearchState, slot: int) -> None:
    scalars, route, head = model.scalars, search.routes[at(slot)], len(model.stops) + slot
    depot = model.depots[at(route.depot)]
    route.is_invalid = route.size > depot.max_stops or route.reloads > depot.max_reloads
    route.is_invalid |= route.misordered + route.forbidden > 0
    route.excess = route.time_excess = route.rest = route.duration = 0.0
    search.control[0].effort += 25
    if not route.size:
        return
    route.is_invalid |= has(model, rules.LINEHAUL_NEEDED) and not route.linehauls
    route.excess = excess_of(route.load, depot.vehicle_capacity, scalars.load_unit)
    count = _follow_path(model, search, route, depot, head) if has(model, _NEEDS_PATH) else 0
    path = search.path[:count]
    if has(model, rules.SEVERAL_LOADS):
        excess = evaluate_loads(model, search, depot, head, path)
        route.is_invalid |= excess == math.inf
        route.excess = excess if excess < math.inf else 0.0
    if has(model, rules.WINDOWS) and not has(model, FULL_TIMES):
        evaluate_single_windows(model, search, route, depot, head)
    elif has(model, rules.WINDOWS):
        _evaluate_timetable(model, search, route, depot, path)

    route.travel_cost = depot.distance_cost * route.length + depot.driving_cost * route.driving
    route.travel_cost += depot.time_cost * route.duration
    route.cost = depot.fixed_cost + route.travel_cost + depot.service_cost * route.service


@inlined
def _follow_path(model: Model, search: SearchState, route: Any, depot: Any, head: int) -> int:
    """List and count the head and the other nodes."""
    nodes, count, node = search.nodes, 0, head
    while node != head or not count:
        search.path[at(count)], count, node = node, count + 1, nodes[at(node)].next
    path = search.path[:count]
    if has(model, rules.OWN_COSTS):
        route.length = _length(search, model.layers[at(depot.cost_layer)], path, True)
    search.control[0].effort += 2 * count
    return count


@inlined
def _length(search: SearchState, legs: Array, path: Array, sets_legs: bool) -> float:
    length = 0.0
    for number in path:
        node = search.nodes[at(number)]
        leg = legs[at(node.place), at(search.nodes[at(node.next)].place)]
        length += leg
        if sets_legs:
            node.leg = leg
    return length


@inlined
def _evaluate_timetable(
    model: Model, search: SearchState, route: Any, depot: Any, path: Array
) -> None:
    scalars = model.scalars
    evaluate_times(model, search, route, depot, path)
    if depot.breaks and not route.is_invalid:
        place_breaks(model, search, route, depot, path)
    if has(model, rules.DURATIONS):
        if (depot.breaks or has(model, rules.SEVERAL_WINDOWS)) and not route.is_invalid:
            duration = least_duration(model, search, depot, path)
            route.is_invalid |= duration == math.inf
            route.duration = duration if duration < math.inf else route.duration
        route.time_excess = excess_of(route.duration, depot.max_duration, scalars.time_unit)
    if has(model, rules.TRAVEL_LIMITS):
        route.distance = _length(search, model.layers[at(depot.distance_layer)], path, False)
        route.time_excess += excess_of(route.distance, depot.max_distance, scalars.distance_unit)
        route.time_excess += excess_of(route.driving, depot.max_driving, scalars.time_unit)
        route.time_excess += excess_of(route.work, depot.max_work, scalars.time_unit)
