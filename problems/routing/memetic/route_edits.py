"""Changing routes, keeping the totals correct, and undoing a move.

To change a route, call `begin_edit`, then `link` and `unlink`, and then `end_edit`.
"""

import math
from typing import Any

from problems.jit.decorators import inlined, inner
from problems.routing.memetic.evaluation.counts import count_amounts, count_node
from problems.routing.memetic.evaluation.excess import excess_of
from problems.routing.memetic.evaluation.general import evaluate_general
from problems.routing.memetic.evaluation.uniform import evaluate_uniform
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.rules import (
    BALANCE,
    MIXED_LOADS,
    OWN_COSTS,
    SPLIT_SUPPLIES,
    VEHICLE_TYPES,
    WINDOWS,
)
from problems.routing.memetic.search_state import NONE, SearchState, at

_STORED = WINDOWS | SPLIT_SUPPLIES | MIXED_LOADS | OWN_COSTS
"""These rules also store values by node or product."""
PROHIBITIVE = 1e200
"""A penalty weight at which no insertion exceeds a limit."""


@inlined
def depot_place(model: Model, depot: int) -> int:
    return len(model.costs) - len(model.depots) + depot


@inlined
def next_stop(model: Model, search: SearchState, node: int) -> int:
    """The next stop round the route, past its depot and any reload. There must be one."""
    node = search.nodes[at(node)].next
    while node >= len(model.stops):
        node = search.nodes[at(node)].next
    return int(node)


@inlined
def previous_stop(model: Model, search: SearchState, node: int) -> int:
    node = search.nodes[at(node)].previous
    while node >= len(model.stops):
        node = search.nodes[at(node)].previous
    return int(node)


@inlined
def penalties(search: SearchState) -> float:
    totals, control = search.totals[0], search.control[0]
    penalty = control.excess_penalty * totals.excess + control.depot_penalty * totals.depot_excess
    return float(penalty + control.time_penalty * totals.time_excess)


@inlined
def penalised_cost(search: SearchState) -> float:
    """The cost of the routes and depots, with the penalties for exceeding their limits."""
    return float(search.totals[0].cost + penalties(search))


@inlined
def full_cost(model: Model, search: SearchState) -> float:
    """The cost without penalties, but with prizes and balance."""
    return float(search.totals[0].cost + search.totals[0].forgone + imbalance_cost(model, search))


@inlined
def imbalance_cost(model: Model, search: SearchState) -> float:
    if not (has(model, BALANCE) and search.totals[0].routes):
        return 0.0
    usual = model.scalars.usual_duration
    shortest, longest = (math.inf, 0.0) if math.isnan(usual) else (usual, usual)
    for route in search.routes[: search.totals[0].slots]:
        if route.size:
            shortest, longest = min(shortest, route.duration), max(longest, route.duration)
    search.control[0].effort += 2 * search.totals[0].slots
    return float(model.scalars.balance * (longest - shortest))


@inlined
def begin_move(search: SearchState) -> None:
    control, totals = search.control[0], search.totals[0]
    control.move += 1
    control.changes = control.touched = control.pending = 0
    if not totals.infeasible_routes:  # Clear the rounding errors of the running sum.
        totals.excess = 0.0
    if not totals.late_routes:
        totals.time_excess = 0.0
    if not totals.overloaded_depots:
        totals.depot_excess = 0.0
    search.totals[1] = search.totals[0]


@inlined
def undo(model: Model, search: SearchState) -> None:
    control, nodes = search.control[0], search.nodes
    for slot in search.touched[: control.touched]:
        now, before = search.routes[at(slot)], search.routes_before[at(slot)]
        _count_route(model, search, now, -1)
        _count_route(model, search, before, 1)
        nodes[at(len(model.stops) + slot)].place = depot_place(model, before.depot)
        search.routes[at(slot)] = before
    for change in range(control.changes - 1, -1, -1):
        entry = search.changes[at(change)]
        node, previous, slot = entry[0], entry[1], entry[2]
        if slot == NONE:
            count_amounts(model, search, node, nodes[at(node)].slot, -1)
            _join(model, search, previous, nodes[at(node)].next)
        else:
            count_amounts(model, search, node, slot, 1)
            _join(model, search, node, nodes[at(previous)].next)
            _join(model, search, previous, node)
        nodes[at(node)].slot = slot
    if has(model, _STORED):
        for slot in search.touched[: control.touched]:
            excess = search.routes[at(slot)].excess
            if has(model, VEHICLE_TYPES):
                evaluate_general(model, search, slot)
            else:
                evaluate_uniform(model, search, slot)
            search.routes[at(slot)].excess = excess
    search.totals[0] = search.totals[1]


@inlined
def _count_route(model: Model, search: SearchState, route: Any, sign: int) -> None:
    depot, used = model.depots[at(route.depot)], sign * (route.size > 0)
    search.sites[at(depot.facility)].load += sign * route.load
    search.sites[at(depot.facility)].routes += used
    search.sites[at(depot.fleet)].vehicles += used


@inner
def take_back(model: Model, search: SearchState, slot: int, depot: int, changes: int) -> None:
    """Undo a trial on one route, which had this depot when the log had so many changes.

    The caller restores the totals, which would otherwise gather rounding errors.
    """
    control, head = search.control[0], len(model.stops) + slot
    begin_edit(model, search, slot)
    for change in range(control.changes - 1, changes - 1, -1):
        node, previous = search.changes[change, 0], search.changes[change, 1]
        control.changes = change
        if search.changes[change, 2] == NONE:
            unlink(model, search, node)
        else:
            if node == head:
                set_depot(model, search, slot, depot)
            link(model, search, node, previous, slot)
    control.changes = changes
    end_edit(model, search, slot)


