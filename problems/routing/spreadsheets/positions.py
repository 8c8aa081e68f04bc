"""The columns `x` and `y`, or `latitude` and `longitude`."""

from collections.abc import Sequence

import numpy as np

from problems.parsing.units import Unit
from problems.population import Array
from problems.routing.spreadsheets.geocodes import note_failed_geocodes
from problems.routing.spreadsheets.table import InputTable, TableRecord

PLANE_AXES = ("x", "y")

_DEGREES = ("longitude", "latitude")


def read_points(
    records: Sequence[TableRecord], needed: bool, unit: Unit | None
) -> tuple[Array | None, bool]:
    """The rows' coordinates, or None if some have none, and whether they are degrees.

    A point is x and y, or longitude and latitude, in that order. If x and y name a unit, they are
    converted to `unit`, or else to that of the first x.
    """
    tables = list(dict.fromkeys(record.table for record in records))
    pairs = {_coordinate_columns(table, needed) for table in tables}
    if pairs >= {_DEGREES, PLANE_AXES}:
        tables[-1].add_error(
            "stops and depots have different coordinates", "Give both the same kind."
        )
    if len(pairs) > 1 or not (axes := pairs.pop()):
        return None, False
    if stated := [t.units[axis] for t in tables for axis in axes if axis in t.units]:
        for table in tables:
            table.units |= {axis: table.units.get(axis, stated[0]) for axis in axes}
            table.targets |= dict.fromkeys(axes, unit or stated[0])
    points = np.column_stack([[record.number(axis) for record in records] for axis in axes])
    if axes == _DEGREES:
        swapped = abs(points[:, 0]).max() <= 90 and 90 < abs(points[:, 1]).min() <= 180
        advice = "the two columns may be swapped" if swapped else "correct it"
        for axis, limit, values in zip(axes, (180, 90), points.T, strict=True):
            for index in np.flatnonzero(abs(values) > limit).tolist():
                records[index].refuse(axis, f"A {axis} lies from -{limit} to {limit}: {advice}.")
    elif not stated and _look_like_degrees(points):
        advice = "If they are degrees, name them longitude and latitude."
        tables[0].add_note(f"x and y are taken to lie on a plane. {advice}")
    note_failed_geocodes(records, points, axes == _DEGREES)
    return points, axes == _DEGREES


def _look_like_degrees(points: Array) -> bool:
    """Whether the points cover a small region that is far from the origin."""
    return bool(0 < np.ptp(points, axis=0).max() < 1 and 2 < abs(points).max() <= 180)


def _coordinate_columns(table: InputTable, needed: bool) -> tuple[str, str] | None:
    for pair, other in ((PLANE_AXES, _DEGREES), (_DEGREES, PLANE_AXES)):
        is_spare = not needed and not all(all(table.cells(axis) or [""]) for axis in pair)
        if table.likely & set(pair) and (is_spare or set(other) <= table.columns.keys()):
            table.columns = {name: n for name, n in table.columns.items() if name not in pair}
    partly_present = [pair for pair in (_DEGREES, PLANE_AXES) if set(pair) & set(table.columns)]
    complete = [pair for pair in partly_present if set(pair) <= set(table.columns)]
    if len(complete) > 1:
        remedy = "Remove one pair, or name it in the option ignore_columns."
        table.add_error("there are both x and y, and latitude and longitude", remedy)
    elif partly_present and not complete:
        table.require(*partly_present[0])
    elif needed and not partly_present:
        remedy = (
            "Add x and y, or latitude and longitude, or say which they are in the option columns. "
            "Or give the option distances."
        )
        table.add_error("the header has no columns for the positions", remedy)
    return complete[0] if complete else None
