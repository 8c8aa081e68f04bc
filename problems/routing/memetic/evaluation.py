"""What a route comes to under each set of rules, worked out from its ring."""

from typing import Any

import numpy as np

from problems.jit.decorators import inlined, inner
from problems.population import Array
from problems.routing.checks import TOLERANCE
from problems.routing.memetic.model import COMPARTMENTS, DELAY, HARD_WINDOWS, Model, Terms
from problems.routing.memetic.search_state import Work, at

LEAST_EXCESS = 0.05
"""Added to any excess, so that a finite price can rule out the smallest one."""


@inlined
def excess_of(amount: float, limit: float, unit: float) -> float:
    return (amount - limit) / unit + LEAST_EXCESS if amount > limit else 0.0


@inlined
def room_for(load: float, stepped: bool) -> float:
    return float(np.ceil(load * (1 - TOLERANCE / 2))) if stepped else load


@inlined
def measure(model: Model, work: Work, slot: int) -> None:
    """Bring up to date all but the size, length and load, which follow each link."""
    terms, route, head = model.terms, work.routes[at(slot)], len(model.stops) + slot
    if terms.rules >= HARD_WINDOWS:
        _drive(terms, model.stops, model.times, work.nodes, route, head)
        work.state[0].effort += 6 * route.size
        return
    route.room = route.load
    if terms.rules == COMPARTMENTS:
        _fill(model.stops, work.nodes, route, head, work.holds[slot], terms.stepped)
        work.state[0].effort += 2 * route.size + 10
    route.excess = excess_of(route.room, terms.capacity, terms.load_unit)
    if len(model.times):
        route.duration = _duration(model.stops, model.times, work.nodes, head)
        route.excess += excess_of(route.duration, route.shift, terms.time_unit)
        work.state[0].effort += 2 * route.size


@inner
def _fill(stops: Array, nodes: Array, route: Any, head: int, hold: Array, stepped: bool) -> None:
    hold[:] = 0.0
    node = nodes[head].next
    while node != head:
        hold[at(stops[at(node)].product)] += stops[at(node)].load
        node = nodes[at(node)].next
    route.room, route.compartments = 0.0, 0
    for load in hold:
        route.room += room_for(load, stepped)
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
    visit.ride = (
        times[at(visit.place), at(nodes[at(visit.next)].place)] if len(times) else visit.leg
    )
    return float(visit.ride)


@inner
def _drive(terms: Terms, stops: Array, times: Array, nodes: Array, route: Any, head: int) -> None:
    time, load, fullest, delay = terms.opening, 0.0, 0.0, 0.0
    ride, node = _time_leg(times, nodes, head), nodes[head].next
    while node != head:
        stop, visit = stops[at(node)], nodes[at(node)]
        start = max(time + ride, stop.earliest)
        time, load = start + stop.service, load + stop.load
        delay, fullest = delay + max(start - stop.latest, 0.0), max(fullest, load)
        visit.departure, visit.on_board = time, load
        ride, node = _time_leg(times, nodes, node), visit.next
    route.duration = time - terms.opening
    route.excess = excess_of(fullest, terms.capacity, terms.load_unit)
    route.excess += excess_of(route.length, route.shift, terms.time_unit)
    if terms.lead == DELAY:
        route.delay = delay
    else:
        route.excess += excess_of(delay + max(time + ride - terms.closing, 0.0), 0, terms.time_unit)
    if terms.rules == HARD_WINDOWS:
        deadline, node = terms.closing, nodes[head].previous
        while node != head:
            stop, visit = stops[at(node)], nodes[at(node)]
            deadline = min(stop.latest, deadline - visit.ride - stop.service)
            visit.deadline, node = deadline, visit.previous
