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
    """Lengths and loads are whole numbers of tiny units, so that sums of them are exact.

    A solution then has one cost, by whatever additions and subtractions it was reached.
    """

    points: Array
    edges: Array
    """Ticks between customers, then a row and a column of zeros; empty if too large."""
    demands: Array
    neighbours: Array
    capacity: int
    depot_cost: float
    route_cost: float
    ticks_per_length: float
    cost_per_tick: float
    left: float
    bottom: float
    right: float
    top: float


@lru_cache(maxsize=16)  # The islands and runs on a worker share their instances' tables.
def tables_of(instance: ContinuousLrpInstance) -> Tables:
    left, bottom = instance.plane.min(axis=0).tolist()
    right, top = instance.plane.max(axis=0).tolist()
    if instance.whole_hundredths:
        ticks_per_length, cost_per_tick = 100.0, 1.0
    else:
        # The finest tick at which the longest possible solution is still exact in a float.
        longest = 2 * len(instance.plane) * math.hypot(right - left, top - bottom)
        ticks_per_length = 2.0 ** min(52 - math.frexp(longest)[1], 1000)
        cost_per_tick = 1 / ticks_per_length
    demands, capacity = integer_loads(instance.demands, instance.vehicle_capacity)
    return Tables(
        points=instance.plane,
        edges=_edge_table(instance.plane, ticks_per_length),
        demands=demands,
        neighbours=nearest_neighbours(instance.plane, NEIGHBOURS),
        capacity=capacity,
        depot_cost=float(instance.depot_cost),
        route_cost=float(instance.route_cost),
        ticks_per_length=ticks_per_length,
        cost_per_tick=cost_per_tick,
        left=left,
        bottom=bottom,
        right=right,
        top=top,
    )


def _edge_table(points: Array, ticks_per_length: float) -> Array:
    if len(points) > MAX_TABULATED:
        return np.empty((0, 0), np.int64)
    lengths = np.sqrt(np.square(points[:, np.newaxis] - points).sum(axis=2))
    return np.pad(np.ceil(lengths * ticks_per_length).astype(np.int64), (0, 1))


@step
def edge(tables: Tables, one: int, other: int) -> int:
    """Ticks between two customers. Any higher number stands for a depot, and gives 0."""
    customers = len(tables.points)
    if len(tables.edges):
        return int(tables.edges[np.uintp(min(one, customers)), np.uintp(min(other, customers))])
    if max(one, other) >= customers:
        return 0
    return math.ceil(
        math.sqrt(squared_distance(tables.points, one, other)) * tables.ticks_per_length
    )
