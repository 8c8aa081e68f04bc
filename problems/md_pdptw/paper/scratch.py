"""Scratch space for the kernels, which cannot allocate."""

from typing import NamedTuple

import numpy as np

from problems.md_pdptw.kernel_tables import Tables
from problems.population import Array


class Scratch(NamedTuple):
    """Its contents are valid only while one individual is being made."""

    bounds: Array
    """The couples of depot d are those from position bounds[d] up to bounds[d + 1]."""
    moving_in: Array
    """Per request, the depot in whose list a crossover moves it, if it does."""
    cursors: Array
    """Per depot, the position from which a crossover goes on filling its list."""
    marks: Array
    """Per node, the state of its request during a correction: waiting, on board or delivered."""
    nodes: Array
    route_totals: Array
    """Per node, the distance and tardiness of the route that ends with it."""


def allocate_scratch(tables: Tables) -> Scratch:
    nodes = len(tables.travel)
    return Scratch(
        bounds=np.zeros(len(tables.fleets) + 1, np.int64),
        moving_in=np.zeros(len(tables.pairs), np.int64),
        cursors=np.zeros(len(tables.fleets), np.int64),
        marks=np.zeros(nodes, np.int8),
        nodes=np.zeros(nodes, np.int32),
        route_totals=np.zeros((nodes, 2)),
    )
