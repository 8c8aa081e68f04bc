"""Requests from a user's table, which has a row for each pickup and for each delivery."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from problems.parsing.line_reader import show
from problems.population import Array
from problems.reading import Reading
from problems.routing.distances import distances_between
from problems.routing.limits import MAX_DEPOTS
from problems.routing.pickup_delivery.depots import FleetDepot
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile
from problems.routing.spreadsheets.columns import DELIVERY, PICKUP
from problems.routing.spreadsheets.options import TableOptions, amount
from problems.routing.spreadsheets.stops import StopTable, demand_column
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.spreadsheets.windows import WINDOW
from problems.routing.travel import Atlas

Pair = tuple[TableRecord, TableRecord]


class RequestOptions(TableOptions):
    vehicle_capacity: float | None = amount("What a vehicle holds.")


class FleetOptions(RequestOptions):
    vehicles: int | None = amount("Vehicles at each depot.", 1)


def read_request_table(
    path: Path, options: RequestOptions, problem: str, fleets: bool, max_stops: int
) -> tuple[PickupDeliveryFile, tuple[FleetDepot, ...], tuple[str, ...], Reading]:
    """The requests, the depots, notes for the user, and what was understood."""
    columns, choose_loads = ("request", "vehicles", *WINDOW), partial(_load_columns, options)
    table = StopTable(path, options, problem, columns, max_stops, choose_loads)
    table.require_depots(MAX_DEPOTS if fleets else 1)
    pairs = _read_pairs(table)
    has_demands = bool(table.loads)
    capacity = (
        table.required_option("vehicle_capacity")
        if has_demands
        else options.vehicle_capacity or 0.0
    )
    loads = [_read_load(table, pair, capacity) if has_demands else 0.0 for pair in pairs]
    sizes = _read_fleet_sizes(table, getattr(options, "vehicles", None), problem, fleets)
    _refuse_different_hours(table, problem)
    nodes = [*table.depots[:1], *table.stops]
    order = [*nodes, *table.depots[1:]]
    points, atlas = table.points_and_atlas(
        order, True, needs="round trips" if fleets else "ways out"
    )

    node_of = {record: node for node, record in enumerate(order)}
    ends = np.array([(node_of[pickup], node_of[delivery]) for pickup, delivery in pairs])
    demands = np.zeros(len(nodes))
    demands[ends] = np.outer(loads, (1, -1))
    service = np.array([table.service.get(record, 0.0) for record in nodes])
    earliest, latest = _read_windows(table, nodes, service, _travel_time_bound(atlas, points))
    depots = []
    for record, size in zip(table.depots, sizes, strict=True):
        x, y = points[node_of[record]].tolist()
        depots.append(
            FleetDepot(table.ids[record], x, y, int(min(size, len(pairs))), node_of[record])
        )
    file = PickupDeliveryFile(
        ids=table.names(nodes),
        points=points[: len(nodes)],
        demands=demands,
        earliest=earliest,
        latest=latest,
        service=service,
        pairs=ends[ends[:, 0].argsort()],
        capacity=capacity,
        vehicles=depots[0].vehicles if fleets else 1,
        atlas=atlas,
    )
    return file, tuple(depots), table.notes, table.reading


def _load_columns(options: RequestOptions, table: InputTable) -> list[str]:
    """Without a capacity, a column such as "weight" is only information."""
    if "demand" in table.likely and options.vehicle_capacity is None:
        title = table.titles[table.columns.pop("demand")]
        table.add_note(f'"{title}" limits nothing, since there is no option vehicle_capacity.')
    return demand_column(table)


def _read_pairs(table: StopTable) -> list[Pair]:
    table.table.require("kind", "request")
    if {"kind", "request"} - table.table.columns.keys():
        return []
    ends: dict[str, dict[str, TableRecord]] = defaultdict(dict)
    for record, kind in table.kinds.items():
        if kind not in (PICKUP, DELIVERY):
            record.refuse("kind", "Write depot, pickup or delivery.")
            continue
        request = record.text("request")
        if request and (first := ends[request].setdefault(kind, record)) is not record:
            what = f'the request "{request}" already has a {kind}, in row {first.row}'
            record.add_error(what, "Give each load a request of its own.")
    for request, found in ends.items():
        for kind, other in ((PICKUP, DELIVERY), (DELIVERY, PICKUP)):
            if other not in found:
                what = f'the request "{request}" has a {kind}, but no {other}'
                found[kind].add_error(what, "Add its row, or correct the request.")
    return [(found[PICKUP], found[DELIVERY]) for found in ends.values() if len(found) == 2]


def _read_load(table: StopTable, pair: Pair, capacity: float) -> float:
    pickup, delivery = pair
    if "demand" not in pickup.table.columns:
        return table.load(delivery, "demand", capacity)
    load = table.load(pickup, "demand", capacity)
    unloaded = abs(delivery.number("demand")) if delivery.cell("demand") else 0
    if unloaded and abs(unloaded - load) > 0:
        delivery.refuse("demand", f"Its pickup has {show(load)}: write the same, or nothing.")
    return load


def _read_fleet_sizes(table: StopTable, option: int | None, problem: str, several: bool) -> Array:
    sizes = table.limits("vehicles", option)
    if table.depots and not sizes.any():
        table.depots[0].add_error("no depot has a vehicle", "Give at least one depot a fleet.")
    if not several and table.depots and 1 < sizes[0] < math.inf:
        table.depots[0].add_error(f"{problem} cannot honour a fleet", "Write 1, or choose pdptw.")
    return sizes


def _refuse_different_hours(table: StopTable, problem: str) -> None:
    for record in table.depots[1:]:
        if table.windows[record] != table.windows[first := table.depots[0]]:
            what = f"{problem} cannot honour depots with different hours"
            record.add_error(what, f"Give this one those in row {first.row}, or choose vrp.")


def _read_windows(
    table: StopTable, nodes: Sequence[TableRecord], service: Array, longest: float
) -> tuple[Array, Array]:
    """The earliest and latest time of each node.

    Kernels need finite times, so an open-ended window gets an end that no vehicle can miss.
    """
    earliest, latest = (
        np.array([table.windows[record].get(end, blank) for record in nodes])
        for end, blank in zip(WINDOW, (0.0, math.inf), strict=True)
    )
    where, unlimited = table.table.where, np.isinf(latest)
    if table.clock and "earliest" not in table.windows[nodes[DEPOT]]:
        table.errors.add_note(where, "the depot has no earliest time, so vehicles leave at 00:00.")
    if 0 < (count := unlimited[1:].sum()) < len(nodes) - 1:
        table.errors.add_note(where, f"stops without a latest time are never late: {count:,}.")
    horizon = math.ceil(earliest.max() + service.sum() + len(nodes) * longest + 1)
    latest[1:][unlimited[1:]] = horizon
    if unlimited[DEPOT]:
        latest[DEPOT] = math.ceil(max(latest[1:].max(), horizon) + service.max() + longest + 1)
    return earliest, latest


def _travel_time_bound(atlas: Atlas, points: Array) -> float:
    """An upper bound on the travel time between any two places."""
    timed = atlas.in_time()
    if timed.distances is not None:
        return float(timed.open_distances().max()) / timed.divisor
    return 2 * float(distances_between(timed, points[:1], points).max())
