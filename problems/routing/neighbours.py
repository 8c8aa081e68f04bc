"""Each point's nearest neighbours, without a full distance matrix."""

import math

import numpy as np

from problems.jit.decorators import kernel, step
from problems.population import Array


def nearest_neighbours(points: Array, count: int) -> Array:
    """For each point, up to `count` other points, nearest first. Ties go to the lower index."""
    count = min(count, len(points) - 1)
    neighbours = np.zeros((len(points), count), dtype=np.uint16)
    if count:
        _fill(points, neighbours, np.empty(count))
    return neighbours


@step
def squared_distance(points: Array, a: int, b: int) -> float:
    dx: float = points[a, 0] - points[b, 0]
    dy: float = points[a, 1] - points[b, 1]
    return dx * dx + dy * dy


@kernel
def _fill(points: Array, neighbours: Array, distances: Array) -> None:
    for point in range(len(points)):
        row = neighbours[point]
        distances[:] = math.inf
        for other in range(len(points)):
            distance = squared_distance(points, point, other)
            if other == point or distance >= distances[-1]:
                continue
            position = len(distances) - 1
            while position > 0 and distances[position - 1] > distance:
                distances[position], row[position] = distances[position - 1], row[position - 1]
                position -= 1
            distances[position], row[position] = distance, other
