"""Distance matrices for kernels."""

import math

import numpy as np

from problems.population import Array
from problems.routing.travel import Atlas

_SMALL_SINE = 0.02
"""Below this, five terms of the arcsine's series are exact to the last bit."""
_MAX_PIVOTS = 200


def distance_matrix(atlas: Atlas, points: Array) -> Array:
    """A new matrix, which kernels may change, for the first `len(points)` places of the atlas."""
    if atlas.distances is None:
        return distances_between(atlas, points, points)
    return np.ascontiguousarray(atlas.distances[: len(points), : len(points)] / atlas.divisor)


def distances_between(atlas: Atlas, origins: Array, targets: Array) -> Array:
    """Straight-line or great-circle distances. Any matrix in the atlas is ignored."""
    if atlas.radius is None:
        matrix, scale = _straight_distances(origins, targets), 1.0
    else:
        ends = [unit_vectors([atlas.position(p) for p in each]) for each in (origins, targets)]
        matrix, scale = _straight_distances(*ends), atlas.radius
        _chords_to_arcs(matrix, longest=float(np.ptp(np.vstack(ends), axis=0).sum()))
    if scale != atlas.divisor:
        matrix *= scale / atlas.divisor
    return matrix


def euclidean_matrix(points: Array) -> Array:
    return _straight_distances(points, points)


def unit_vectors(positions: list[tuple[float, float]]) -> Array:
    """The unit vector from the earth's centre to each longitude and latitude."""
    angles = ((math.radians(east), math.radians(north)) for east, north in positions)
    return np.array(
        [(math.cos(n) * math.cos(e), math.cos(n) * math.sin(e), math.sin(n)) for e, n in angles]
    )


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


def _straight_distances(origins: Array, targets: Array) -> Array:
    """Euclidean distances. Unlike `hypot`, this gives the same bits on every processor."""
    matrix: Array = np.zeros((len(origins), len(targets)))
    axes = np.array(targets.T, np.float64, order="C")
    for row, origin in zip(matrix, origins, strict=True):  # Row by row, to save memory.
        for coordinate, axis in zip(origin, axes, strict=True):
            row += np.square(coordinate - axis)
    np.sqrt(matrix, out=matrix)
    return matrix


def _chords_to_arcs(chords: Array, longest: float) -> None:
    """Turn chords of the unit sphere into its arcs.

    NumPy's arcsine differs between processors. So the angle is halved until a series is exact.
    """
    halvings = max(0, math.ceil(math.log2(max(longest / _SMALL_SINE, 1))))
    for row in chords:
        sine = np.minimum(row / 2, 1)
        for _ in range(halvings):
            sine /= np.sqrt(2 + 2 * np.sqrt(1 - sine * sine))
        square = sine * sine
        series = 1 / 6 + square * (3 / 40 + square * (5 / 112 + square * (35 / 1152)))
        row[:] = (sine + sine * square * series) * 2.0 ** (halvings + 1)
