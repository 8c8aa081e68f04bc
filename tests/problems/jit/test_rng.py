import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from problems.jit import rng as numbers
from problems.jit.aligned_arrays import aligned_rows, copy_head
from problems.routing.neighbours import nearest_neighbours
from problems.routing.selection import choose_couples, next_cheapest

pytestmark = pytest.mark.kernels


@pytest.fixture
def rng():
    return numbers.random_state(np.random.SeedSequence(7))


def test_the_generator_is_numpys_sfc64(rng):
    expected = np.random.SFC64(np.random.SeedSequence(7)).random_raw(1000).tolist()
    assert [numbers.next_bits(rng) for _ in expected] == expected


def test_pairs_are_even_and_independent(rng):
    counts = np.zeros((3, 5))
    for _ in range(15_000):
        counts[numbers.two_below(rng, 3, 5)] += 1
    assert stats.chisquare(counts.ravel()).pvalue > 0.001


def test_chances_follow_their_probabilities(rng):
    assert {numbers.two_chances(rng, 0.0, 1.0) for _ in range(2000)} == {(False, True)}
    draws = [numbers.two_chances(rng, 0.35, 0.07) for _ in range(20_000)]
    assert np.mean(draws, axis=0) == pytest.approx([0.35, 0.07], abs=0.01)


def test_radii_are_gaussian_and_angles_uniform(rng):
    assert stats.kstest([numbers.gaussian(rng) for _ in range(5000)], "norm").pvalue > 0.001
    cosines, sines = np.transpose([numbers.direction(rng) for _ in range(5000)])
    assert np.hypot(cosines, sines) == pytest.approx(1)
    assert stats.kstest(np.arctan2(sines, cosines), "uniform", (-np.pi, 2 * np.pi)).pvalue > 0.001


@pytest.mark.parametrize("entrants", [1, 2, 4])
def test_a_rank_wins_tournaments_as_often_as_theory_says(rng, entrants):
    costs = np.array([3.0, 0.0, 4.0, 1.0, 2.0])
    couples = np.empty((40_000, 2), np.uint16)
    choose_couples(costs, entrants, couples, rng)
    expected = ((5 - costs) / 5) ** entrants - ((4 - costs) / 5) ** entrants
    for winners in couples.T:
        assert np.bincount(winners) / len(winners) == pytest.approx(expected, abs=0.01)


@given(st.lists(st.integers(0, 5), min_size=1, max_size=12))
def test_elites_come_in_order_of_cost_then_position(values):
    order = [-1]
    for _ in values:
        order.append(next_cheapest(np.array(values, dtype=float), order[-1]))
    assert order[1:] == np.argsort(values, kind="stable").tolist()


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=20))
def test_neighbours_match_a_full_sort(places):
    points = np.array(places, dtype=float)
    gaps = np.square(points[:, None] - points).sum(axis=2)
    np.fill_diagonal(gaps, np.inf)
    expected = np.argsort(gaps, kind="stable")[:, : min(5, len(points) - 1)]
    assert np.array_equal(nearest_neighbours(points, 5), expected)


@given(st.integers(1, 90), st.sampled_from(["u2", "u2,u2,u2", "f8,f8,f8"]))
def test_copying_a_row_leaves_its_neighbours_alone(columns, kind):
    table = aligned_rows(3, columns, np.dtype(kind))
    table[0], table[1:] = 1, 2
    copy_head(table[0], table[1], columns)
    assert np.array_equal(table[1, :columns], table[0, :columns])
    assert (table[2] == np.full(1, 2, table.dtype)).all()
