"""Nearest neighbours, compared with a full sort."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.routing.neighbours import nearest_neighbours

pytestmark = pytest.mark.kernels


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=20))
def test_neighbours_match_a_full_sort(places):
    points = np.array(places, dtype=float)
    gaps = np.square(points[:, None] - points).sum(axis=2)
    np.fill_diagonal(gaps, np.inf)
    expected = np.argsort(gaps, kind="stable")[:, : min(5, len(points) - 1)]
    assert np.array_equal(nearest_neighbours(points, 5), expected)
