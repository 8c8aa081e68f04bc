"""The scratch space of the kernels, which cannot allocate."""

from typing import NamedTuple

import numpy as np

from problems.mcvrp.kernel_tables import Tables
from problems.mcvrp.paper.loading import Loading, empty_loading
from problems.population import Array


class Scratch(NamedTuple):
    loading: Loading
    string: Array
    """Room for all genes."""
    marks: Array
    """By place and product; all 0 between steps."""
    visited: Array
    """By place; all false between steps."""


def allocate_scratch(tables: Tables) -> Scratch:
    return Scratch(
        loading=empty_loading(tables),
        string=np.zeros(tables.quantities.size, np.int32),
        marks=np.zeros(tables.quantities.shape, np.uint8),
        visited=np.zeros(len(tables.quantities), np.bool_),
    )