@inlined
def begin_edit(model: Model, search: SearchState, slot: int) -> None:
    route, control = search.routes[at(slot)], search.control[0]
    if route.touched != control.move:
        route.touched = control.move
        search.routes_before[at(slot)] = route
        search.touched[at(control.touched)] = slot
        control.touched += 1
    _update_totals(model, search, slot, False)


@inlined
def end_edit(model: Model, search: SearchState, slot: int) -> None:
    scalars, route, control = model.scalars, search.routes[at(slot)], search.control[0]
    if not route.size:
        route.length = 0.0
    if has(model, VEHICLE_TYPES):
        evaluate_general(model, search, slot)
        _update_totals(model, search, slot, True)
        return
    evaluate_uniform(model, search, slot)
    route.cost = (
        scalars.route_cost
        + control.route_weight
        + scalars.length_weight * route.length
        + scalars.finish_weight * route.duration
        + control.delay_weight * route.delay
        + model.depots[at(route.depot)].unit_cost * route.load
    )
    _update_totals(model, search, slot, True)


@inlined
def _update_totals(model: Model, search: SearchState, slot: int, adding: bool) -> None:
    route, totals, sign = search.routes[at(slot)], search.totals[0], 1 if adding else -1
    if not route.size:
        return
    depot = model.depots[at(route.depot)]
    site = search.sites[at(depot.facility)]
    search.sites[at(depot.fleet)].vehicles += sign
    totals.routes += sign
    totals.cost += sign * route.cost
    totals.delay += sign * route.delay
    totals.excess += sign * route.excess
    if has(model, VEHICLE_TYPES):
        totals.length += sign * max(route.travel_cost, 0.05 * route.cost)
        totals.time_excess += sign * route.time_excess
        totals.late_routes += sign * (route.time_excess > 0)
        totals.invalid_routes += sign * route.is_invalid
        totals.infeasible_routes += sign * (route.excess + route.time_excess + route.is_invalid > 0)
        if totals.infeasible_routes == 0:  # A prohibitive penalty would magnify a rounding error.
            totals.excess = totals.time_excess = 0.0
    else:
        totals.length += sign * route.length
        totals.infeasible_routes += sign * (route.excess > 0)
    if site.routes == (0 if adding else 1):
        totals.cost += sign * depot.cost
    site.routes += sign
    before, site.load = site.load, site.load + sign * route.load
    if max(before, site.load) > depot.capacity:
        unit = model.scalars.load_unit
        totals.depot_excess += excess_of(site.load, depot.capacity, unit)
        totals.depot_excess -= excess_of(before, depot.capacity, unit)
        totals.overloaded_depots += int(site.load > depot.capacity) - int(before > depot.capacity)


@inlined
def link(model: Model, search: SearchState, node: int, previous: int, slot: int) -> None:
    _log_change(search, node, previous, NONE)
    before = search.nodes[at(previous)]
    following, old = before.next, before.leg
    new = _join(model, search, previous, node) + _join(model, search, node, following)
    search.nodes[at(node)].slot = slot
    search.routes[at(slot)].length += new - old
    _update_load(model, search, node, slot, True)
    count_node(model, search, node, slot, 1)


@inlined
def unlink(model: Model, search: SearchState, node: int) -> None:
    visit = search.nodes[at(node)]
    previous, slot = visit.previous, visit.slot
    _log_change(search, node, previous, slot)
    count_node(model, search, node, slot, -1)
    old = search.nodes[at(previous)].leg + visit.leg
    search.routes[at(slot)].length += _join(model, search, previous, visit.next) - old
    visit.slot = NONE
    _update_load(model, search, node, slot, False)


@inlined
def set_depot(model: Model, search: SearchState, slot: int, depot: int) -> None:
    """The route must be empty, or its head must be unlinked."""
    search.routes[at(slot)].depot = depot
    search.nodes[at(len(model.stops) + slot)].place = depot_place(model, depot)


@inlined
def free_slot(search: SearchState) -> int:
    """The first slot without a route. There must be one."""
    slot = 0 if search.totals[0].routes < search.totals[0].slots else search.totals[0].slots
    while search.routes[at(slot)].size:
        slot += 1
    return int(slot)


@inlined
def can_start(model: Model, search: SearchState, depot: int) -> bool:
    return bool(
        search.totals[0].routes < search.control[0].max_routes
        and search.sites[at(model.depots[at(depot)].fleet)].vehicles
        < model.depots[at(depot)].vehicles
    )


@inlined
def _update_load(model: Model, search: SearchState, node: int, slot: int, adding: bool) -> None:
    if node < len(model.stops):
        route, totals, sign = search.routes[at(slot)], search.totals[0], 1 if adding else -1
        route.size += sign
        route.load += sign * model.stops[at(node)].load
        totals.served += sign
        totals.unserved -= sign * model.stops[at(node)].weight
        totals.slots = max(totals.slots, slot + 1)


@inlined
def _join(model: Model, search: SearchState, one: int, other: int) -> float:
    first, second = search.nodes[at(one)], search.nodes[at(other)]
    first.next, second.previous = other, one
    first.leg = 0.0 if one == other else model.costs[at(first.place), at(second.place)]
    return float(first.leg)


@inlined
def _log_change(search: SearchState, node: int, previous: int, slot: int) -> None:
    control = search.control[0]
    entry = search.changes[at(control.changes)]
    entry[0], entry[1], entry[2] = node, previous, slot
    control.changes += 1
