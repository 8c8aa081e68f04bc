"""Refusing an instance that has a request which no route can serve."""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from problems.errors import refuse_all
from problems.population import Array
from problems.routing.checks import exceeds
from problems.routing.pickup_delivery.checks import depot_legs, leg, route_length
from problems.routing.pickup_delivery.depots import FleetDepot, own_depot
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile


class _MissedWindow(NamedTuple):
    """The first time window that a trip misses. The trip that gets furthest sorts first."""

    stops_left: int
    time: float
    node: int
    depot: str


def refuse_late_requests(
    path: Path, file: PickupDeliveryFile, depots: Sequence[FleetDepot] = (), *, returning: bool
) -> None:
    """Raise `InputError` for a request that is late even with a vehicle to itself, from any depot.

    `depots` defaults to the file's own depot. With `returning`, the vehicle must also be back
    before the depot closes.
    """
    refuse_all(_late_requests(path, file.timed, depots or [own_depot(file)], returning))


def _late_requests(
    path: Path, file: PickupDeliveryFile, depots: Sequence[FleetDepot], returning: bool
) -> Iterator[str]:
    usable = [depot for depot in depots if depot.vehicles]
    for pair in file.pairs.tolist():
        trip = [*pair, *([DEPOT] if returning else [])]
        if not all(
            _first_missed_window(file, depot, trip, _direct_legs(file, depot, *pair))
            for depot in usable
        ):
            continue
        missed = [
            _first_missed_window(
                file, depot, trip, _shortest_legs(file, depot, *pair, service=file.service)
            )
            for depot in usable
        ]
        if all(missed) and min(each.time for each in missed if each) > file.atlas.open_limit:
            yield (
                f"{path}: closed roads leave no route for the request {file.request(*pair)}. "
                "Open a road or remove the request."
            )
        elif all(missed):
            _, time, node, name = min(filter(None, missed))
            origin = f'from depot "{name}", which does best, ' if len(depots) > 1 else ""
            place = "the depot again" if node == DEPOT else f'"{file.ids[node]}"'
            yield (
                f"{path}: no vehicle can serve the request {file.request(*pair)}, even alone: "
                f"{origin}it reaches {place} at {file.atlas.time(time)} at the earliest, and the "
                f"window there closes at {file.atlas.time(file.latest[node])}. "
                "Widen the window or remove the request."
            )


def refuse_distant_requests(
    path: Path, file: PickupDeliveryFile, depots: Iterable[FleetDepot], limit: float
) -> None:
    """Raise `InputError` for a request that no route as short as `limit` can serve."""
    refuse_all(_distant_requests(path, file, depots, limit))


def _distant_requests(
    path: Path, file: PickupDeliveryFile, depots: Iterable[FleetDepot], limit: float
) -> Iterator[str]:
    usable = [depot for depot in depots if depot.vehicles]
    for pair in file.pairs.tolist():
        if all(exceeds(route_length(file, depot, pair), limit) for depot in usable):
            length, name = min(
                (math.fsum(_shortest_legs(file, depot, *pair, service=0.0)), depot.id)
                for depot in usable
            )
            if exceeds(length, limit):
                yield (
                    f"{path}: no vehicle can serve the request {file.request(*pair)}, even alone: "
                    f'the shortest round trip, from depot "{name}", is {length:.10g}, over the '
                    f"limit of {limit:.10g} on a route. Raise the limit or add a nearer depot."
                )


def _first_missed_window(
    file: PickupDeliveryFile, depot: FleetDepot, trip: list[int], legs: list[float]
) -> _MissedWindow | None:
    time = file.earliest[DEPOT]
    for position, node in enumerate(trip):
        time += legs[position]
        if exceeds(time, file.latest[node]):
            return _MissedWindow(len(trip) - position, time, node, depot.id)
        time = max(time, file.earliest[node]) + file.service[node]
    return None


def _direct_legs(
    file: PickupDeliveryFile, depot: FleetDepot, pickup: int, delivery: int
) -> list[float]:
    """The direct legs from the depot to the pickup, then to the delivery, then to the depot."""
    outward, inward = depot_legs(file, depot, [pickup, delivery])
    return [outward, leg(file, pickup, delivery), inward]


def _shortest_legs(
    file: PickupDeliveryFile,
    depot: FleetDepot,
    pickup: int,
    delivery: int,
    *,
    service: Array | float,
) -> list[float]:
    """Like `_direct_legs`, but by shortest paths. Each stop on a path adds its `service`."""
    if file.atlas.distances is None:
        return _direct_legs(file, depot, pickup, delivery)
    matrix = file.atlas.distances / file.atlas.divisor
    service = np.pad(np.broadcast_to(service, len(file.ids)), (0, len(matrix) - len(file.ids)))
    legs = ((depot.node, pickup), (pickup, delivery), (delivery, depot.node))
    out, between, back = (
        _shortest_paths(matrix, matrix[start], service)[end] for start, end in legs
    )
    return [depot.access + out, between, depot.access + back]


def _shortest_paths(matrix: Array, direct: Array, service: Array | float) -> Array:
    """Shortest paths from one origin, given the `direct` distances from it (Bellman-Ford).

    A matrix need not obey the triangle inequality, so a path through other stops may be shorter.
    """
    while True:
        improved = np.minimum(direct, ((direct + service)[:, np.newaxis] + matrix).min(axis=0))
        if np.array_equal(improved, direct):
            return direct
        direct = improved
