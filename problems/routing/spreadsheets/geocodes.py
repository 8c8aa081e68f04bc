"""Notes on the rows whose position looks like a failed geocode."""

from collections.abc import Sequence

import numpy as np

from problems.population import Array
from problems.routing.distances import distances_between
from problems.routing.spreadsheets.columns import DEPOT_KINDS
from problems.routing.spreadsheets.errors import format_rows
from problems.routing.spreadsheets.table import TableRecord
from problems.routing.spreadsheets.titles import key_of
from problems.routing.travel import EARTH_RADIUS, PLANE, Atlas

_FAR_FACTOR, _FAR_FACTOR_ON_A_PLANE = 20, 100
"""A far row is so many times as far from the centre as the median row."""
_FAR_KM, _FAR_DEPOT_KM = 50, 500
_REGION_SHARE = 0.1
"""If a larger share of the rows lies together far away, they are a region of their own."""
_MOST_COMPARED = 200


def note_failed_geocodes(records: Sequence[TableRecord], points: Array, on_earth: bool) -> None:
    if not np.isfinite(points).all():
        return
    atlas, at_origin = Atlas(radius=EARTH_RADIUS["km"]) if on_earth else PLANE, ~points.any(axis=1)
    located = points if at_origin.all() else points[~at_origin]
    centre = np.quantile(located, 0.5, axis=0, method="lower", keepdims=True)
    [ways] = distances_between(atlas, centre, points)
    apart = np.unique(ways[(ways > 0) & ~at_origin])
    usual = apart[(len(apart) - 1) // 2] if len(apart) else np.inf
    limit = max(_FAR_FACTOR * usual, _FAR_KM) if on_earth else _FAR_FACTOR_ON_A_PLANE * usual

    is_zero = at_origin & (on_earth | (ways > _FAR_FACTOR * usual))
    what = "the position is 0, 0. A geocoder gives that for an address that it cannot find"
    _note(records, np.flatnonzero(is_zero), what)
    if not len(far := np.flatnonzero((ways > limit) & ~is_zero)):
        return
    [swapped_ways] = distances_between(atlas, centre, points[far, ::-1])
    is_swapped = swapped_ways < np.minimum(limit, ways[far] / 5)
    axes = "latitude and longitude" if on_earth else "x and y"
    what = f"{axes} look swapped. The other way round, the place lies among the others"
    _note(records, far[is_swapped], what)

    step = 1 + len(far) // _MOST_COMPARED
    company = step * (distances_between(atlas, points[far[::step]], points[far]) <= limit).sum(0)
    is_lone = company <= max(_REGION_SHARE * len(points), min(2, len(points) / 3))
    is_depot = np.array([key_of(records[n].cell("kind")) in DEPOT_KINDS for n in far.tolist()])
    far = far[is_lone & ~is_swapped & ~(is_depot & on_earth & (ways[far] < _FAR_DEPOT_KM))]
    distance = f", by up to {ways[far].max(initial=0):,.0f} km" * on_earth
    _note(records, far, f"the position is far from the others{distance}. Check the address")


def _note(records: Sequence[TableRecord], indices: Array, what: str) -> None:
    flagged = [records[index] for index in indices.tolist()]
    for where, table in {record.table.where: record.table for record in flagged}.items():
        rows = format_rows([record.row for record in flagged if record.table.where == where])
        table.errors.add_note(f"{where}, {rows}", f"{what}. It is planned as written.")
