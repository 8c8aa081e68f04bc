"""The two heuristics that make the first population (section 3.2)."""

import math

from problems.jit.decorators import inner
from problems.jit.rng import below, shuffle
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import Individual, clear, close_route, evaluate, push
from problems.population import Array


@inner
def greedy_start(
    tables: Tables, individual: Individual, depots: Array, waiting: Array, rng: Array
) -> None:
    """Fill one facility after another, in random order. The two lists are scratch space."""
    clear(individual)
    draw_order(depots, rng)
    for depot in depots:
        count = 0
        for customer in range(len(individual.taken)):
            if not individual.taken[customer]:
                waiting[count] = customer
                count += 1
        _nearest_neighbour_routes(tables, individual, depot, waiting[:count])
    evaluate(tables, individual)


@inner
def allocating_start(
    tables: Tables,
    individual: Individual,
    depots: Array,
    waiting: Array,
    depot_of: Array,
    rng: Array,
) -> None:
    """Open a random set of facilities, and serve each customer from the nearest with room."""
    clear(individual)
    draw_order(depots, rng)
    draw_order(waiting, rng)
    opened = 1 + below(rng, len(depots))
    for customer in waiting:
        nearest = _nearest_with_room(tables, individual, depots[:opened], customer)
        while nearest < 0 and opened < len(depots) and not tables.optional:
            opened += 1
            nearest = _nearest_with_room(tables, individual, depots[:opened], customer)
        depot_of[customer] = nearest
        if nearest >= 0:
            individual.depots[nearest].load += tables.customers[customer].demand

    clear(individual)
    for depot in depots[:opened]:
        count = 0
        for customer in range(len(depot_of)):
            if depot_of[customer] == depot:
                waiting[count] = customer
                count += 1
        _nearest_neighbour_routes(tables, individual, depot, waiting[:count])
    evaluate(tables, individual)


@inner
def draw_order(items: Array, rng: Array) -> None:
    """Fill with the numbers from 0, in random order."""
    for position in range(len(items)):
        items[position] = position
    shuffle(rng, items)


@inner
def _nearest_with_room(tables: Tables, individual: Individual, depots: Array, customer: int) -> int:
    found, least = -1, math.inf
    for depot in depots:
        cost = tables.two_way_costs[customer, len(tables.customers) + depot]
        load = individual.depots[depot].load + tables.customers[customer].demand
        if cost < least and load <= tables.depots[depot].capacity:
            found, least = depot, cost
    return found


@inner
def _nearest_neighbour_routes(
    tables: Tables, individual: Individual, depot: int, waiting: Array
) -> None:
    """Build routes, each until adding the nearest customer would break one of its limits."""
    depot_node, site, used = (
        len(tables.customers) + depot,
        tables.depots[depot],
        individual.depots[depot],
    )
    while used.routes < site.vehicles and individual.totals.routes < len(tables.shifts):
        shift = tables.shifts[individual.totals.routes]
        here, load, duration = depot_node, 0.0, 0.0
        while True:
            position = _nearest(
                tables, depot_node, here, waiting, site.capacity - used.load - load, shift
            )
            if position < 0:
                break
            customer = waiting[position]
            load += tables.customers[customer].demand
            duration += _visit_time(tables, here, customer)
            if (
                load > tables.vehicle_capacity
                or duration + _travel_time(tables, customer, depot_node) > shift
            ):
                break
            push(individual, customer)
            here, waiting[position] = customer, waiting[-1]
            waiting = waiting[:-1]
        if here == depot_node:
            return
        close_route(tables, individual, depot)


@inner
def _nearest(
    tables: Tables, depot_node: int, here: int, waiting: Array, room: float, shift: float
) -> int:
    """The index in `waiting` of the nearest customer that an empty vehicle could serve, or -1."""
    found, least = -1, math.inf
    for position in range(len(waiting)):
        customer = waiting[position]
        if (
            tables.costs[here, customer] < least
            and tables.customers[customer].demand <= min(room, tables.vehicle_capacity)
            and _visit_time(tables, depot_node, customer)
            + _travel_time(tables, customer, depot_node)
            <= shift
        ):
            found, least = position, tables.costs[here, customer]
    return found


@inner
def _travel_time(tables: Tables, here: int, there: int) -> float:
    return float(tables.times[here, there]) if len(tables.times) else 0.0


@inner
def _visit_time(tables: Tables, here: int, customer: int) -> float:
    return _travel_time(tables, here, customer) + float(tables.customers[customer].unloading)
