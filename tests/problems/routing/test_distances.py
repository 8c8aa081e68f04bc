"""Great-circle distances."""

import math

import numpy as np
import pytest

from problems.routing.checks import direct_length
from problems.routing.distances import distance_matrix
from problems.routing.travel import EARTH_RADIUS, Atlas

EARTH = Atlas(radius=EARTH_RADIUS["km"])


def test_great_circles_have_their_known_lengths():
    places = np.array([(0, 0), (0, 90), (180, 0), (179.5, 0), (-179.5, 0)], float)
    matrix, degree = distance_matrix(EARTH, places), 2 * math.pi * 6371.0088 / 360
    assert [matrix[0, 1], matrix[0, 2], matrix[3, 4]] == pytest.approx(
        [90 * degree, 180 * degree, degree], rel=1e-7
    )
    assert direct_length(EARTH, (-0.1278, 51.5074), (2.3522, 48.8566)) == pytest.approx(
        343.56, 1e-4
    )


@pytest.mark.parametrize("spread", [0.01, 1, 80])
def test_kernels_and_checkers_agree_on_great_circle_distances(spread):
    places = np.random.default_rng(0).uniform(-spread, spread, (30, 2)) + np.array([20, 5])
    lengths = [[direct_length(EARTH, one, other) for other in places] for one in places]
    matrix = distance_matrix(EARTH, places)
    np.testing.assert_allclose(matrix, lengths, rtol=1e-11, atol=1e-10)
    assert np.array_equal(matrix, matrix.T)
