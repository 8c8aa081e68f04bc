"""An instance in the form that kernels read."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from problems.md_pdptw.instance import MdPdptwInstance
from problems.population import Array
from problems.routing.pickup_delivery.depots import depot_distances
from problems.routing.pickup_delivery.file import DEPOT
from problems.routing.tolerances import integer_loads, with_slack


class Tables(NamedTuple):
    travel: Array
    outward: Array
    """From each depot to each node."""
    inward: Array
    """To each depot from each node."""
    travel_times: Array
    outward_times: Array
    """The travel times of the legs in `travel` and `outward`."""
    fleets: Array
    pairs: Array
    pickup_of: Array
    """Per node, the pickup of its request."""
    partner: Array
    """Per node, the other node of its request."""
    loads: Array
    """Per pickup, scaled to whole numbers, so that unloading undoes loading exactly."""
    capacity: int
    earliest: Array
    latest: Array
    service: Array
    opening: float
    late_by_departure: bool
    max_distance: float
    """With the checker's tolerance."""


@lru_cache(maxsize=16)  # The islands and runs on a worker share their instances' tables.
def tables_of(instance: MdPdptwInstance) -> Tables:
    """Arrays are copied, since a worker's are read-only, which Numba takes for another type."""
    file = instance.file
    outward, inward = depot_distances(file, instance.depots)
    pickup_of, partner = np.zeros((2, len(file.ids)), np.int32)
    pickup_of[file.pairs], partner[file.pairs] = file.pairs[:, :1], file.pairs[:, ::-1]
    loads, capacity = integer_loads(file.demands, file.capacity)
    travel = file.distances()
    return Tables(
        travel=travel,
        outward=outward,
        inward=inward,
        travel_times=travel if file.timed is file else file.timed.distances(),
        outward_times=depot_distances(file.timed, instance.depots)[0],
        fleets=np.array([depot.vehicles for depot in instance.depots], np.int64),
        pairs=file.pairs.astype(np.int32),
        pickup_of=pickup_of,
        partner=partner,
        loads=loads,
        capacity=capacity,
        earliest=file.earliest.copy(),
        latest=file.latest.copy(),
        service=file.service.copy(),
        opening=float(file.earliest[DEPOT]),
        late_by_departure=instance.late_by_departure,
        max_distance=with_slack(instance.max_distance),
    )
