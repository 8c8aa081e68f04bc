"""The loads of a route with SEVERAL_LOADS. Capacities hold for each trip between reloads."""

import math
from typing import Any

from problems.jit.decorators import inlined, inner
from problems.population import Array
from problems.routing.memetic.evaluation.excess import excess_of, space_for
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.rules import COMPARTMENTS, MIXED_LOADS
from problems.routing.memetic.search_state import SearchState, at
from problems.routing.memetic.tables import DELIVERY, PICKUP, REQUEST

NOTHING = -1
"""The last row of `Tables.amounts` and of `SearchState.loads`, which are all 0."""


@inner
def evaluate_loads(model: Model, search: SearchState, depot: Any, head: int, path: Array) -> float:
    """Return the excess, which is infinite if there are too few compartments.

    With MIXED_LOADS, `path` has the head and then the other nodes.
    """
    amounts, stops = model.tables.amounts, len(model.stops)
    search.control[0].effort += (10 + 6 * len(path) * has(model, MIXED_LOADS)) * amounts.shape[1]
    if not has(model, MIXED_LOADS):
        return trip_excess(model, search, depot, head, head, len(amounts) + NOTHING)
    for dimension in range(amounts.shape[1]):
        _follow_load(model, search, path, dimension)
    excess = 0.0
    for node in path:
        if node >= stops:
            excess += trip_excess(model, search, depot, node, node, len(amounts) + NOTHING)
    return excess


@inlined
def _follow_load(model: Model, search: SearchState, path: Array, dimension: int) -> None:
    amounts, loads, stops = model.tables.amounts, search.loads, len(model.stops)
    first, requests = 0, 0.0
    while first < len(path):
        end, on_board = first + 1, requests
        while end < len(path) and path[at(end)] < stops:
            on_board += amounts[at(model.visits[at(path[at(end)])].row), at(dimension), DELIVERY]
            end += 1
        peak = 0.0
        for node in path[first:end]:
            if node < stops:
                amount = amounts[at(model.visits[at(node)].row), at(dimension)]
                on_board += amount[PICKUP] - amount[DELIVERY] + amount[REQUEST]
                requests += amount[REQUEST]
            peak, load = max(peak, on_board), loads[at(node), at(dimension)]
            load.on_board, load.before = on_board, peak
        peak = 0.0
        for position in range(end - 1, first - 1, -1):
            load = loads[at(path[at(position)]), at(dimension)]
            load.after = peak = max(peak, load.on_board)
        first = end


@inner
def trip_excess(
    model: Model, search: SearchState, depot: Any, before: int, after: int, row: int
) -> float:
    """The excess of a trip that gets the amount in `row`.

    Deliveries add to the peak up to the node `before`, and pickups to the peak from `after`.
    """
    tables, excess, space, compartments = model.tables, 0.0, 0.0, 0
    for dimension in range(len(tables.dimensions)):
        amount, kind = tables.amounts[at(row), at(dimension)], tables.dimensions[at(dimension)]
        peak = max(
            search.loads[at(before), at(dimension)].before + amount[DELIVERY],
            search.loads[at(after), at(dimension)].after + amount[PICKUP] + amount[REQUEST],
        )
        excess += excess_of(peak, tables.capacities[at(depot.row), at(dimension)], kind.unit)
        if kind.is_product and peak > 0:
            unit, compartments = depot.compartment_unit, compartments + 1
            space += unit * space_for(peak / unit, True) if unit else peak
    if not has(model, COMPARTMENTS):
        return excess
    if compartments > depot.compartments:
        return math.inf
    return excess + excess_of(space, depot.space, model.scalars.space_unit)


@inlined
def has_room(model: Model, search: SearchState, limits: Array, node: int, row: int) -> bool:
    """Whether what is on board after a node, with the request in `row`, keeps these limits."""
    for dimension in range(len(limits)):
        request = model.tables.amounts[at(row), at(dimension), REQUEST]
        if search.loads[at(node), at(dimension)].on_board + request > limits[at(dimension)]:
            return False
    return True
