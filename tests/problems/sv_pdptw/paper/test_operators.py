import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.sv_pdptw.genes import GENE, traits
from problems.sv_pdptw.paper import operators

pytestmark = pytest.mark.kernels


def route(stops):
    return np.array(stops, GENE)


def used_scratch(*shape, dtype=GENE):
    """Scratch space as an earlier call may have left it."""
    return np.ones(shape, dtype)


def ox(keeper, filler, start, end):
    child, taken = used_scratch(len(keeper)), used_scratch(len(keeper) + 1, dtype=bool)
    operators.order_crossover(route(keeper), route(filler), start, end, child, taken)
    return child.tolist()


def uox(keeper, filler, bits, kept):
    child, room = used_scratch(len(keeper)), len(keeper) + 1
    parents, scratch = (
        (route(keeper), route(filler)),
        (used_scratch(room, dtype=bool), used_scratch(room)),
    )
    operators.uniform_order_crossover(*parents, np.array(bits, bool), kept, child, *scratch)
    return child.tolist()


def mx1(first, second, precedence):
    child, room = used_scratch(len(first)), len(first) + 1
    ranks = np.argsort([0, *precedence])
    operators.merge_cross_1(
        route(first), route(second), ranks, child, used_scratch(room), used_scratch(2, room)
    )
    return child.tolist()


def mx2(first, second, precedence):
    child, taken = used_scratch(len(first)), used_scratch(len(first) + 1, dtype=bool)
    operators.merge_cross_2(route(first), route(second), np.argsort([0, *precedence]), child, taken)
    return child.tolist()


def adjusted(stops):
    operators.adjust(result := route(stops), used_scratch(len(stops) + 1))
    return result.tolist()


ORDER_PARENTS = [1, 2, 3, 4, 5, 6, 7, 8], [3, 5, 1, 8, 4, 7, 2, 6]
MERGE_EXAMPLE = [4, 2, 8, 6, 1, 3, 7, 5], [5, 3, 1, 6, 8, 2, 7, 4], [8, 7, 6, 5, 4, 3, 2, 1]


def test_the_papers_example_of_ox():
    first, second = ORDER_PARENTS
    assert ox(second, first, 2, 6) == [5, 6, 1, 8, 4, 7, 2, 3]
    assert ox(first, second, 2, 6) == [8, 7, 3, 4, 5, 6, 2, 1]


def test_the_papers_example_of_uox():
    (first, second), bits = ORDER_PARENTS, [0, 1, 1, 0, 1, 1, 0, 0]
    assert uox(first, second, bits, True) == [1, 2, 3, 8, 5, 6, 4, 7]
    assert uox(second, first, bits, False) == [3, 1, 4, 8, 5, 7, 2, 6]


def test_the_papers_example_of_mx1():
    assert mx1(*MERGE_EXAMPLE) == [5, 3, 8, 6, 1, 2, 7, 4]


def test_the_papers_example_of_mx2():
    assert mx2(*MERGE_EXAMPLE) == [5, 4, 3, 2, 8, 6, 1, 7]


def permutations(count):
    def of(requests):
        return st.tuples(*[st.permutations(range(1, 2 * requests + 1))] * count)

    return st.integers(1, 12).flatmap(of)


@given(permutations(1))
def test_adjustment_puts_each_pickup_first_in_its_requests_two_positions(drawn):
    [stops], requests = drawn, len(drawn[0]) // 2
    result = adjusted(stops)
    for pair in zip(range(1, requests + 1), range(requests + 1, 2 * requests + 1), strict=True):
        assert list(map(result.index, pair)) == sorted(map(stops.index, pair))


@given(permutations(2), st.data())
def test_ox_keeps_a_segment_and_the_other_parents_order_around_it(parents, data):
    keeper, filler = parents
    start, end = sorted(data.draw(st.sets(st.integers(0, len(keeper)), min_size=2, max_size=2)))
    child, segment = ox(keeper, filler, start, end), keeper[start:end]
    rest = [stop for stop in filler[end:] + filler[:end] if stop not in segment]
    assert child[start:] + child[:start] == segment + rest


@given(permutations(2), st.booleans(), st.data())
def test_uox_keeps_the_marked_stops_and_the_other_parents_order_between(parents, kept, data):
    keeper, filler = parents
    bits = data.draw(st.tuples(*[st.booleans()] * len(keeper)))
    rest = (stop for stop in filler if bits[keeper.index(stop)] != kept)
    expected = [stop if bit == kept else next(rest) for stop, bit in zip(keeper, bits, strict=True)]
    assert uox(keeper, filler, bits, kept) == expected


@given(permutations(3))
def test_mx1_swaps_the_parents_until_they_agree(drawn):
    *parents, precedence = map(list, drawn)
    child = mx1(*drawn)
    for place, stop in enumerate(child):
        assert stop == min((parent[place] for parent in parents), key=precedence.index)
        for parent in parents:
            source = parent.index(stop)
            parent[source], parent[place] = parent[place], stop
    assert parents == [child, child]


@given(permutations(3))
def test_mx2_always_takes_the_earlier_of_the_parents_heads(drawn):
    *parents, precedence = map(list, drawn)
    for stop in mx2(*drawn):
        assert stop == min((parent[0] for parent in parents), key=precedence.index)
        for parent in parents:
            parent.remove(stop)
    assert parents == [[], []]


def test_traits_are_each_stops_predecessor():
    assert traits(route([[2, 1, 4, 3], [1, 3, 2, 4]])).tolist() == [[2, 0, 4, 1], [0, 3, 1, 2]]
