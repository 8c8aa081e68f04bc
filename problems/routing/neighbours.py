"""Each point's nearest neighbours, without a full distance matrix."""

import math

import numpy as np

from problems.jit.decorators import kernel, step
from problems.population import Array


def nearest_neighbours(points: Array, count: int) -> Array:
    """A row per point: up to `count` other points, nearest first, ties by position."""
    count = min(count, len(points) - 1)
    neighbours = np.zeros((len(points), count), dtype=np.uint16)
    if count:
        _fill(points, neighbours, np.empty(count))
    return neighbours


@step
def squared_distance(points: Array, a: int, b: int) -> float:
    across: float = points[a, 0] - points[b, 0]
    up: float = points[a, 1] - points[b, 1]
    return across * across + up * up


@kernel
def _fill(points: Array, neighbours: Array, gaps: Array) -> None:
    for point in range(len(points)):
        row = neighbours[point]
        gaps[:] = math.inf
        for other in range(len(points)):
            gap = squared_distance(points, point, other)
            if other == point or gap >= gaps[-1]:
                continue
            place = len(gaps) - 1
            while place > 0 and gaps[place - 1] > gap:
                gaps[place], row[place] = gaps[place - 1], row[place - 1]
                place -= 1
            gaps[place], row[place] = gap, other
