"""Changing routes, keeping the totals correct, and undoing a move.

To change a route, call `begin_edit`, then `link` and `unlink`, and then `end_edit`.
"""

from problems.jit.decorators import inlined
from problems.routing.memetic.evaluation import evaluate_route, excess_of
from problems.routing.memetic.model import LOADS, Model
from problems.routing.memetic.search_state import NONE, SearchState, at


@inlined
def depot_place(model: Model, depot: int) -> int:
    return len(model.costs) - len(model.depots) + depot


@inlined
def penalised_cost(search: SearchState) -> float:
    """The cost that annealing minimises, without the penalty for unassigned jobs."""
    totals, control = search.totals[0], search.control[0]
    penalty = control.excess_penalty * totals.excess + control.depot_penalty * totals.depot_excess
    return float(totals.cost + penalty)


@inlined
def begin_move(search: SearchState) -> None:
    control, totals = search.control[0], search.totals[0]
    control.move += 1
    control.changes = control.touched = control.pending = 0
    if not totals.infeasible_routes:  # Clear the rounding errors of the running sum.
        totals.excess = 0.0
    if not totals.overloaded_depots:
        totals.depot_excess = 0.0
    search.totals[1] = search.totals[0]


@inlined
def undo(model: Model, search: SearchState) -> None:
    control, nodes = search.control[0], search.nodes
    for slot in search.touched[: control.touched]:
        now, before = search.routes[at(slot)], search.routes_before[at(slot)]
        search.sites[at(now.depot)].load -= now.load
        search.sites[at(now.depot)].routes -= now.size > 0
        search.sites[at(before.depot)].load += before.load
        search.sites[at(before.depot)].routes += before.size > 0
        nodes[at(len(model.stops) + slot)].place = depot_place(model, before.depot)
        search.routes[at(slot)] = before
    for change in range(control.changes - 1, -1, -1):
        entry = search.changes[at(change)]
        node, previous, slot = entry[0], entry[1], entry[2]
        if slot == NONE:
            _join(model, search, previous, nodes[at(node)].next)
        else:
            _join(model, search, node, nodes[at(previous)].next)
            _join(model, search, previous, node)
        nodes[at(node)].slot = slot
    if model.scalars.rules != LOADS:  # The other rules also store values by node or product.
        for slot in search.touched[: control.touched]:
            excess = search.routes[at(slot)].excess
            evaluate_route(model, search, slot)
            search.routes[at(slot)].excess = excess
    search.totals[0] = search.totals[1]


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
    evaluate_route(model, search, slot)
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
    depot, site = model.depots[at(route.depot)], search.sites[at(route.depot)]
    totals.routes += sign
    totals.cost += sign * route.cost
    totals.length += sign * route.length
    totals.delay += sign * route.delay
    totals.excess += sign * route.excess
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


@inlined
def unlink(model: Model, search: SearchState, node: int) -> None:
    visit = search.nodes[at(node)]
    previous, slot = visit.previous, visit.slot
    _log_change(search, node, previous, slot)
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
        and search.sites[at(depot)].routes < model.depots[at(depot)].vehicles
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
