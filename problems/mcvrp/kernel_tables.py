"""An instance in the form that kernels read."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from problems.mcvrp.instance import McvrpInstance
from problems.population import Array
from problems.routing.checks import TOLERANCE
from problems.routing.metric import Metric

SLACK = TOLERANCE / 2
"""Less than the checker allows, so that rounding errors cannot make the two disagree."""


class Tables(NamedTuple):
    distances: Array
    quantities: Array
    """In steps, if compartments are stepped. So is the capacity."""
    capacity: float
    stepped: bool
    compartments: int
    fleet: int
    """The number of vehicles. Without a limit, there is one for each supply."""
    penalty: float
    """The penalty for an artificial vehicle: more than the distance of any solution."""


@lru_cache(maxsize=4)  # The islands and runs on a worker share their instances' tables.
def tables_of(instance: McvrpInstance) -> Tables:
    distances = Metric.of(instance.atlas, instance.points, instance.rounding).full_matrix()
    penalty = (2 * int(instance.due.sum()) + 1) * float(distances.max()) or 1.0
    return tables_without_distances(instance)._replace(distances=distances, penalty=penalty)


def tables_without_distances(instance: McvrpInstance) -> Tables:
    vehicle, supplies = instance.vehicle, int(instance.due.sum())
    return Tables(
        distances=np.empty((0, 0)),
        quantities=np.ascontiguousarray(instance.quantities / (vehicle.unit or 1.0)),
        capacity=vehicle.usable / (vehicle.unit or 1.0) * (1 + SLACK),
        stepped=bool(vehicle.unit),
        compartments=vehicle.compartments,
        fleet=min(instance.vehicles or supplies, supplies),
        penalty=1.0,
    )
