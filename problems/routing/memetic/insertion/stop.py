"""The cheapest insertion into a route of a stop, or of several supplies of one customer.

A scan returns an insertion cost below `bound` and the node after which to insert. If there is no
such position, it returns `bound` and NONE. `blink` is the chance that it skips a position.
"""

from problems.jit.decorators import inlined, select
from problems.jit.rng import chance
from problems.routing.memetic.evaluation.excess import added_excess, space_for
from problems.routing.memetic.model import Model
from problems.routing.memetic.search_state import NONE, SearchState, at


@inlined
def best_insertion_stop(
    model: Model, search: SearchState, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int]:
    scalars, control, route = model.scalars, search.control[0], search.routes[at(slot)]
    load, depot = model.stops[at(job)].load, model.depots[at(route.depot)]
    excess = added_excess(route.load, load, depot.vehicle_capacity, scalars.load_unit)
    extra = depot.unit_cost * load + control.excess_penalty * excess
    if extra >= bound:
        return bound, NONE
    extra += depot_excess_cost(model, search, route.depot, load)
    if extra >= bound:
        return bound, NONE
    detour, previous = _least_detour(model, search, job, slot, bound - extra, blink)
    return (bound if previous == NONE else extra + detour), previous


@inlined
def depot_excess_cost(model: Model, search: SearchState, depot: int, load: float) -> float:
    held, capacity = search.sites[at(depot)].load, model.depots[at(depot)].capacity
    if held + load <= capacity:
        return 0.0
    excess = added_excess(held, load, capacity, model.scalars.load_unit)
    return float(search.control[0].depot_penalty * excess)


@inlined
def best_insertion_supplies(
    model: Model, search: SearchState, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int]:
    """For the job and the supplies that move with it. A route visits a customer only once."""
    scalars, route, loads = model.scalars, search.routes[at(slot)], search.product_loads[at(slot)]
    space, compartments, beside, supply = 0.0, route.compartments, NONE, job
    while True:
        stop = model.stops[at(supply)]
        if search.nodes[at(supply)].slot == slot:
            beside = supply
        elif supply == job or moves_with_job(search, supply):
            held = loads[at(stop.product)]
            space += space_for(held + stop.load, scalars.stepped) - space_for(held, scalars.stepped)
            compartments += held == 0 and stop.load > 0
        supply = stop.partner
        if supply == job:
            break
    capacity = model.depots[at(route.depot)].vehicle_capacity
    excess = added_excess(route.space, space, capacity, scalars.load_unit)
    extra = search.control[0].excess_penalty * excess
    if compartments > scalars.compartments or extra >= bound:
        return bound, NONE
    if beside != NONE:
        return (bound, NONE) if chance(search.rng, blink) else (extra, beside)
    detour, previous = _least_detour(model, search, job, slot, bound - extra, blink)
    return (bound if previous == NONE else extra + detour), previous


@inlined
def moves_with_job(search: SearchState, supply: int) -> bool:
    return bool(search.control[0].whole_customers and search.nodes[at(supply)].slot == NONE)


@inlined
def _least_detour(
    model: Model, search: SearchState, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int]:
    nodes, route, control = search.nodes, search.routes[at(slot)], search.control[0]
    place, head = at(model.stops[at(job)].place), len(model.stops) + slot
    into, out, times = model.costs_into[place], model.costs[place], model.times
    control.effort += 3 * route.size + 15
    found, node, here = NONE, head, nodes[at(head)].place
    # The usual case has its own loop, with no branch that could be mispredicted.
    while not (blink or len(times) or model.scalars.rules):
        following = nodes[at(node)].next
        there = nodes[at(following)].place
        detour = into[at(here)] + out[at(there)] - nodes[at(node)].leg
        found, bound = select(detour < bound, node, found), min(bound, detour)
        if following == head:
            return bound, found
        node, here = following, there
    while True:
        following = nodes[at(node)].next
        there = nodes[at(following)].place
        detour = into[at(here)] + out[at(there)] - nodes[at(node)].leg
        if detour < bound and (here != there or node == following):
            if len(times):
                more = times[here, place] + model.stops[at(job)].service + times[place, there]
                more -= times[here, there] if route.size else 0.0
                growth = added_excess(route.duration, more, route.shift, model.scalars.time_unit)
                detour += control.excess_penalty * growth
            if detour < bound and not chance(search.rng, blink):
                bound, found = detour, node
        if following == head:
            return bound, found
        node, here = following, there
