"""The plane on which depots are placed when the customers are on the earth."""

import math
from collections.abc import Sequence

import numpy as np

from problems.population import Array
from problems.routing.metric import unit_vectors


class Projection:
    """The azimuthal equidistant projection about the customers' centre, in radii of the earth."""

    def __init__(self, points: Array) -> None:
        vectors = unit_vectors(points.tolist())
        x, y, z = (math.fsum(axis) for axis in vectors.T)
        east, north = math.atan2(y, x), math.atan2(z, math.hypot(x, y))
        [self._centre] = unit_vectors([(math.degrees(east), math.degrees(north))])
        self._east = np.array([-math.sin(east), math.cos(east), 0.0])
        self._north = np.cross(self._centre, self._east)

    def project(self, points: Array) -> Array:
        flat = []
        for vector in unit_vectors(points.tolist()):
            axes = (self._east, self._north, self._centre)
            east, north, ahead = (math.fsum(vector * axis) for axis in axes)
            angle, bearing = math.atan2(math.hypot(east, north), ahead), math.atan2(north, east)
            flat.append((angle * math.cos(bearing), angle * math.sin(bearing)))
        return np.array(flat)

    def unproject(self, point: Sequence[float] | Array) -> list[float]:
        """Return the longitude and latitude of a point on the plane."""
        angle, bearing = math.hypot(point[0], point[1]), math.atan2(point[1], point[0])
        sideways = math.cos(bearing) * self._east + math.sin(bearing) * self._north
        x, y, z = math.cos(angle) * self._centre + math.sin(angle) * sideways
        return [math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))]


def max_distortion(reach: float) -> float:
    """The largest relative error of a length, within the angle `reach` of the centre."""
    return reach / math.sin(reach) - 1 if reach else 0.0
