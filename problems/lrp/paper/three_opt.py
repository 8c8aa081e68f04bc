"""Route improvement (section 3.4): the 3-opt of Lin (1965)."""

from problems.jit.decorators import inner
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import (
    Plan,
    clear,
    close_route,
    duration_of,
    push_all,
    round_trip,
    settle,
    stops_of,
)
from problems.population import Array

# A gain must be more than rounding could explain, or two rings might replace each other for ever.
_SURELY = 1 + 1e-12


@inner
def improve_routes(tables: Tables, plan: Plan, improved: Plan, space: Array) -> None:
    """Write the plan with each route 3-optimal, unless that would make it last too long.

    `space` has room for all customers and two more.
    """
    clear(improved)
    for number in range(plan.tally.routes):
        stops, depot = stops_of(plan, number), plan.routes[number].depot
        push_all(improved, stops)
        if not plan.routes[number].improved:
            own = improved.stops[improved.tally.stops - len(stops) : improved.tally.stops]
            _improve(tables, depot, own, space[: len(stops) + 2])
        close_route(tables, improved, depot)
        improved.routes[number].improved = True
    settle(tables, improved)


@inner
def _improve(tables: Tables, depot: int, stops: Array, ring: Array) -> None:
    ring[0] = ring[-1] = home = len(tables.customers) + depot
    for place in range(len(stops)):
        ring[place + 1] = stops[place]
    _three_opt(tables.two_way_costs, ring)
    for _ in range(2):  # One-way costs make the two directions differ.
        cost = round_trip(tables.costs, home, ring[1:-1])
        fits = duration_of(tables, depot, ring[1:-1]) <= tables.shifts[0]
        if fits and cost * _SURELY < round_trip(tables.costs, home, stops):
            for place in range(len(stops)):
                stops[place] = ring[place + 1]
        _reverse(ring, 1, len(stops))


@inner
def _three_opt(costs: Array, ring: Array) -> None:
    """Exchange two or three legs until no exchange gains. The ring ends where it starts."""
    home, size = ring[0], len(ring) - 1
    fruitless = 0
    while fruitless < size or ring[0] != home:
        fruitless += 1
        for _ in range(2):
            if _exchange(costs, ring):
                fruitless = 0
            _reverse(ring, 1, size - 1)
        for place in range(size):
            ring[place] = ring[place + 1]
        ring[size] = ring[0]


@inner
def _exchange(costs: Array, ring: Array) -> bool:
    """Make the first gainful exchange that removes the leg from `ring[0]` to `ring[1]`.

    Legs are removed and added in turn: a-b goes, b-c comes, c-d goes, d-e comes, e-f goes and
    f-a comes. Any gainful exchange can be begun so that it is ahead after each addition, which
    spares nearly all of the triples.
    """
    size, a, b = len(ring) - 1, ring[0], ring[1]
    for second in range(3, size):
        c = ring[second]
        if costs[b, c] >= costs[a, b]:
            continue
        for side in (-1, 1):
            d = ring[second + side]
            removed = costs[a, b] + costs[c, d]
            if side < 0 and removed > (costs[b, c] + costs[d, a]) * _SURELY:
                _reverse(ring, 1, second - 1)
                return True
            # With d after c, the stops from b to c form a loop, which the third cut must open.
            for third in range(1, size if side < 0 else second + 1):
                e = ring[third]
                added = costs[b, c] + costs[d, e]
                if added >= removed:
                    continue
                for turn in (-1, 1):
                    f = ring[third + turn]
                    if removed + costs[e, f] > (added + costs[f, a]) * _SURELY and _reconnect(
                        ring, second, side, third, turn
                    ):
                        return True
    return False


@inner
def _reconnect(ring: Array, second: int, side: int, third: int, turn: int) -> bool:
    """Carry out an exchange by reversals, unless it would not leave one ring."""
    if side < 0 and turn > 0 and third < second - 1:
        turns = ((1, second - 1), (1, second - third - 1), (0, 0))
    elif side < 0 and turn < 0 and third > second:
        turns = ((1, second - 1), (1, third - 1), (0, 0))
    elif side > 0 and turn > 0 and third < second:
        turns = ((1, third), (third + 1, second), (1, second))
    elif side > 0 and turn < 0 and third > 1:
        turns = ((1, third - 1), (third, second), (0, 0))
    else:
        return False
    for first, last in turns:
        _reverse(ring, first, last)
    return True


@inner
def _reverse(ring: Array, first: int, last: int) -> None:
    while first < last:
        ring[first], ring[last] = ring[last], ring[first]
        first, last = first + 1, last - 1
