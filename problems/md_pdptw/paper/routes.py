"""From couples per depot to routes: the paper's second and third populations (5.2.2 to 5.3)."""

from problems.jit.decorators import kernel, step
from problems.jit.rng import below, shuffle
from problems.md_pdptw.genes import sections
from problems.md_pdptw.kernel_tables import Tables
from problems.md_pdptw.paper.scratch import Workspace
from problems.population import Array

_WAITING, _ON_BOARD, _DELIVERED, _DELIVERED_AT_ONCE = range(4)


@kernel
def build_routes(
    tables: Tables, row: Array, whole_fleet: bool, work: Workspace, rng: Array
) -> None:
    """Steps 6 to 8: draw a row's tour and ends, for its couples as `work.bounds` groups them."""
    tour, ends, couples = sections(row)
    for place in range(len(couples)):
        tour[2 * place] = tables.pairs[couples[place], 0]
        tour[2 * place + 1] = tables.pairs[couples[place], 1]
        ends[2 * place] = ends[2 * place + 1] = 0
    for depot in range(len(tables.fleets)):
        first, end, vehicles = work.bounds[depot], work.bounds[depot + 1], tables.fleets[depot]
        while first < end:
            taken = couples_for_vehicle(end - first, vehicles, whole_fleet, rng)
            route = tour[2 * first : 2 * (first + taken)]
            shuffle(rng, route)
            correct_precedence(tables, route, work)
            correct_capacity(tables, route, work)
            first, vehicles = first + taken, vehicles - 1
            ends[2 * first - 1] = depot + 1


@step
def couples_for_vehicle(couples: int, vehicles: int, whole_fleet: bool, rng: Array) -> int:
    """How many of a depot's remaining couples the first of its remaining vehicles takes."""
    if vehicles <= 1:
        return couples
    kept_for_others = min(vehicles, couples) - 1 if whole_fleet else 0
    return 1 + below(rng, couples - kept_for_others)


@step
def correct_precedence(tables: Tables, route: Array, work: Workspace) -> None:
    """Move each pickup that comes after its delivery to just before it."""
    for place in range(len(route)):
        work.nodes[place], work.marks[route[place]] = route[place], _WAITING
    length = 0
    for node in work.nodes[: len(route)]:
        pickup = tables.pickup_of[node]
        if work.marks[pickup] == _WAITING:
            route[length], work.marks[pickup] = pickup, _ON_BOARD
            length += 1
        if node != pickup:
            route[length] = node
            length += 1


@step
def correct_capacity(tables: Tables, route: Array, work: Workspace) -> None:
    """Where a pickup does not fit, deliver the latest loads on board right after their pickups."""
    pickups, count, load, overloaded = work.nodes, 0, 0, False
    for node in route:
        pickup = tables.pickup_of[node]
        if node == pickup:
            load += tables.loads[pickup]
            while load > tables.capacity:
                count, overloaded = count - 1, True
                if work.marks[pickups[count]] == _ON_BOARD:
                    work.marks[pickups[count]] = _DELIVERED_AT_ONCE
                    load -= tables.loads[pickups[count]]
            pickups[count], work.marks[pickup] = pickup, _ON_BOARD
            count += 1
        elif work.marks[pickup] == _ON_BOARD:
            work.marks[pickup] = _DELIVERED
            load -= tables.loads[pickup]
    if overloaded:
        _advance_deliveries(tables, route, work)


@step
def _advance_deliveries(tables: Tables, route: Array, work: Workspace) -> None:
    for place in range(len(route)):
        work.nodes[place] = route[place]
    length = 0
    for node in work.nodes[: len(route)]:
        pickup = tables.pickup_of[node]
        if work.marks[pickup] != _DELIVERED_AT_ONCE:
            route[length] = node
            length += 1
        elif node == pickup:
            route[length], route[length + 1] = pickup, tables.partner[pickup]
            length += 2
