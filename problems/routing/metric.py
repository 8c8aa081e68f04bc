"""The costs or times of legs, computed when they are needed and not kept in a full matrix."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np

from problems.population import Array
from problems.routing.travel import Atlas

Rounding = Literal["none", "nearest", "up", "dimacs", "thousandths", "hundredths"]
"""With "dimacs", a leg is cut to one decimal. With "hundredths", it is ceil(100 * distance)."""

_SMALL_SINE = 0.02
"""Below this, five terms of the arcsine's series are exact to the last bit."""
_BLOCK = 30_000
"""How many legs are computed at once. So many fit in a processor's cache."""


@dataclass(frozen=True, eq=False)
class Metric:
    """Legs between numbered places. They have the same bits on every processor."""

    points: Array
    """A row per place: a point on the plane, or a unit vector from the earth's centre."""
    matrix: Array | None = None
    """If this is given, it holds the legs, and the points only show which places are close."""
    on_sphere: bool = False
    scale: float = 1.0
    rounding: Rounding = "none"
    rate: float = 1.0
    """A factor that applies after the rounding."""

    @classmethod
    def direct(cls, atlas: Atlas, points: Array, rounding: Rounding = "none") -> Self:
        """Straight-line or great-circle distances. Any matrix in the atlas is ignored."""
        scale = (atlas.radius or 1.0) / atlas.divisor
        if atlas.radius is None:
            return cls(np.array(points, np.float64), scale=scale, rounding=rounding)
        vectors = unit_vectors([atlas.position(point) for point in points.tolist()])
        return cls(vectors, on_sphere=True, scale=scale, rounding=rounding)

    @classmethod
    def of(cls, atlas: Atlas, points: Array, rounding: Rounding = "none") -> Self:
        """The distances between the first `len(points)` places of the atlas."""
        metric = cls.direct(atlas, points, rounding)
        if atlas.distances is None:
            return metric
        given = atlas.distances[: len(points), : len(points)] / atlas.divisor
        return replace(metric, matrix=rounded(np.ascontiguousarray(given), rounding))

    @cached_property
    def is_symmetric(self) -> bool:
        return self.matrix is None or np.array_equal(self.matrix, self.matrix.T)

    def full_matrix(self) -> Array:
        """If the metric has a matrix, this is that matrix and not a copy."""
        places = np.arange(len(self.points))
        return self.between(places, places) if self.matrix is None else self.matrix

    def between(self, origins: Array, targets: Array) -> Array:
        """A new matrix, with a row for each origin and a column for each target."""
        if self.matrix is not None:
            given: Array = self.matrix[np.ix_(origins, targets)]
            return given
        legs = np.empty((len(origins), len(targets)))
        starts, ends = self._axes[:, origins, np.newaxis], self._axes.take(targets, axis=1)
        step = 1 + _BLOCK // max(len(targets), 1)
        for first in range(0, len(origins), step):
            self._fill(legs[first : first + step], starts[:, first : first + step], ends)
        return legs

    def along(self, origins: Array, targets: Array) -> Array:
        """The leg from each origin to the target at the same index."""
        if self.matrix is not None:
            given: Array = self.matrix[origins, targets]
            return given
        legs = np.empty(np.shape(origins))
        self._fill(legs, self._axes.take(origins, axis=1), self._axes.take(targets, axis=1))
        return legs

    def nearest(self, places: Array, count: int) -> Array:
        """For each of `places`, the indices of `count` closest ones. These may include itself."""
        count = min(count, len(places))
        if self.matrix is not None:
            rows = (self.matrix[place, places] for place in places)
            return np.array([row.argsort(kind="stable")[:count].copy() for row in rows])
        from scipy.spatial import KDTree  # SciPy is slow to import.

        # Without this shift, all stops at one point would have the same few neighbours.
        points = self.points[places]
        points[:, 0] += np.linspace(0, 1e-9, len(places)) * (abs(points).max() or 1.0)
        found: Array = KDTree(points).query(points, count)[1]
        return found.reshape(len(places), count)

    def times(self, rates: float | Array) -> Self:
        """A copy whose legs are multiplied by one rate, or each by its own."""
        if self.matrix is None and isinstance(rates, int | float):
            return replace(self, rate=self.rate * rates)
        return replace(self, matrix=self.full_matrix() * rates)

    def with_last(self, points: Array) -> Self:
        """The same legs, but with the last places at these points."""
        if not len(points):
            return self
        return replace(self, points=np.concatenate((self.points[: -len(points)], points)))

    @cached_property
    def _axes(self) -> Array:
        return np.ascontiguousarray(self.points.T)

    @cached_property
    def _halvings(self) -> int:
        longest = float(np.ptp(self.points, axis=0).sum())
        return max(0, math.ceil(math.log2(max(longest / _SMALL_SINE, 1))))

    def _fill(self, legs: Array, starts: Array, ends: Array) -> None:
        """Unlike `hypot`, a sum of squares gives the same bits on every processor."""
        np.square(np.subtract(starts[0], ends[0], out=legs), out=legs)
        for start, end in zip(starts[1:], ends[1:], strict=True):
            difference = start - end
            legs += np.square(difference, out=difference)
        np.sqrt(legs, out=legs)
        if self.on_sphere:
            legs[:] = _arcs(legs, self._halvings)
        if self.scale != 1:
            legs *= self.scale
        rounded(legs, self.rounding)
        if self.rate != 1:
            legs *= self.rate


