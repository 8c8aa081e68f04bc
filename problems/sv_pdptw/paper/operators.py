"""The paper's operators on routes, which are permutations of the stops from 1 to 2N.

None draws a random number: the caller chooses the cuts and the bits. `taken` and `positions` are
scratch space, indexed by stop.
"""

from problems.jit.decorators import kernel, step
from problems.population import Array


@kernel
def adjust(route: Array, positions: Array) -> None:
    """Algorithm 2: where a delivery comes before its pickup, swap the two."""
    requests = len(route) // 2
    for position in range(len(route)):
        positions[route[position]] = position
    for pickup in range(1, requests + 1):
        one, other = positions[pickup], positions[pickup + requests]
        route[min(one, other)], route[max(one, other)] = pickup, pickup + requests


@kernel
def order_crossover(
    keeper: Array, filler: Array, start: int, end: int, child: Array, taken: Array
) -> None:
    """OX: keep one parent's stops between the cuts, and go on in the other's order from there."""
    length = len(child)
    taken[:] = False
    for position in range(start, end):
        child[position], taken[keeper[position]] = keeper[position], True
    gap = end
    for position in range(end, end + length):
        stop = filler[_wrap(position, length)]
        if not taken[stop]:
            child[_wrap(gap, length)] = stop
            gap += 1


@step
def _wrap(position: int, length: int) -> int:
    return position - length if position >= length else position


@kernel
def uniform_order_crossover(
    keeper: Array, filler: Array, bits: Array, kept: bool, child: Array, taken: Array, rest: Array
) -> None:
    """UOX: keep one parent's stops where the bit is `kept`, and order the rest as the other does.

    The bits are random, so a branch on one would be mispredicted half the time. There is none.
    """
    for position in range(len(child)):
        taken[keeper[position]] = bits[position] == kept
    count = 0
    for stop in filler:
        rest[count] = stop
        count += not taken[stop]
    count = 0
    for position in range(len(child)):
        own, other, is_gap = keeper[position], rest[count], bits[position] != kept
        child[position] = own + is_gap * (other - own)
        count += is_gap


@kernel
def merge_cross_1(
    first: Array, second: Array, ranks: Array, child: Array, other_child: Array, positions: Array
) -> None:
    """MX1: at each position, take the stop of lower rank, and swap it there in the other parent.

    `child` and `other_child` start as the parents and end up equal. `positions` has a row for each.
    """
    for position in range(len(child)):
        child[position], positions[0, first[position]] = first[position], position
        other_child[position], positions[1, second[position]] = second[position], position
    for position in range(len(child)):
        one, other = child[position], other_child[position]
        if ranks[one] < ranks[other]:
            _swap_in(other_child, positions[1], position, one)
        elif one != other:
            _swap_in(child, positions[0], position, other)


@step
def _swap_in(route: Array, positions: Array, position: int, stop: int) -> None:
    displaced, source = route[position], positions[stop]
    route[source], positions[displaced] = displaced, source
    route[position] = stop


@kernel
def merge_cross_2(first: Array, second: Array, ranks: Array, child: Array, taken: Array) -> None:
    """MX2: merge the parents like two sorted lists, removing each chosen stop from both."""
    taken[:] = False
    one = other = 0
    for position in range(len(child)):
        while taken[first[one]]:
            one += 1
        while taken[second[other]]:
            other += 1
        stop = first[one] if ranks[first[one]] < ranks[second[other]] else second[other]
        child[position], taken[stop] = stop, True
