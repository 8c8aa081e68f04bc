from collections import Counter

import pytest

from islands import Search
from islands.migration.topology import edges_at
from problems import InputError


def edges(topology, islands, generation=10, **more):
    return edges_at(Search(topology=topology, islands=islands, **more), generation)


@pytest.mark.parametrize(
    ("topology", "expected"),
    [
        ("ring", "01 12 23 30"),
        ("two-way-ring", "01 03 10 12 21 23 30 32"),
        ("torus", "01 02 10 13 20 23 31 32"),
        ("star", "01 02 03 10 20 30"),
        ("complete", "01 02 03 10 12 13 20 21 23 30 31 32"),
        ("none", ""),
    ],
)
def test_four_islands(topology, expected):
    assert [f"{a}{b}" for a, b in edges(topology, 4)] == expected.split()
    assert edges(topology, 1) == []


def test_a_torus_wraps_in_both_directions():
    found = edges("torus", 12)
    assert [b for a, b in found if a == 0] == [1, 3, 4, 8]
    assert set(Counter(a for a, _ in found).values()) == {4}
    assert edges("torus", 7) == edges("two-way-ring", 7)


def test_random_is_a_new_ring_each_time_and_follows_the_seed():
    found = edges("random", 9)
    assert sorted(a for a, _ in found) == sorted(b for _, b in found) == list(range(9))
    assert found == edges("random", 9)
    assert found != edges("random", 9, generation=20)
    assert found != edges("random", 9, seed=1)


def test_own_edges_are_used_as_given():
    assert edges_at(Search(edges=[(2, 0), (0, 1)]), 5) == [(0, 1), (2, 0)]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"edges": [(0, 4)]}, "0:4 names island 4"),
        ({"edges": [(1, 1)]}, "to itself"),
        ({"edges": [(0, 1), (0, 1)]}, "twice"),
        ({"edges": [(0, 1)], "topology": "star"}, "Drop one"),
        ({"topology": "edges"}, "none are given"),
    ],
)
def test_bad_edges_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        Search.parse(settings)