@dataclass(frozen=True, eq=False, kw_only=True)
class MappedMetric(Metric):
    """Each place stands for two of another metric: one that legs leave from, and one they lead to.

    Where that is -1, the legs are 0. Only the methods that give legs are meant for use.
    """

    base: Metric
    origins: Array
    targets: Array

    @classmethod
    def onto(cls, base: Metric, origins: Array, targets: Array) -> Self:
        points = base.points[np.where(origins < 0, targets, origins).clip(min=0)]
        return cls(points, base=base, origins=origins, targets=targets)

    def between(self, origins: Array, targets: Array) -> Array:
        starts, ends = self.origins[origins], self.targets[targets]
        legs = self.base.between(starts, ends)
        legs[starts < 0], legs[:, ends < 0] = 0, 0
        return legs

    def along(self, origins: Array, targets: Array) -> Array:
        starts, ends = self.origins[origins], self.targets[targets]
        return np.where((starts < 0) | (ends < 0), 0.0, self.base.along(starts, ends))


def rounded(distances: Array, rounding: Rounding) -> Array:
    """Round in place."""
    if rounding == "nearest":
        np.floor(np.add(distances, 0.5, out=distances), out=distances)
    elif rounding == "up":
        np.ceil(distances, out=distances)
    elif rounding == "dimacs":
        np.floor(np.multiply(distances, 10, out=distances), out=distances)
        distances /= 10
    elif rounding == "thousandths":
        np.floor(np.multiply(distances, 1000, out=distances) + 0.5, out=distances)
        distances /= 1000
    elif rounding == "hundredths":
        np.ceil(np.multiply(distances, 100, out=distances), out=distances)
    return distances


def unit_vectors(positions: list[tuple[float, float]]) -> Array:
    """The unit vector from the earth's centre to each longitude and latitude."""
    angles = ((math.radians(east), math.radians(north)) for east, north in positions)
    return np.array(
        [(math.cos(n) * math.cos(e), math.cos(n) * math.sin(e), math.sin(n)) for e, n in angles]
    )


def _arcs(chords: Array, halvings: int) -> Array:
    """The arcs over chords of the unit sphere.

    NumPy's arcsine differs between processors. So the angle is halved until a series is exact.
    """
    sine = np.minimum(chords / 2, 1)
    for _ in range(halvings):
        sine /= np.sqrt(2 + 2 * np.sqrt(1 - sine * sine))
    square = sine * sine
    series = 1 / 6 + square * (3 / 40 + square * (5 / 112 + square * (35 / 1152)))
    arcs: Array = (sine + sine * square * series) * 2.0 ** (halvings + 1)
    return arcs
