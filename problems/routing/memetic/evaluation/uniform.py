"""Evaluating one route without VEHICLE_TYPES, in the few ways that its rules can then combine."""

import math
from typing import Any

from problems.jit.decorators import inlined, inner, only_for
from problems.population import Array
from problems.routing.memetic.evaluation.excess import excess_of, space_for
from problems.routing.memetic.model import DELAY, Model, Scalars, has
from problems.routing.memetic.rules import COMPARTMENTS, SOFT_WINDOWS, WINDOWS
from problems.routing.memetic.search_state import SearchState, at


@only_for(Model, inline=True)
def evaluate_uniform(model: Model, search: SearchState, slot: int) -> None:
    """Update the route and its nodes. The size, length and load are updated by each link."""
    scalars, route, head = model.scalars, search.routes[at(slot)], len(model.stops) + slot
    depot = model.depots[at(route.depot)]
    if has(model, WINDOWS):
        _evaluate_windows(scalars, model.stops, model.times, search.nodes, route, depot, head)
        if has(model, SOFT_WINDOWS):
            _set_soft_deadlines(model.stops, search.nodes, search.waiting, head)
        search.control[0].effort += 6 * route.size
        return
    route.space = route.load
    if has(model, COMPARTMENTS):
        _fill_compartments(
            model.stops, search.nodes, route, head, search.product_loads[slot], scalars.stepped
        )
        search.control[0].effort += 2 * route.size + 10
    route.excess = excess_of(route.space, depot.vehicle_capacity, scalars.load_unit)
    if len(model.times):
        route.duration = _duration(model.stops, model.times, search.nodes, head)
        route.excess += excess_of(route.duration, route.shift, scalars.time_unit)
        search.control[0].effort += 2 * route.size


@inner
def _fill_compartments(
    stops: Array, nodes: Array, route: Any, head: int, loads: Array, stepped: bool
) -> None:
    loads[:] = 0.0
    node = nodes[head].next
    while node != head:
        loads[at(stops[at(node)].product)] += stops[at(node)].load
        node = nodes[at(node)].next
    route.space, route.compartments = 0.0, 0
    for load in loads:
        route.space += space_for(load, stepped)
        route.compartments += load > 0


@inner
def _duration(stops: Array, times: Array, nodes: Array, head: int) -> float:
    duration, here, node = 0.0, nodes[head].place, nodes[head].next
    if node == head:
        return duration
    while node != head:
        duration += times[at(here), at(nodes[at(node)].place)] + stops[at(node)].service
        here, node = nodes[at(node)].place, nodes[at(node)].next
    return float(duration + times[here, nodes[head].place])


@inlined
def _time_leg(times: Array, nodes: Array, node: int) -> float:
    visit = nodes[at(node)]
    visit.travel_time = (
        times[at(visit.place), at(nodes[at(visit.next)].place)] if len(times) else visit.leg
    )
    return float(visit.travel_time)


@inner
def _evaluate_windows(
    scalars: Scalars, stops: Array, times: Array, nodes: Array, route: Any, depot: Any, head: int
) -> None:
    nodes[head].departure, nodes[head].deadline = depot.opening, depot.closing
    time, load, peak_load, delay = depot.opening, 0.0, 0.0, 0.0
    travel_time, node = _time_leg(times, nodes, head), nodes[head].next
    while node != head:
        stop, visit = stops[at(node)], nodes[at(node)]
        start = max(time + travel_time, stop.earliest)
        time, load = start + stop.service, load + stop.load
        delay, peak_load = delay + max(start - stop.latest, 0.0), max(peak_load, load)
        visit.departure, visit.on_board = time, load
        travel_time, node = _time_leg(times, nodes, node), visit.next
    route.duration = time - depot.opening
    route.excess = excess_of(peak_load, depot.vehicle_capacity, scalars.load_unit)
    route.excess += excess_of(route.length, route.shift, scalars.time_unit)
    if scalars.primary == DELAY:
        route.delay = delay
    else:
        lateness = delay + max(time + travel_time - depot.closing, 0.0)
        route.excess += excess_of(lateness, 0, scalars.time_unit)
    if not scalars.rules & SOFT_WINDOWS:
        deadline, node = depot.closing, nodes[head].previous
        while node != head:
            stop, visit = stops[at(node)], nodes[at(node)]
            deadline = min(stop.latest, deadline - visit.travel_time - stop.service)
            visit.deadline, node = deadline, visit.previous


@inner
def _set_soft_deadlines(stops: Array, nodes: Array, waiting: Array, head: int) -> None:
    deadline, waited, node = math.inf, 0.0, nodes[head].previous
    while node != head:
        stop, visit = stops[at(node)], nodes[at(node)]
        start, before = visit.departure - stop.service, nodes[at(visit.previous)]
        deadline = min(max(stop.latest, start), deadline - visit.travel_time - stop.service)
        visit.deadline, waiting[at(node)] = deadline, waited
        waited += max(stop.earliest - before.departure - before.travel_time, 0.0)
        node = visit.previous
    waiting[head] = waited
