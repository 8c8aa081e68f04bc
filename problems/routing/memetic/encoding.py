"""Between the plan in work and a row of genes.

With n stops, a row holds as floats:

- the tour: the stops from 0, route after route, and then the absent ones;
- the ends: for each place in the tour, 0, or the depot (from 1) of the route that ends there;
- x and y of each depot, if depots can be put anywhere.
"""

import math

from problems.jit.decorators import inlined, inner
from problems.population import Array, Rows
from problems.routing.memetic.depots.weiszfeld import put_depot
from problems.routing.memetic.model import COST, DELAY, ROUTES, UNSERVED, Model
from problems.routing.memetic.route_edits import (
    begin_move,
    book,
    can_start,
    free_slot,
    link,
    set_depot,
    unbook,
)
from problems.routing.memetic.search_state import NONE, Work, at
from problems.routing.memetic.sisr.ruin import remove_listed

_KEPT_BITS = 44


def row_length(model: Model) -> int:
    return 2 * len(model.stops) + (2 * len(model.depots) if len(model.points) else 0)


@inner
def clear(model: Model, work: Work) -> None:
    """No routes, and no depot allowed."""
    stops, totals = len(model.stops), work.totals[0]
    for stop in range(stops):
        work.nodes[stop].slot, work.misses[stop] = NONE, 0.0
    for slot in range(len(work.routes)):
        head, route = work.nodes[stops + slot], work.routes[slot]
        head.next = head.previous = stops + slot
        head.slot, head.leg, head.ride = slot, 0.0, 0.0
        head.departure, head.deadline = model.terms.opening, model.terms.closing
        route.size = route.compartments = 0
        route.length = route.load = route.room = route.duration = route.delay = route.excess = 0.0
        route.shift = model.shifts[slot]
        set_depot(model, work, slot, 0)
    work.holds[: totals.slots] = 0.0
    for site in work.sites:
        site.routes, site.allowed, site.load = 0, False, 0.0
    totals.routes = totals.served = totals.slots = totals.broken_routes = totals.broken_depots = 0
    totals.cost = totals.length = totals.delay = totals.excess = totals.overflow = 0.0
    totals.unserved = model.terms.total_weight
    work.state[0].most_routes, work.state[0].whole = len(work.routes), False
    work.state[0].effort += 10 * len(work.nodes)


@inner
def load(model: Model, work: Work, genes: Array) -> None:
    """Routes for which there is no vehicle are left out."""
    clear(model, work)
    stops, first = len(model.stops), 0
    for last in range(stops):
        if genes[stops + last]:
            depot = int(genes[stops + last]) - 1
            if len(model.points) and not work.sites[depot].allowed:
                x, y = genes[2 * stops + 2 * depot], genes[2 * stops + 2 * depot + 1]
                put_depot(model, work, depot, x, y)
                work.state[0].effort += 5 * stops
            work.sites[depot].allowed = True
            if can_start(model, work, depot):
                add_route(model, work, genes[first : last + 1], depot)
            first = last + 1
    match_shifts(model, work)


@inner
def add_route(model: Model, work: Work, stops: Array, depot: int) -> int:
    begin_move(work)
    slot = free_slot(work)
    unbook(model, work, slot)
    set_depot(model, work, slot, depot)
    previous = len(model.stops) + slot
    for stop in stops:
        link(model, work, int(stop), previous, slot)
        previous = int(stop)
    book(model, work, slot)
    work.state[0].effort += 15 * len(stops) + 60
    return slot


@inner
def drop(model: Model, work: Work, slot: int, stop: int) -> None:
    """Take a stop's job off its route, or with NONE every job. They are left pending."""
    begin_move(work)
    head, state = len(model.stops) + slot, work.state[0]
    node = work.nodes[head].next if stop == NONE else stop
    while node != head:
        work.pending[state.pending] = node
        state.pending += 1
        node = work.nodes[node].next if stop == NONE else head
    remove_listed(model, work, slot, 0)


@inner
def match_shifts(model: Model, work: Work) -> None:
    """Give the longest route the longest shift, and so on."""
    if model.shifts[0] == model.shifts[-1]:
        return
    begin_move(work)
    routes = work.routes[: work.totals[0].slots]
    for slot in range(len(routes)):
        rank, own = 0, (routes[slot].duration, routes[slot].size, -slot)
        for other in range(len(routes)):
            rank += (routes[other].duration, routes[other].size, -other) > own
        if routes[slot].shift != model.shifts[rank]:
            unbook(model, work, slot)
            routes[slot].shift = model.shifts[rank]
            book(model, work, slot)
    work.state[0].effort += 2 * len(routes) ** 2


@inner
def save(model: Model, work: Work, rows: Rows, row: int) -> None:
    """The figures are summed afresh, free of the errors that the totals gather."""
    terms, nodes, genes, stops = model.terms, work.nodes, rows.genes[row], len(model.stops)
    totals, position, cost, delay, excess = work.totals[0], 0, 0.0, 0.0, 0.0
    for slot in range(totals.slots):
        route, head = work.routes[slot], stops + slot
        if route.size:
            length, node = nodes[head].leg, nodes[head].next
            while node != head:
                genes[at(position)], genes[at(stops + position)] = node, 0
                length, node, position = (
                    length + nodes[at(node)].leg,
                    nodes[at(node)].next,
                    position + 1,
                )
            genes[stops + position - 1] = route.depot + 1
            cost += terms.route_cost + model.depots[route.depot].rate * route.load
            cost += terms.length_weight * length + terms.finish_weight * route.duration
            delay, excess = delay + route.delay, excess + route.excess
    for stop in range(stops if position < stops else 0):
        if nodes[stop].slot == NONE:
            genes[position], genes[stops + position] = stop, 0
            position += 1
    for depot in range(len(model.depots)):
        site = work.sites[depot]
        cost += model.depots[depot].cost if site.routes else 0.0
        if len(model.points):
            genes[2 * stops + 2 * depot], genes[2 * stops + 2 * depot + 1] = site.x, site.y
    figures, optional = rows.objectives[row], terms.lead == UNSERVED
    figures[COST], figures[DELAY] = _rounded(cost), _rounded(delay)
    figures[ROUTES], figures[UNSERVED] = 0 if optional else totals.routes, totals.unserved
    excess += totals.overflow if totals.broken_depots else 0.0
    rows.violation[row] = excess + (0.0 if optional else totals.unserved)
    work.state[0].effort += 3 * stops + len(model.depots)


@inlined
def _rounded(value: float) -> float:
    """Without the last bits, so that the order of a sum does not make one plan seem two."""
    fraction, exponent = math.frexp(value)
    return math.ldexp(float(round(math.ldexp(fraction, _KEPT_BITS))), exponent - _KEPT_BITS)
