"""An instance in the form that kernels read."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from problems.continuous_lrp.instance import ContinuousLrpInstance
from problems.jit.decorators import step
from problems.population import Array
from problems.routing.neighbours import nearest_neighbours, squared_distance
from problems.routing.tolerances import integer_loads

NEIGHBOURS = 32
MAX_TABULATED = 500
"""With more customers, a table outgrows the processor's cache and a square root is quicker."""


class Tables(NamedTuple):
    """Lengths and loads are scaled to whole numbers, so that sums of them are exact.

    A solution's cost then does not depend on the order of the changes that led to it.
    """

    points: Array
    edges: Array
    """Scaled lengths between customers, then a row and a column of zeros; empty if too large."""
    demands: Array
    neighbours: Array
    capacity: int
    depot_cost: float
    route_cost: float
    length_scale: float
    """A length is multiplied by this, and rounded up."""
    cost_per_unit: float
    """The cost of one unit of scaled length."""
    left: float
    bottom: float
    right: float
    top: float


@lru_cache(maxsize=16)  # The islands and runs on a worker share their instances' tables.
def tables_of(instance: ContinuousLrpInstance) -> Tables:
    left, bottom = instance.plane.min(axis=0).tolist()
    right, top = instance.plane.max(axis=0).tolist()
    if instance.whole_hundredths:
        length_scale, cost_per_unit = 100.0, 1.0
    else:
        # The largest scale at which the longest possible solution is still exact in a float.
        longest = 2 * len(instance.plane) * math.hypot(right - left, top - bottom)
        length_scale = 2.0 ** min(52 - math.frexp(longest)[1], 1000)
        cost_per_unit = 1 / length_scale
    demands, capacity = integer_loads(instance.demands, instance.vehicle_capacity)
    return Tables(
        points=instance.plane,
        edges=_edge_table(instance.plane, length_scale),
        demands=demands,
        neighbours=nearest_neighbours(instance.plane, NEIGHBOURS),
        capacity=capacity,
        depot_cost=float(instance.depot_cost),
        route_cost=float(instance.route_cost),
        length_scale=length_scale,
        cost_per_unit=cost_per_unit,
        left=left,
        bottom=bottom,
        right=right,
        top=top,
    )


def _edge_table(points: Array, length_scale: float) -> Array:
    if len(points) > MAX_TABULATED:
        return np.empty((0, 0), np.int64)
    lengths = np.sqrt(np.square(points[:, np.newaxis] - points).sum(axis=2))
    return np.pad(np.ceil(lengths * length_scale).astype(np.int64), (0, 1))


@step
def edge(tables: Tables, one: int, other: int) -> int:
    """The scaled length between two customers; 0 if either node is a route's head."""
    customers = len(tables.points)
    if len(tables.edges):
        return int(tables.edges[np.uintp(min(one, customers)), np.uintp(min(other, customers))])
    if max(one, other) >= customers:
        return 0
    return math.ceil(math.sqrt(squared_distance(tables.points, one, other)) * tables.length_scale)
