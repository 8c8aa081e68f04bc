"""Upper bounds on the vehicles and distance of any solution, even one that is late."""

import math
from dataclasses import replace

import numpy as np

from problems.population import Array
from problems.routing.distances import distances_between
from problems.routing.limits import MAX_MATRIX_STOPS
from problems.routing.pickup_delivery.depots import FleetDepot, depot_distances
from problems.routing.pickup_delivery.file import PickupDeliveryFile

_ROWS_AT_ONCE = 1000


def max_vehicles(file: PickupDeliveryFile, depots: tuple[FleetDepot, ...]) -> int:
    return min(sum(depot.vehicles for depot in depots), len(file.pairs))


def longest_incoming_legs(file: PickupDeliveryFile, depots: tuple[FleetDepot, ...]) -> Array:
    """For each node from 1, the longest leg that ends there; in a large instance, a bound on it."""
    file, stops = _without_closures(file), slice(1, len(file.ids))
    points = file.points[stops]
    if file.atlas.distances is not None:
        from_stops = file.atlas.distances[stops, stops].max(axis=0) / file.atlas.divisor
    elif len(points) > MAX_MATRIX_STOPS:  # No leg is longer than the detour through a third place.
        [to_centre] = distances_between(file.atlas, points.mean(axis=0, keepdims=True), points)
        from_stops = to_centre + to_centre.max()
    else:  # In parts, to save memory.
        parts = np.array_split(points, 1 + len(file.ids) // _ROWS_AT_ONCE)
        furthest = (distances_between(file.atlas, part, points).max(axis=1) for part in parts)
        from_stops = np.concatenate(list(furthest))
    longest: Array = np.maximum(from_stops, depot_distances(file, depots)[0][:, 1:].max(axis=0))
    return longest


def max_total_distance(file: PickupDeliveryFile, depots: tuple[FleetDepot, ...]) -> float:
    """The total distance if every stop is reached, and every route ends, by its longest leg."""
    longest_return = float(depot_distances(_without_closures(file), depots)[1][:, 1:].max())
    return (
        math.fsum(longest_incoming_legs(file, depots)) + max_vehicles(file, depots) * longest_return
    )


def _without_closures(file: PickupDeliveryFile) -> PickupDeliveryFile:
    """A solution that drives a closed road is infeasible, and needs no bound."""
    if file.atlas.closed is None:
        return file
    return replace(file, atlas=replace(file.atlas, distances=file.atlas.open_distances()))
