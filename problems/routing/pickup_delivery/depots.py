"""Depots and their fleets, from the instance file or from a separate table."""

import math
from typing import NamedTuple

import numpy as np

from problems.errors import InputError
from problems.parsing.line_reader import show
from problems.population import Array
from problems.routing.distances import distances_between
from problems.routing.limits import MAX_DEPOTS
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile
from problems.routing.spreadsheets.cells import read_cells
from problems.routing.spreadsheets.columns import COLUMNS
from problems.routing.spreadsheets.errors import ErrorList
from problems.routing.spreadsheets.options import TableOptions
from problems.routing.spreadsheets.record import read_ids
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.travel import EARTH_RADIUS, Atlas

_COLUMNS = {name: COLUMNS[name] for name in ("id", "x", "y", "vehicles")}
_EARTH = Atlas(radius=EARTH_RADIUS["km"], latitude_first=True)
_SAME_PLACE_KM = 0.01
"""Coordinates that are rounded to four decimals are within this distance of the true place."""


class FleetDepot(NamedTuple):
    """A depot and its fleet."""

    id: str
    x: float
    y: float
    vehicles: int
    node: int = DEPOT
    """If the file has a matrix: the row and column that are used for this depot."""
    access: float = 0.0
    """If the file has a matrix: the extra travel time between the depot and `node`."""


def own_depot(file: PickupDeliveryFile) -> FleetDepot:
    x, y = file.points[DEPOT].tolist()
    return FleetDepot(file.ids[DEPOT], x, y, file.vehicles or len(file.pairs))


def read_depots(
    file: PickupDeliveryFile, options: TableOptions
) -> tuple[tuple[FleetDepot, ...], tuple[str, ...]]:
    """The depots for a benchmark file, and notes for the user.

    They come from the table in the option `depots`, or else from the file itself.
    """
    if (path := options.depots) is None:
        return (own_depot(file),), ()
    raw_tables, errors = read_cells(path, options.encoding), ErrorList()
    table = InputTable(raw_tables, _COLUMNS, errors, max_rows=MAX_DEPOTS, options=options)
    table.require(*_COLUMNS)
    if _COLUMNS.keys() - table.columns.keys():
        errors.raise_any()
    table.note_concealed()
    ids = read_ids(table.records)
    cells = [(r.number("x"), r.number("y"), r.count("vehicles")) for r in table.records]
    errors.raise_any()
    depots = [
        FleetDepot(name, x, y, int(n)) for name, (x, y, n) in zip(ids.values(), cells, strict=True)
    ]
    if (matrix := file.atlas.distances) is not None:
        depots = [
            _link_to_nearest_node(file, matrix, *pair)
            for pair in zip(depots, table.records, strict=True)
        ]
        errors.raise_any()
    if not any(depot.vehicles for depot in depots):
        raise InputError(f"{path}: no depot has a vehicle. Give at least one depot a fleet.")
    notes = [
        *errors.notes,
        *(f'{path}: the column "{title}" is ignored.' for title in table.others),
        *(
            f'{path}: the matrix has no travel times for depot "{depot.id}". They are estimated as '
            f'those of the nearest node, "{file.ids[depot.node]}", plus {show(depot.access)}.'
            for depot in depots
            if depot.access
        ),
    ]
    return tuple(depots), tuple(notes)


def depot_distances(
    file: PickupDeliveryFile, depots: tuple[FleetDepot, ...]
) -> tuple[Array, Array]:
    """For kernels, a row per depot: the distances to each node, and those from each node."""
    if (matrix := file.atlas.distances) is None:
        points = np.array([(depot.x, depot.y) for depot in depots])
        lengths = distances_between(file.atlas, points, file.points)
        return lengths, lengths
    nodes, divisor = len(file.ids), file.atlas.divisor
    return (
        np.array([depot.access + matrix[depot.node, :nodes] / divisor for depot in depots]),
        np.array([depot.access + matrix[:nodes, depot.node] / divisor for depot in depots]),
    )


def _link_to_nearest_node(
    file: PickupDeliveryFile, matrix: Array, depot: FleetDepot, record: TableRecord
) -> FleetDepot:
    """Link a depot to its nearest node, at the mean speed of the trips from that node."""
    [from_depot] = distances_between(_EARTH, np.array([(depot.x, depot.y)]), file.points)
    node = int(from_depot.argmin())
    if (gap := from_depot[node]) <= _SAME_PLACE_KM:
        return depot._replace(node=node)
    [from_node] = distances_between(_EARTH, file.points[[node]], file.points)
    if gap > from_node.max():
        latitude, longitude = map(show, file.points[DEPOT])
        record.add_error(
            f'depot "{depot.id}" is too far outside the area of the instance for its travel times '
            "to be estimated",
            "Here x is the latitude and y the longitude: the file's own depot "
            f"has x {latitude} and y {longitude}.",
        )
        return depot
    time_per_km = matrix[node].sum() / from_node.sum()
    return depot._replace(node=node, access=math.ceil(100 * gap * time_per_km) / 100)
