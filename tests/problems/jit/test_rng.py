"""The distributions of the kernels' random numbers."""

import numpy as np
import pytest
from scipy import stats

from problems.jit import rng as numbers

pytestmark = pytest.mark.kernels


@pytest.fixture
def rng():
    return numbers.random_state(np.random.SeedSequence(7))


def test_the_generator_is_numpys_sfc64(rng):
    expected = np.random.SFC64(np.random.SeedSequence(7)).random_raw(1000).tolist()
    assert [numbers.next_bits(rng) for _ in expected] == expected


def test_pairs_are_uniform_and_independent(rng):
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
