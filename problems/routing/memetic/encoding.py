"""Converting between the current solution and a row of genes.

With n stops, a row holds as floats:

- the tour: the stops, numbered from 0, route after route, and then the unassigned ones;
- the ends: for each position in the tour, 0, or the depot (from 1) of the route that ends there;
- x and y of each depot, if depots are movable;
- with VEHICLE_TYPES, the details: n numbers for each of RELOAD, ROUTE_COST and DURATION, by stop.
"""

import math

from problems.jit.decorators import inlined, inner
from problems.population import Array, Rows
from problems.routing.memetic.model import COST, DELAY, ROUTES, UNSERVED, Model, has
from problems.routing.memetic.route_edits import can_start, imbalance_cost
from problems.routing.memetic.rules import PRIZES, VEHICLE_TYPES
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.solution_edits import (
    add_reloads,
    add_route,
    clear,
    match_shifts,
    put_depot,
)

DETAILS = 3
RELOAD, ROUTE_COST, DURATION = range(DETAILS)
"""The place (from 1) of any reload after a stop, and its route's figures, which `load` ignores."""

_KEPT_BITS = 44


def row_length(model: Model) -> int:
    per_stop = 2 + DETAILS * has(model, VEHICLE_TYPES)
    return per_stop * len(model.stops) + (2 * len(model.depots) if len(model.points) else 0)


@inner
def load(model: Model, search: SearchState, genes: Array) -> None:
    """Routes for which there is no vehicle are left out."""
    clear(model, search)
    stops, first = len(model.stops), 0
    for last in range(stops):
        if genes[stops + last]:
            depot = int(genes[stops + last]) - 1
            if len(model.points) and not search.sites[depot].allowed:
                x, y = genes[2 * stops + 2 * depot], genes[2 * stops + 2 * depot + 1]
                put_depot(model, search, depot, x, y)
                search.control[0].effort += 5 * stops
            search.sites[depot].allowed = True
            if can_start(model, search, depot):
                slot = add_route(model, search, genes[first : last + 1], depot)
                add_reloads(model, search, slot, genes)
            first = last + 1
    match_shifts(model, search)


@inner
def save(model: Model, search: SearchState, rows: Rows, row: int) -> None:
    """Write the solution to a row. Its objectives are summed again, to avoid rounding drift."""
    scalars, nodes, genes, stops = model.scalars, search.nodes, rows.genes[row], len(model.stops)
    totals, position, cost, delay, excess = search.totals[0], 0, 0.0, 0.0, 0.0
    for slot in range(totals.slots):
        route, head = search.routes[slot], stops + slot
        if route.size and has(model, VEHICLE_TYPES):
            position = _save_general(model, search, slot, genes, position)
            cost, excess = cost + route.cost, excess + route.excess + route.time_excess
            excess += route.is_invalid
        elif route.size:
            length, node = nodes[head].leg, nodes[head].next
            while node != head:
                genes[at(position)], genes[at(stops + position)] = node, 0
                length = length + nodes[at(node)].leg
                node = nodes[at(node)].next
                position = position + 1
            genes[stops + position - 1] = route.depot + 1
            cost += scalars.route_cost + model.depots[route.depot].unit_cost * route.load
            cost += scalars.length_weight * length + scalars.finish_weight * route.duration
            delay, excess = delay + route.delay, excess + route.excess
    for stop in range(stops if position < stops else 0):
        if nodes[stop].slot == NONE:
            genes[position], genes[stops + position] = stop, 0
            position += 1
            cost += model.visits[stop].prize if has(model, PRIZES) else 0.0
            for detail in range(DETAILS if has(model, VEHICLE_TYPES) else 0):
                genes[(2 + detail) * stops + stop] = 0.0
    cost += imbalance_cost(model, search)
    for depot in range(len(model.depots)):
        site = search.sites[depot]
        cost += model.depots[depot].cost if site.routes else 0.0
        if len(model.points):
            genes[2 * stops + 2 * depot], genes[2 * stops + 2 * depot + 1] = site.x, site.y
    objectives, optional = rows.objectives[row], scalars.primary == UNSERVED
    objectives[COST], objectives[DELAY] = _rounded(cost), _rounded(delay)
    objectives[ROUTES], objectives[UNSERVED] = 0 if optional else totals.routes, totals.unserved
    excess += totals.depot_excess if totals.overloaded_depots else 0.0
    rows.violation[row] = excess + (0.0 if optional else totals.unserved)
    search.control[0].effort += 3 * stops + len(model.depots)


@inlined
def _save_general(model: Model, search: SearchState, slot: int, genes: Array, position: int) -> int:
    """Write a route from this position of the tour, and return the next position."""
    stops, route, nodes = len(model.stops), search.routes[slot], search.nodes
    node = nodes[stops + slot].next
    while node != stops + slot:
        following = nodes[at(node)].next
        if node < stops:
            genes[at(position)], genes[at(stops + position)], position = node, 0, position + 1
            is_reload = following >= stops and following != stops + slot
            reload = nodes[at(following)].place - stops + 1 if is_reload else 0
            genes[at((2 + RELOAD) * stops + node)] = reload
            genes[at((2 + ROUTE_COST) * stops + node)] = route.cost
            genes[at((2 + DURATION) * stops + node)] = route.duration
        node = following
    genes[stops + position - 1] = route.depot + 1
    return position


@inlined
def _rounded(value: float) -> float:
    """Drop the last bits, so that equal solutions get equal values in any order of summation."""
    fraction, exponent = math.frexp(value)
    return math.ldexp(float(round(math.ldexp(fraction, _KEPT_BITS))), exponent - _KEPT_BITS)
