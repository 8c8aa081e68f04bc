"""Route improvement (section 3.4): the 3-opt of Lin (1965)."""

from problems.jit.decorators import inner
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import (
    Individual,
    clear,
    close_route,
    duration_of,
    evaluate,
    push_all,
    round_trip,
    stops_of,
)
from problems.population import Array

# A gain must be more than rounding could explain, or two tours might replace each other for ever.
_GAIN_FACTOR = 1 + 1e-12


@inner
def improve_routes(
    tables: Tables, individual: Individual, improved: Individual, space: Array
) -> None:
    """Write a copy with each route 3-optimal, unless that would make the route last too long.

    `space` has room for all customers and two more.
    """
    clear(improved)
    for number in range(individual.totals.routes):
        stops, depot = stops_of(individual, number), individual.routes[number].depot
        push_all(improved, stops)
        if not individual.routes[number].improved:
            own = improved.stops[improved.totals.stops - len(stops) : improved.totals.stops]
            _improve(tables, depot, own, space[: len(stops) + 2])
        close_route(tables, improved, depot)
        improved.routes[number].improved = True
    evaluate(tables, improved)


@inner
def _improve(tables: Tables, depot: int, stops: Array, tour: Array) -> None:
    tour[0] = tour[-1] = depot_node = len(tables.customers) + depot
    for position in range(len(stops)):
        tour[position + 1] = stops[position]
    _three_opt(tables.two_way_costs, tour)
    for _ in range(2):  # Asymmetric costs make the two directions differ.
        cost = round_trip(tables.costs, depot_node, tour[1:-1])
        fits = duration_of(tables, depot, tour[1:-1]) <= tables.shifts[0]
        if fits and cost * _GAIN_FACTOR < round_trip(tables.costs, depot_node, stops):
            for position in range(len(stops)):
                stops[position] = tour[position + 1]
        _reverse(tour, 1, len(stops))


@inner
def _three_opt(costs: Array, tour: Array) -> None:
    """Exchange two or three legs until no exchange gains. The tour ends where it starts."""
    depot_node, size = tour[0], len(tour) - 1
    unimproved = 0
    while unimproved < size or tour[0] != depot_node:
        unimproved += 1
        for _ in range(2):
            if _exchange(costs, tour):
                unimproved = 0
            _reverse(tour, 1, size - 1)
        for position in range(size):
            tour[position] = tour[position + 1]
        tour[size] = tour[0]


@inner
def _exchange(costs: Array, tour: Array) -> bool:
    """Make the first improving exchange that removes the leg from `tour[0]` to `tour[1]`.

    Legs are removed and added in turn: a-b goes, b-c comes, c-d goes, d-e comes, e-f goes and
    f-a comes. Every improving exchange has an order in which the gain is positive after each
    addition (the gain criterion), so nearly all triples can be skipped.
    """
    size, a, b = len(tour) - 1, tour[0], tour[1]
    for second in range(3, size):
        c = tour[second]
        if costs[b, c] >= costs[a, b]:
            continue
        for side in (-1, 1):
            d = tour[second + side]
            removed = costs[a, b] + costs[c, d]
            if side < 0 and removed > (costs[b, c] + costs[d, a]) * _GAIN_FACTOR:
                _reverse(tour, 1, second - 1)
                return True
            # With d after c, the stops from b to c form a loop, which the third cut must open.
            for third in range(1, size if side < 0 else second + 1):
                e = tour[third]
                added = costs[b, c] + costs[d, e]
                if added >= removed:
                    continue
                for turn in (-1, 1):
                    f = tour[third + turn]
                    if removed + costs[e, f] > (added + costs[f, a]) * _GAIN_FACTOR and _reconnect(
                        tour, second, side, third, turn
                    ):
                        return True
    return False


@inner
def _reconnect(tour: Array, second: int, side: int, third: int, turn: int) -> bool:
    """Carry out an exchange by reversals, unless it would split the tour in two."""
    if side < 0 and turn > 0 and third < second - 1:
        reversals = ((1, second - 1), (1, second - third - 1), (0, 0))
    elif side < 0 and turn < 0 and third > second:
        reversals = ((1, second - 1), (1, third - 1), (0, 0))
    elif side > 0 and turn > 0 and third < second:
        reversals = ((1, third), (third + 1, second), (1, second))
    elif side > 0 and turn < 0 and third > 1:
        reversals = ((1, third - 1), (third, second), (0, 0))
    else:
        return False
    for first, last in reversals:
        _reverse(tour, first, last)
    return True


@inner
def _reverse(tour: Array, first: int, last: int) -> None:
    while first < last:
        tour[first], tour[last] = tour[last], tour[first]
        first, last = first + 1, last - 1
