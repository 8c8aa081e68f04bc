"""TSPLIB's rules for the distance between two points (Reinelt 1991)."""

import re
from pathlib import Path
from typing import Literal

import numpy as np

from problems.population import Array
from problems.routing.distances import points_from_distances
from problems.routing.limits import refuse_large_matrix
from problems.routing.travel import Atlas
from problems.routing.tsplib.reader import TsplibFile

ROUNDINGS: dict[str, Literal["nearest", "up"]] = {"EUC_2D": "nearest", "CEIL_2D": "up", "ATT": "up"}
"""Any other type is not rounded, or has whole numbers already."""
_TABULATED = ("ATT", "GEO")
"""These are not the plane's distances, so they need a matrix."""

_PI, _EARTH_RADIUS = 3.141592, 6378.388
"""The published optima depend on these very values."""


def points_and_atlas(path: Path, file: TsplibFile, whole: bool) -> tuple[Array, Atlas]:
    """Both are in the order of the nodes. `whole` is as in `_edge_weights`."""
    points = file.tables.get("NODE_COORD_SECTION", file.tables.get("DISPLAY_DATA_SECTION"))
    matrix, kind = file.tables.get("EDGE_WEIGHT_SECTION"), file.choices["EDGE_WEIGHT_TYPE"]
    if kind in _TABULATED and points is not None:
        refuse_large_matrix(f"{path}, with {kind}", len(points) - 1)
        matrix = _edge_weights(kind, points, whole)
    atlas = Atlas(distances=matrix, located=points is not None, latitude_first=kind == "GEO")
    if points is None:
        assert matrix is not None
        points = points_from_distances(matrix)
    return points, atlas


def signs_against_rounding(file: TsplibFile, points: Array) -> list[str]:
    """What suggests that the authors of a file did not round its distances."""
    optimum = re.search(
        r"(?:^|(?:opt|best|value|cost)\D{0,20})([0-9]+\.[0-9]*[1-9])0*(?![.\w])",
        file.comment.strip(),
        re.I,
    )
    signs = ["the coordinates have decimals"] * bool((points % 1).any())
    return signs + ([f"the comment gives {optimum[1]}"] if optimum else [])


def _edge_weights(kind: str, points: Array, whole: bool) -> Array:
    """The matrix of one of `_TABULATED`. With `whole`, GEO gives integers, as TSPLIB defines it."""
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
