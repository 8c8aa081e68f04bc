"""The cheapest place in a route for a stop, or for several supplies of one customer.

An offer is a price below `bound` and the node to follow, or `bound` and NONE.
"""

from problems.jit.decorators import inlined, select
from problems.jit.rng import chance
from problems.routing.memetic.evaluation import LEAST_EXCESS, room_for
from problems.routing.memetic.model import LOADS, Model
from problems.routing.memetic.search_state import NONE, Work, at


@inlined
def offer_stop(
    model: Model, work: Work, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int]:
    terms, state, route = model.terms, work.state[0], work.routes[at(slot)]
    load, depot = model.stops[at(job)].load, model.depots[at(route.depot)]
    extra = depot.rate * load + state.excess_price * _growth(
        route.load, load, terms.capacity, terms.load_unit
    )
    if extra >= bound:
        return bound, NONE
    extra += overflow_cost(model, work, route.depot, load)
    if extra >= bound:
        return bound, NONE
    detour, previous = _least_detour(model, work, job, slot, bound - extra, blink)
    return (bound if previous == NONE else extra + detour), previous


@inlined
def overflow_cost(model: Model, work: Work, depot: int, load: float) -> float:
    held, capacity = work.sites[at(depot)].load, model.depots[at(depot)].capacity
    if held + load <= capacity:
        return 0.0
    return float(
        work.state[0].overflow_price * _growth(held, load, capacity, model.terms.load_unit)
    )


@inlined
def offer_supplies(
    model: Model, work: Work, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int]:
    """For the job and the mates that travel with it. A route calls at a customer only once."""
    terms, route, hold = model.terms, work.routes[at(slot)], work.holds[at(slot)]
    room, compartments, beside, supply = 0.0, route.compartments, NONE, job
    while True:
        stop = model.stops[at(supply)]
        if work.nodes[at(supply)].slot == slot:
            beside = supply
        elif supply == job or travels_along(work, supply):
            held = hold[at(stop.product)]
            room += room_for(held + stop.load, terms.stepped) - room_for(held, terms.stepped)
            compartments += held == 0 and stop.load > 0
        supply = stop.mate
        if supply == job:
            break
    extra = work.state[0].excess_price * _growth(route.room, room, terms.capacity, terms.load_unit)
    if compartments > terms.compartments or extra >= bound:
        return bound, NONE
    if beside != NONE:
        return (bound, NONE) if chance(work.rng, blink) else (extra, beside)
    detour, previous = _least_detour(model, work, job, slot, bound - extra, blink)
    return (bound if previous == NONE else extra + detour), previous


@inlined
def travels_along(work: Work, supply: int) -> bool:
    return bool(work.state[0].whole and work.nodes[at(supply)].slot == NONE)


@inlined
def _growth(amount: float, more: float, limit: float, unit: float) -> float:
    if amount + more <= limit:
        return 0.0
    return min(more, amount + more - limit) / unit + LEAST_EXCESS * (amount <= limit)


@inlined
def _least_detour(
    model: Model, work: Work, job: int, slot: int, bound: float, blink: float
) -> tuple[float, int]:
    nodes, route, state = work.nodes, work.routes[at(slot)], work.state[0]
    place, head = at(model.stops[at(job)].place), len(model.stops) + slot
    into, out, times = model.costs_into[place], model.costs[place], model.times
    state.effort += 3 * route.size + 15
    found, node, here = NONE, head, nodes[at(head)].place
    # The usual case has a loop of its own, with no branch for the processor to guess.
    while not (blink or len(times) or model.terms.rules != LOADS):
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
                growth = _growth(route.duration, more, route.shift, model.terms.time_unit)
                detour += state.excess_price * growth
            if detour < bound and not chance(work.rng, blink):
                bound, found = detour, node
        if following == head:
            return bound, found
        node, here = following, there
