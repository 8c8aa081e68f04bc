"""Proving that there is no way to serve a request."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from problems.errors import InputError
from problems.population import Array
from problems.routing.checks import exceeds
from problems.routing.pickup_delivery.checks import depot_legs, leg, route_length
from problems.routing.pickup_delivery.depots import FleetDepot, own_depot
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile


class _Delay(NamedTuple):
    """The first window that a trip misses. The least is that of the trip that does best."""

    stops_left: int
    time: float
    node: int
    depot: str


def refuse_late_requests(
    path: Path, file: PickupDeliveryFile, depots: Sequence[FleetDepot] = (), *, returning: bool
) -> None:
    """Raise `InputError` for a request that is late even with a vehicle to itself, from any depot.

    Without `depots` there is the file's own. With `returning`, the vehicle must also be back
    before the depot closes.
    """
    depots, file = depots or [own_depot(file)], file.timed
    usable = [depot for depot in depots if depot.vehicles]
    for pair in file.pairs.tolist():
        trip = [*pair, *([DEPOT] if returning else [])]
        if not all(_delay(file, depot, trip, _direct_legs(file, depot, *pair)) for depot in usable):
            continue
        delays = [
            _delay(file, depot, trip, _least_legs(file, depot, *pair, stay=file.service))
            for depot in usable
        ]
        if all(delays):
            _, time, node, name = min(filter(None, delays))
            origin = f'from depot "{name}", which does best, ' if len(depots) > 1 else ""
            place = "the depot again" if node == DEPOT else f'"{file.ids[node]}"'
            raise InputError(
                f"{path}: no vehicle can serve the request {file.request(*pair)}, even alone: "
                f"{origin}it reaches {place} at {file.atlas.time(time)} at the earliest, and the "
                f"window there closes at {file.atlas.time(file.latest[node])}. "
                "Widen the window or remove the request."
            )


def refuse_distant_requests(
    path: Path, file: PickupDeliveryFile, depots: Iterable[FleetDepot], limit: float
) -> None:
    """Raise `InputError` for a request that no route as short as `limit` can serve."""
    usable = [depot for depot in depots if depot.vehicles]
    for pair in file.pairs.tolist():
        if all(exceeds(route_length(file, depot, pair), limit) for depot in usable):
            length, name = min(
                (math.fsum(_least_legs(file, depot, *pair, stay=0.0)), depot.id) for depot in usable
            )
            if exceeds(length, limit):
                raise InputError(
                    f"{path}: no vehicle can serve the request {file.request(*pair)}, even alone: "
                    f'the shortest round trip, from depot "{name}", is {length:.10g}, over the '
                    f"limit of {limit:.10g} on a route. Raise the limit or add a nearer depot."
                )


def _delay(
    file: PickupDeliveryFile, depot: FleetDepot, trip: list[int], legs: list[float]
) -> _Delay | None:
    time = file.earliest[DEPOT]
    for place, node in enumerate(trip):
        time += legs[place]
        if exceeds(time, file.latest[node]):
            return _Delay(len(trip) - place, time, node, depot.id)
        time = max(time, file.earliest[node]) + file.service[node]
    return None


def _direct_legs(
    file: PickupDeliveryFile, depot: FleetDepot, pickup: int, delivery: int
) -> list[float]:
    """To the pickup, to the delivery, and back."""
    way_out, way_back = depot_legs(file, depot, [pickup, delivery])
    return [way_out, leg(file, pickup, delivery), way_back]


def _least_legs(
    file: PickupDeliveryFile, depot: FleetDepot, pickup: int, delivery: int, *, stay: Array | float
) -> list[float]:
    """The same by any way, where a stop on the way adds its `stay`."""
    if file.atlas.distances is None:
        return _direct_legs(file, depot, pickup, delivery)
    matrix = file.atlas.distances / file.atlas.divisor
    stay = np.pad(np.broadcast_to(stay, len(file.ids)), (0, len(matrix) - len(file.ids)))
    legs = ((depot.node, pickup), (pickup, delivery), (delivery, depot.node))
    out, between, back = (_by_any_way(matrix, matrix[start], stay)[end] for start, end in legs)
    return [depot.access + out, between, depot.access + back]


def _by_any_way(matrix: Array, direct: Array, stay: Array | float) -> Array:
    """A matrix need not obey the triangle inequality: a way through other stops may be shorter."""
    while True:
        onward = np.minimum(direct, ((direct + stay)[:, np.newaxis] + matrix).min(axis=0))
        if np.array_equal(onward, direct):
            return direct
        direct = onward
