"""Copying rows by whole cache lines."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.jit.aligned_arrays import aligned_rows, copy_head

pytestmark = pytest.mark.kernels


@given(st.integers(1, 90), st.sampled_from(["u2", "u2,u2,u2", "f8,f8,f8"]))
def test_copying_a_row_does_not_change_the_next_row(columns, kind):
    table = aligned_rows(3, columns, np.dtype(kind))
    table[0], table[1:] = 1, 2
    copy_head(table[0], table[1], columns)
    assert np.array_equal(table[1, :columns], table[0, :columns])
    assert (table[2] == np.full(1, 2, table.dtype)).all()
