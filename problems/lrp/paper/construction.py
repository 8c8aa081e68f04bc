"""The two heuristics that make the first population (section 3.2)."""

import math

from problems.jit.decorators import inner
from problems.jit.rng import below, shuffle
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import Plan, clear, close_route, push, settle
from problems.population import Array


@inner
def greedy_start(tables: Tables, plan: Plan, depots: Array, waiting: Array, rng: Array) -> None:
    """Use up one facility after another, in random order. The two lists are working space."""
    clear(plan)
    draw_order(depots, rng)
    for depot in depots:
        count = 0
        for customer in range(len(plan.taken)):
            if not plan.taken[customer]:
                waiting[count] = customer
                count += 1
        _nearest_neighbour_routes(tables, plan, depot, waiting[:count])
    settle(tables, plan)


@inner
def allocating_start(
    tables: Tables, plan: Plan, depots: Array, waiting: Array, homes: Array, rng: Array
) -> None:
    """Open a random set of facilities, and serve each customer from the nearest with room."""
    clear(plan)
    draw_order(depots, rng)
    draw_order(waiting, rng)
    opened = 1 + below(rng, len(depots))
    for customer in waiting:
        home = _nearest_with_room(tables, plan, depots[:opened], customer)
        while home < 0 and opened < len(depots) and not tables.optional:
            opened += 1
            home = _nearest_with_room(tables, plan, depots[:opened], customer)
        homes[customer] = home
        if home >= 0:
            plan.depots[home].load += tables.customers[customer].demand

    clear(plan)
    for depot in depots[:opened]:
        count = 0
        for customer in range(len(homes)):
            if homes[customer] == depot:
                waiting[count] = customer
                count += 1
        _nearest_neighbour_routes(tables, plan, depot, waiting[:count])
    settle(tables, plan)


@inner
def draw_order(items: Array, rng: Array) -> None:
    """Fill with the numbers from 0, in random order."""
    for place in range(len(items)):
        items[place] = place
    shuffle(rng, items)


@inner
def _nearest_with_room(tables: Tables, plan: Plan, depots: Array, customer: int) -> int:
    found, least = -1, math.inf
    for depot in depots:
        cost = tables.two_way_costs[customer, len(tables.customers) + depot]
        load = plan.depots[depot].load + tables.customers[customer].demand
        if cost < least and load <= tables.depots[depot].capacity:
            found, least = depot, cost
    return found


@inner
def _nearest_neighbour_routes(tables: Tables, plan: Plan, depot: int, waiting: Array) -> None:
    """Send out vehicles, each until the customer nearest to it would break its limits."""
    home, site, used = len(tables.customers) + depot, tables.depots[depot], plan.depots[depot]
    while used.routes < site.vehicles and plan.tally.routes < len(tables.shifts):
        shift = tables.shifts[plan.tally.routes]
        here, load, clock = home, 0.0, 0.0
        while True:
            place = _nearest(tables, home, here, waiting, site.capacity - used.load - load, shift)
            if place < 0:
                break
            customer = waiting[place]
            load += tables.customers[customer].demand
            clock += _visit(tables, here, customer)
            if load > tables.vehicle_capacity or clock + _drive(tables, customer, home) > shift:
                break
            push(plan, customer)
            here, waiting[place] = customer, waiting[-1]
            waiting = waiting[:-1]
        if here == home:
            return
        close_route(tables, plan, depot)


@inner
def _nearest(
    tables: Tables, home: int, here: int, waiting: Array, room: float, shift: float
) -> int:
    """The place in `waiting` of the nearest customer that an empty vehicle could serve, or -1."""
    found, least = -1, math.inf
    for place in range(len(waiting)):
        customer = waiting[place]
        if (
            tables.costs[here, customer] < least
            and tables.customers[customer].demand <= min(room, tables.vehicle_capacity)
            and _visit(tables, home, customer) + _drive(tables, customer, home) <= shift
        ):
            found, least = place, tables.costs[here, customer]
    return found


@inner
def _drive(tables: Tables, here: int, there: int) -> float:
    return float(tables.times[here, there]) if len(tables.times) else 0.0


@inner
def _visit(tables: Tables, here: int, customer: int) -> float:
    return _drive(tables, here, customer) + float(tables.customers[customer].unloading)
