"""The paper's operators on routes, which are permutations of the stops from 1 to 2N.

None draws a random number: the caller chooses the cuts and the bits. `taken` and `places` are
working space, indexed by stop.
"""

from problems.jit.decorators import kernel, step
from problems.population import Array


@kernel
def adjust(route: Array, places: Array) -> None:
    """Algorithm 2: where a delivery comes before its pickup, the two change places."""
    requests = len(route) // 2
    for place in range(len(route)):
        places[route[place]] = place
    for pickup in range(1, requests + 1):
        one, other = places[pickup], places[pickup + requests]
        route[min(one, other)], route[max(one, other)] = pickup, pickup + requests


@kernel
def order_crossover(
    keeper: Array, filler: Array, start: int, end: int, child: Array, taken: Array
) -> None:
    """OX: keep one parent's stops between the cuts, and go on in the other's order from there."""
    length = len(child)
    taken[:] = False
    for place in range(start, end):
        child[place], taken[keeper[place]] = keeper[place], True
    gap = end
    for place in range(end, end + length):
        stop = filler[_around(place, length)]
        if not taken[stop]:
            child[_around(gap, length)] = stop
            gap += 1


@step
def _around(place: int, length: int) -> int:
    return place - length if place >= length else place


@kernel
def uniform_order_crossover(
    keeper: Array, filler: Array, bits: Array, kept: bool, child: Array, taken: Array, rest: Array
) -> None:
    """UOX: keep one parent's stops where the bit is `kept`, and order the rest as the other does.

    The bits are random, so a branch on one would be mispredicted half the time. There is none.
    """
    for place in range(len(child)):
        taken[keeper[place]] = bits[place] == kept
    count = 0
    for stop in filler:
        rest[count] = stop
        count += not taken[stop]
    count = 0
    for place in range(len(child)):
        own, other, is_gap = keeper[place], rest[count], bits[place] != kept
        child[place] = own + is_gap * (other - own)
        count += is_gap


@kernel
def merge_cross_1(
    first: Array, second: Array, ranks: Array, child: Array, twin: Array, places: Array
) -> None:
    """MX1: at each place the stop of lower rank wins, and the other parent swaps it to there.

    `child` and `twin` start as the parents and end up equal. `places` has a row for each.
    """
    for place in range(len(child)):
        child[place], places[0, first[place]] = first[place], place
        twin[place], places[1, second[place]] = second[place], place
    for place in range(len(child)):
        one, other = child[place], twin[place]
        if ranks[one] < ranks[other]:
            _swap_in(twin, places[1], place, one)
        elif one != other:
            _swap_in(child, places[0], place, other)


@step
def _swap_in(route: Array, places: Array, place: int, stop: int) -> None:
    ousted, source = route[place], places[stop]
    route[source], places[ousted] = ousted, source
    route[place] = stop


@kernel
def merge_cross_2(first: Array, second: Array, ranks: Array, child: Array, taken: Array) -> None:
    """MX2: merge the parents like two sorted lists, striking each chosen stop from both."""
    taken[:] = False
    one = other = 0
    for place in range(len(child)):
        while taken[first[one]]:
            one += 1
        while taken[second[other]]:
            other += 1
        stop = first[one] if ranks[first[one]] < ranks[second[other]] else second[other]
        child[place], taken[stop] = stop, True
