"""Where a depot best enters a route's ring of stops."""

import math

from problems.jit.decorators import inner
from problems.routing.memetic.insertion.stop import overflow_cost
from problems.routing.memetic.model import Model
from problems.routing.memetic.route_edits import book, depot_place, link, set_depot, unbook, unlink
from problems.routing.memetic.search_state import NONE, Work, at


@inner
def anchorage(model: Model, work: Work, slot: int, depot: int) -> tuple[float, int]:
    """What the depot adds to the cost of the bare ring, and the stop that it follows."""
    nodes, head, home = work.nodes, len(model.stops) + slot, depot_place(model, depot)
    least, found, node = math.inf, NONE, nodes[head].next
    while node != head:
        visit = nodes[at(node)]
        following = nodes[at(visit.next if visit.next != head else nodes[head].next)]
        detour = model.costs_into[home, at(visit.place)] + model.costs[home, at(following.place)]
        detour -= visit.leg if visit.next != head else model.costs[visit.place, following.place]
        if detour < least:
            least, found = detour, node
        node = visit.next
    work.state[0].effort += 3 * work.routes[slot].size + 30
    return least + model.depots[depot].rate * work.routes[slot].load, found


@inner
def best_depot(model: Model, work: Work, slot: int, shunned: int) -> int:
    """The allowed depot that serves a route most cheaply, or NONE if none has a vehicle."""
    route, least, found = work.routes[slot], math.inf, NONE
    work.sites[route.depot].load -= route.load
    for depot in work.bases[: work.state[0].bases]:
        has_vehicle = (
            depot == route.depot or work.sites[depot].routes < model.depots[depot].vehicles
        )
        if has_vehicle and depot != shunned:
            cost = anchorage(model, work, slot, depot)[0]
            cost += overflow_cost(model, work, depot, route.load)
            if cost < least:
                least, found = cost, depot
    work.sites[route.depot].load += route.load
    return found


@inner
def anchor(model: Model, work: Work, slot: int, depot: int) -> None:
    head, previous = len(model.stops) + slot, anchorage(model, work, slot, depot)[1]
    unbook(model, work, slot)
    unlink(model, work, head)
    set_depot(model, work, slot, depot)
    link(model, work, head, previous, slot)
    book(model, work, slot)
