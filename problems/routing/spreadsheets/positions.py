"""The columns `x` and `y`, or `latitude` and `longitude`."""

from collections.abc import Sequence

import numpy as np

from problems.population import Array
from problems.routing.spreadsheets.table import InputTable, TableRecord

_DEGREES, _PLANE = ("longitude", "latitude"), ("x", "y")


def read_points(records: Sequence[TableRecord], needed: bool) -> tuple[Array | None, bool]:
    """The rows' coordinates, or None if some have none, and whether they are degrees.

    A point is x and y, or longitude and latitude, in that order.
    """
    tables = list(dict.fromkeys(record.table for record in records))
    pairs = {_coordinate_columns(table, needed) for table in tables}
    if pairs >= {_DEGREES, _PLANE}:
        tables[-1].add_error(
            "stops and depots have different coordinates", "Give both the same kind."
        )
    if len(pairs) > 1 or not (axes := pairs.pop()):
        return None, False
    points = np.array([[record.number(axis) for axis in axes] for record in records])
    if axes == _DEGREES:
        for axis, limit, values in zip(axes, (180, 90), points.T, strict=True):
            for index in np.flatnonzero(abs(values) > limit).tolist():
                records[index].refuse(axis, f"A {axis} lies from -{limit} to {limit}: correct it.")
    elif _look_like_degrees(points):
        advice = "If they are degrees, name them longitude and latitude."
        tables[0].errors.add_note(tables[0].where, f"x and y are taken to lie on a plane. {advice}")
    return points, axes == _DEGREES


def _look_like_degrees(points: Array) -> bool:
    """Whether the points cover a small region that is far from the origin."""
    return bool(0 < np.ptp(points, axis=0).max() < 1 and 2 < abs(points).max() <= 180)


def _coordinate_columns(table: InputTable, needed: bool) -> tuple[str, str] | None:
    partly_present = [pair for pair in (_DEGREES, _PLANE) if set(pair) & set(table.columns)]
    complete = [pair for pair in partly_present if set(pair) <= set(table.columns)]
    if len(complete) > 1:
        remedy = "Remove one pair, or name it in the option ignore_columns."
        table.add_error("there are both x and y, and latitude and longitude", remedy)
    elif partly_present and not complete:
        table.require(*partly_present[0])
    elif needed and not partly_present:
        remedy = "Add x and y, or latitude and longitude, or give the option distances."
        table.add_error("the header has no columns for the positions", remedy)
    return complete[0] if complete else None
