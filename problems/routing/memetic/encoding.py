"""Between the plan in work and a row of genes.

With n stops, a row holds as floats:

- the tour: the stops from 0, route after route, and then the absent ones;
- the ends: for each place in the tour, 0, or the depot (from 1) of the route that ends there;
- x and y of each depot, if depots can be put anywhere.
"""

import math

from problems.jit.decorators import inlined, inner
from problems.population import Array, Rows
from problems.routing.memetic.model import COST, DELAY, ROUTES, UNSERVED, Model
from problems.routing.memetic.route_edits import (
    can_start,
)
from problems.routing.memetic.search_state import NONE, Work, at
from problems.routing.memetic.solution_edits import (
    add_route,
    clear,
    match_shifts,
    put_depot,
)

_KEPT_BITS = 44


def row_length(model: Model) -> int:
    return 2 * len(model.stops) + (2 * len(model.depots) if len(model.points) else 0)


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
