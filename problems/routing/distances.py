"""Distance matrices for kernels."""

import numpy as np

from problems.population import Array
from problems.routing.metric import Metric
from problems.routing.travel import Atlas

_MAX_PIVOTS = 200


def distance_matrix(atlas: Atlas, points: Array) -> Array:
    """A new matrix, which kernels may change, for the first `len(points)` places of the atlas."""
    return Metric.of(atlas, points).full_matrix()


def distances_between(atlas: Atlas, origins: Array, targets: Array) -> Array:
    """Straight-line or great-circle distances. Any matrix in the atlas is ignored."""
    places = np.arange(len(origins) + len(targets))
    metric = Metric.direct(atlas, np.vstack((origins, targets)))
    return metric.between(places[: len(origins)], places[len(origins) :])


def points_from_distances(distances: Array) -> Array:
    """Points that are roughly these distances apart.

    This is classical multidimensional scaling, on a sample of the columns.
    """
    sample = slice(None, None, 1 + len(distances) // _MAX_PIVOTS)
    squares = np.square((distances[:, sample] + distances[sample].T) / 2)
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    directions, spreads, _ = np.linalg.svd(centred, full_matrices=False)
    points = np.zeros((len(distances), 2))
    points[:, : len(spreads)] = directions[:, :2] * np.sqrt(spreads[:2] / 2)
    return points
