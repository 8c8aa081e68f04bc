import math

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems import Population
from problems.pareto import archive_of, assign_crowding, assign_ranks

pytestmark = pytest.mark.kernels

# Few values, so that ties and equal points are common.
POINTS = st.integers(2, 3).flatmap(
    lambda width: st.lists(st.tuples(*[st.integers(0, 5)] * width), min_size=1, max_size=30)
)


def ranks_of(points, violation=None):
    objectives, ranks = np.array(points, float), np.empty(len(points), int)
    violation = np.array(violation or [0] * len(points), float)
    assign_ranks(objectives, violation, np.empty_like(ranks), ranks)
    return ranks.tolist()


def archived_points(points, capacity, violation=None):
    objectives = np.array(points, float)
    violation = np.array(violation or [0] * len(points), float)
    archive = archive_of(Population(-objectives, objectives, violation, None), capacity)
    used = np.isfinite(archive.violation)
    assert np.array_equal(archive.genes[used], -archive.objectives[used])
    return sorted(map(tuple, archive.objectives[used].tolist()))


@given(POINTS)
def test_ranks_match_repeated_removal_of_the_non_dominated_front(points):
    array, expected = np.array(points, float), np.full(len(points), -1)
    while len(rest := np.flatnonzero(expected < 0)):
        front = moocore.is_nondominated(array[rest], keep_weakly=True)
        expected[rest[front]] = expected.max() + 1
    assert ranks_of(points) == expected.tolist()


def test_a_smaller_violation_outranks_any_objectives():
    assert ranks_of([(0, 0), (9, 9), (1, 1), (8, 8)], [2, 0, 1, 0]) == [3, 1, 2, 0]


def test_crowding_is_the_box_between_neighbours_of_the_same_rank():
    objectives = np.array([(0, 10), (1, 6), (5, 9), (4, 1), (8, 0)], float)
    distances = np.empty(5)
    assign_crowding(objectives, np.array([0, 0, 1, 0, 0]), distances)
    expected = [math.inf, 4 / 8 + 9 / 10, 0, 7 / 8 + 6 / 10, math.inf]
    assert distances.tolist() == pytest.approx(expected)


@given(POINTS)
def test_an_archive_with_room_holds_the_whole_front_once(points):
    front = moocore.filter_dominated(np.array(points, float))
    assert archived_points(points, capacity=30) == sorted(map(tuple, front.tolist()))


def test_a_full_archive_drops_the_most_crowded_point():
    assert archived_points([(0, 9), (1, 8), (9, 0), (5, 5)], capacity=3) == [(0, 9), (5, 5), (9, 0)]


def test_an_archive_of_one_keeps_the_least_violating_and_then_the_cheapest():
    assert archived_points([(1,), (7,), (5,), (6,)], capacity=1, violation=[3, 1, 1, 1]) == [(5,)]
