"""Reassigning a route to another depot, which is inserted into the cycle of the route's stops."""

import math

from problems.jit.decorators import inner
from problems.routing.memetic.insertion.stop import depot_excess_cost
from problems.routing.memetic.model import Model
from problems.routing.memetic.route_edits import (
    begin_edit,
    depot_place,
    end_edit,
    link,
    set_depot,
    unlink,
)
from problems.routing.memetic.search_state import NONE, SearchState, at


@inner
def depot_insertion(model: Model, search: SearchState, slot: int, depot: int) -> tuple[float, int]:
    """Return the least cost of inserting the depot into the cycle, and the stop that it follows."""
    nodes, head, home = search.nodes, len(model.stops) + slot, depot_place(model, depot)
    least, found, node = math.inf, NONE, nodes[head].next
    while node != head:
        visit = nodes[at(node)]
        following = nodes[at(visit.next if visit.next != head else nodes[head].next)]
        detour = model.costs_into[home, at(visit.place)] + model.costs[home, at(following.place)]
        detour -= visit.leg if visit.next != head else model.costs[visit.place, following.place]
        if detour < least:
            least, found = detour, node
        node = visit.next
    search.control[0].effort += 3 * search.routes[slot].size + 30
    return least + model.depots[depot].unit_cost * search.routes[slot].load, found


@inner
def best_depot(model: Model, search: SearchState, slot: int, excluded: int) -> int:
    """The allowed depot that serves a route most cheaply, or NONE if none has a vehicle."""
    route, least, found = search.routes[slot], math.inf, NONE
    search.sites[route.depot].load -= route.load
    for depot in search.allowed_depots[: search.control[0].allowed_depots]:
        has_vehicle = (
            depot == route.depot or search.sites[depot].routes < model.depots[depot].vehicles
        )
        if has_vehicle and depot != excluded:
            cost = depot_insertion(model, search, slot, depot)[0]
            cost += depot_excess_cost(model, search, depot, route.load)
            if cost < least:
                least, found = cost, depot
    search.sites[route.depot].load += route.load
    return found


@inner
def reassign_depot(model: Model, search: SearchState, slot: int, depot: int) -> None:
    head, previous = len(model.stops) + slot, depot_insertion(model, search, slot, depot)[1]
    begin_edit(model, search, slot)
    unlink(model, search, head)
    set_depot(model, search, slot, depot)
    link(model, search, head, previous, slot)
    end_edit(model, search, slot)
