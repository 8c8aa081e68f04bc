"""The working space of the kernels, which cannot allocate."""

from typing import NamedTuple

import numpy as np

from problems.mcvrp.kernel_tables import Tables
from problems.mcvrp.paper.loading import Hold, empty_hold
from problems.population import Array


class Workspace(NamedTuple):
    hold: Hold
    string: Array
    """Room for all genes."""
    marks: Array
    """By place and product; all 0 between steps."""
    visited: Array
    """By place; all false between steps."""


def workspace_for(tables: Tables) -> Workspace:
    return Workspace(
        hold=empty_hold(tables),
        string=np.zeros(tables.quantities.size, np.int32),
        marks=np.zeros(tables.quantities.shape, np.uint8),
        visited=np.zeros(len(tables.quantities), np.bool_),
    )
