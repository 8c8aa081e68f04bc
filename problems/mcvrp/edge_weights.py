"""TSPLIB's rules for the distance between two points (Reinelt 1991)."""

import numpy as np

from problems.mcvrp.instance import Rounding
from problems.population import Array

ROUNDINGS: dict[str, Rounding] = {"EUC_2D": "nearest", "CEIL_2D": "up", "ATT": "up"}
"""Any other type is not rounded, or has whole numbers already."""
TABULATED = ("ATT", "GEO")
"""These are not the plane's distances, so they need a matrix."""

_PI, _EARTH_RADIUS = 3.141592, 6378.388
"""The published optima depend on these very values."""


def edge_weights(kind: str, points: Array, whole: bool) -> Array:
    """The matrix of one of `TABULATED`. With `whole`, GEO gives integers, as TSPLIB defines it."""
    if kind == "ATT":
        across, along = (np.square(np.subtract.outer(axis, axis)) for axis in points.T)
        return np.asarray(np.sqrt((across + along) / 10))
    degrees = np.trunc(points)  # The two digits after the point are minutes.
    north, east = (_PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(np.subtract.outer(east, east))
    cosines = (1 + across) * np.cos(np.subtract.outer(north, north))
    cosines -= (1 - across) * np.cos(np.add.outer(north, north))
    arcs: Array = _EARTH_RADIUS * np.arccos((cosines / 2).clip(-1, 1))
    arcs = np.floor(arcs + 1) if whole else arcs
    np.fill_diagonal(arcs, 0)
    return arcs
