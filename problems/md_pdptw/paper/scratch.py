"""Working space for the kernels, which cannot allocate."""

from typing import NamedTuple

import numpy as np

from problems.md_pdptw.kernel_tables import Tables
from problems.population import Array


class Workspace(NamedTuple):
    """Nothing in it outlasts the making of one individual."""

    bounds: Array
    """The couples of depot d are those from place bounds[d] up to bounds[d + 1]."""
    moving_in: Array
    """Per request, the depot in whose list a crossover moves it, if it does."""
    cursors: Array
    """Per depot, the place from which a crossover goes on filling its list."""
    marks: Array
    """Per node, what a correction knows of it."""
    nodes: Array
    shares: Array
    """Per node, the distance and tardiness of the route that ends with it."""


def workspace_for(tables: Tables) -> Workspace:
    nodes = len(tables.travel)
    return Workspace(
        bounds=np.zeros(len(tables.fleets) + 1, np.int64),
        moving_in=np.zeros(len(tables.pairs), np.int64),
        cursors=np.zeros(len(tables.fleets), np.int64),
        marks=np.zeros(nodes, np.int8),
        nodes=np.zeros(nodes, np.int32),
        shares=np.zeros((nodes, 2)),
    )
