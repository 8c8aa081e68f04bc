"""From couples per depot to routes: the paper's second and third populations (5.2.2 to 5.3)."""

from problems.jit.decorators import kernel, step
from problems.jit.rng import below, shuffle
from problems.md_pdptw.genes import sections
from problems.md_pdptw.kernel_tables import Tables
from problems.md_pdptw.paper.scratch import Scratch
from problems.population import Array

_WAITING, _ON_BOARD, _DELIVERED, _DELIVERED_AT_ONCE = range(4)


@kernel
def build_routes(
    tables: Tables, row: Array, whole_fleet: bool, scratch: Scratch, rng: Array
) -> None:
    """Steps 6 to 8: draw a row's tour and ends, for its couples as `scratch.bounds` groups them."""
    tour, ends, couples = sections(row)
    for position in range(len(couples)):
        tour[2 * position] = tables.pairs[couples[position], 0]
        tour[2 * position + 1] = tables.pairs[couples[position], 1]
        ends[2 * position] = ends[2 * position + 1] = 0
    for depot in range(len(tables.fleets)):
        first, end, vehicles = (
            scratch.bounds[depot],
            scratch.bounds[depot + 1],
            tables.fleets[depot],
        )
        while first < end:
            taken = couples_for_vehicle(end - first, vehicles, whole_fleet, rng)
            route = tour[2 * first : 2 * (first + taken)]
            shuffle(rng, route)
            correct_precedence(tables, route, scratch)
            correct_capacity(tables, route, scratch)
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
def correct_precedence(tables: Tables, route: Array, scratch: Scratch) -> None:
    """Move each pickup that comes after its delivery to just before it."""
    for position in range(len(route)):
        scratch.nodes[position], scratch.marks[route[position]] = route[position], _WAITING
    length = 0
    for node in scratch.nodes[: len(route)]:
        pickup = tables.pickup_of[node]
        if scratch.marks[pickup] == _WAITING:
            route[length], scratch.marks[pickup] = pickup, _ON_BOARD
            length += 1
        if node != pickup:
            route[length] = node
            length += 1


@step
def correct_capacity(tables: Tables, route: Array, scratch: Scratch) -> None:
    """Where a pickup does not fit, deliver the latest loads on board right after their pickups."""
    pickups, count, load, overloaded = scratch.nodes, 0, 0, False
    for node in route:
        pickup = tables.pickup_of[node]
        if node == pickup:
            load += tables.loads[pickup]
            while load > tables.capacity:
                count, overloaded = count - 1, True
                if scratch.marks[pickups[count]] == _ON_BOARD:
                    scratch.marks[pickups[count]] = _DELIVERED_AT_ONCE
                    load -= tables.loads[pickups[count]]
            pickups[count], scratch.marks[pickup] = pickup, _ON_BOARD
            count += 1
        elif scratch.marks[pickup] == _ON_BOARD:
            scratch.marks[pickup] = _DELIVERED
            load -= tables.loads[pickup]
    if overloaded:
        _advance_deliveries(tables, route, scratch)


@step
def _advance_deliveries(tables: Tables, route: Array, scratch: Scratch) -> None:
    for position in range(len(route)):
        scratch.nodes[position] = route[position]
    length = 0
    for node in scratch.nodes[: len(route)]:
        pickup = tables.pickup_of[node]
        if scratch.marks[pickup] != _DELIVERED_AT_ONCE:
            route[length] = node
            length += 1
        elif node == pickup:
            route[length], route[length + 1] = pickup, tables.partner[pickup]
            length += 2
