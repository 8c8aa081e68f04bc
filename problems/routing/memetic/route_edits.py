"""Changing routes, keeping the totals true, and taking a move back.

A route is changed between `unbook` and `book`, by `link` and `unlink`.
"""

from problems.jit.decorators import inlined
from problems.routing.memetic.evaluation import excess_of, measure
from problems.routing.memetic.model import LOADS, Model
from problems.routing.memetic.search_state import NONE, Work, at


@inlined
def depot_place(model: Model, depot: int) -> int:
    return len(model.costs) - len(model.depots) + depot


@inlined
def energy(work: Work) -> float:
    """What annealing lowers, but for the absent jobs."""
    totals, state = work.totals[0], work.state[0]
    penalty = state.excess_price * totals.excess + state.overflow_price * totals.overflow
    return float(totals.cost + penalty)


@inlined
def begin_move(work: Work) -> None:
    state, totals = work.state[0], work.totals[0]
    state.move += 1
    state.changes = state.touched = state.pending = 0
    if not totals.broken_routes:  # Rounding errors would be left over.
        totals.excess = 0.0
    if not totals.broken_depots:
        totals.overflow = 0.0
    work.totals[1] = work.totals[0]


@inlined
def take_back(model: Model, work: Work) -> None:
    state, nodes = work.state[0], work.nodes
    for slot in work.touched[: state.touched]:
        now, before = work.routes[at(slot)], work.routes_before[at(slot)]
        work.sites[at(now.depot)].load -= now.load
        work.sites[at(now.depot)].routes -= now.size > 0
        work.sites[at(before.depot)].load += before.load
        work.sites[at(before.depot)].routes += before.size > 0
        nodes[at(len(model.stops) + slot)].place = depot_place(model, before.depot)
        work.routes[at(slot)] = before
    for change in range(state.changes - 1, -1, -1):
        entry = work.changes[at(change)]
        node, previous, slot = entry[0], entry[1], entry[2]
        if slot == NONE:
            _join(model, work, previous, nodes[at(node)].next)
        else:
            _join(model, work, node, nodes[at(previous)].next)
            _join(model, work, previous, node)
        nodes[at(node)].slot = slot
    if model.terms.rules != LOADS:  # These keep figures in the nodes or the holds.
        for slot in work.touched[: state.touched]:
            excess = work.routes[at(slot)].excess
            measure(model, work, slot)
            work.routes[at(slot)].excess = excess
    work.totals[0] = work.totals[1]


@inlined
def unbook(model: Model, work: Work, slot: int) -> None:
    route, state = work.routes[at(slot)], work.state[0]
    if route.touched != state.move:
        route.touched = state.move
        work.routes_before[at(slot)] = route
        work.touched[at(state.touched)] = slot
        state.touched += 1
    _count(model, work, slot, False)


@inlined
def book(model: Model, work: Work, slot: int) -> None:
    terms, route, state = model.terms, work.routes[at(slot)], work.state[0]
    if not route.size:
        route.length = 0.0
    measure(model, work, slot)
    route.cost = (
        terms.route_cost
        + state.route_price
        + terms.length_weight * route.length
        + terms.finish_weight * route.duration
        + state.delay_price * route.delay
        + model.depots[at(route.depot)].rate * route.load
    )
    _count(model, work, slot, True)


@inlined
def _count(model: Model, work: Work, slot: int, adding: bool) -> None:
    route, totals, sign = work.routes[at(slot)], work.totals[0], 1 if adding else -1
    if not route.size:
        return
    depot, site = model.depots[at(route.depot)], work.sites[at(route.depot)]
    totals.routes += sign
    totals.cost += sign * route.cost
    totals.length += sign * route.length
    totals.delay += sign * route.delay
    totals.excess += sign * route.excess
    totals.broken_routes += sign * (route.excess > 0)
    if site.routes == (0 if adding else 1):
        totals.cost += sign * depot.cost
    site.routes += sign
    before, site.load = site.load, site.load + sign * route.load
    if max(before, site.load) > depot.capacity:
        unit = model.terms.load_unit
        totals.overflow += excess_of(site.load, depot.capacity, unit)
        totals.overflow -= excess_of(before, depot.capacity, unit)
        totals.broken_depots += int(site.load > depot.capacity) - int(before > depot.capacity)


@inlined
def link(model: Model, work: Work, node: int, previous: int, slot: int) -> None:
    _note(work, node, previous, NONE)
    before = work.nodes[at(previous)]
    following, old = before.next, before.leg
    new = _join(model, work, previous, node) + _join(model, work, node, following)
    work.nodes[at(node)].slot = slot
    work.routes[at(slot)].length += new - old
    _carry(model, work, node, slot, True)


@inlined
def unlink(model: Model, work: Work, node: int) -> None:
    visit = work.nodes[at(node)]
    previous, slot = visit.previous, visit.slot
    _note(work, node, previous, slot)
    old = work.nodes[at(previous)].leg + visit.leg
    work.routes[at(slot)].length += _join(model, work, previous, visit.next) - old
    visit.slot = NONE
    _carry(model, work, node, slot, False)


@inlined
def set_depot(model: Model, work: Work, slot: int, depot: int) -> None:
    """For a route that is empty, or whose head is out of its ring."""
    work.routes[at(slot)].depot = depot
    work.nodes[at(len(model.stops) + slot)].place = depot_place(model, depot)


@inlined
def free_slot(work: Work) -> int:
    """The first slot without a route. There must be one."""
    slot = 0 if work.totals[0].routes < work.totals[0].slots else work.totals[0].slots
    while work.routes[at(slot)].size:
        slot += 1
    return int(slot)


@inlined
def can_start(model: Model, work: Work, depot: int) -> bool:
    return bool(
        work.totals[0].routes < work.state[0].most_routes
        and work.sites[at(depot)].routes < model.depots[at(depot)].vehicles
    )


@inlined
def _carry(model: Model, work: Work, node: int, slot: int, adding: bool) -> None:
    if node < len(model.stops):
        route, totals, sign = work.routes[at(slot)], work.totals[0], 1 if adding else -1
        route.size += sign
        route.load += sign * model.stops[at(node)].load
        totals.served += sign
        totals.unserved -= sign * model.stops[at(node)].weight
        totals.slots = max(totals.slots, slot + 1)


@inlined
def _join(model: Model, work: Work, one: int, other: int) -> float:
    first, second = work.nodes[at(one)], work.nodes[at(other)]
    first.next, second.previous = other, one
    first.leg = 0.0 if one == other else model.costs[at(first.place), at(second.place)]
    return float(first.leg)


@inlined
def _note(work: Work, node: int, previous: int, slot: int) -> None:
    state = work.state[0]
    entry = work.changes[at(state.changes)]
    entry[0], entry[1], entry[2] = node, previous, slot
    state.changes += 1
