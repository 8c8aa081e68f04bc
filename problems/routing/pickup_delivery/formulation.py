"""Pickup and delivery in the terms of `memetic`. Its stop s is node s + 1 of the file."""

import math
from dataclasses import replace

import numpy as np

from problems.population import Array
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import Scalars, depots_with, stops_at
from problems.routing.metric import Metric
from problems.routing.pickup_delivery.bounds import max_vehicles
from problems.routing.pickup_delivery.depots import FleetDepot, depot_distances
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile
from problems.routing.tolerances import with_slack


def request_formulation(
    file: PickupDeliveryFile,
    depots: tuple[FleetDepot, ...],
    scalars: Scalars,
    latest: Array,
    *,
    max_distance: float = math.inf,
    closing: float = math.inf,
    returning: bool = True,
) -> Formulation:
    """`latest` is the latest start of service at each node. `closing` limits the return."""
    count = len(file.ids) - 1
    partners, is_pickup = np.zeros((2, count), np.int64)
    partners[file.pairs - 1], is_pickup[file.pairs[:, 0] - 1] = file.pairs[:, ::-1] - 1, 1
    stops = stops_at(
        np.arange(count),
        partner=partners,
        is_job=is_pickup,
        weight=is_pickup,
        load=file.demands[1:],
        service=file.service[1:],
        earliest=file.earliest[1:],
        latest=latest[1:],
    )
    return Formulation(
        scalars,
        stops,
        depots_with(
            len(depots),
            vehicles=[depot.vehicles for depot in depots],
            vehicle_capacity=with_slack(file.capacity),
            opening=file.earliest[DEPOT],
            closing=closing,
        ),
        np.full(max_vehicles(file, depots), with_slack(max_distance)),
        _legs(file, depots, returning),
        None if file.timed is file else _legs(file.timed, depots, returning),
    )


def _legs(file: PickupDeliveryFile, depots: tuple[FleetDepot, ...], returning: bool) -> Metric:
    """The distances between the engine's places, which are the stops and then the depots."""
    count = len(file.ids) - 1
    points = np.vstack((file.points[1:], [(depot.x, depot.y) for depot in depots]))
    metric = Metric.direct(file.atlas, points)
    if file.atlas.distances is None and returning:
        return metric
    outward, inward = depot_distances(file, depots)
    legs = np.pad(file.distances()[1:, 1:], (0, len(depots)))
    legs[count:, :count], legs[:count, count:] = outward[:, 1:], inward[:, 1:].T * returning
    return replace(metric, matrix=legs)


def as_file_nodes(solutions: Array) -> Array:
    """Convert rows of `memetic` to the encoding of `giant_tour.py`, which counts stops from 1."""
    rows = solutions.astype(np.int32)
    rows[:, : rows.shape[1] // 2] += 1
    return rows


def as_engine_stops(row: Array) -> Array:
    """The inverse of `as_file_nodes`, for one row."""
    tour, ends = np.split(row, 2)
    return np.concatenate((tour - 1, ends))
