"""An instance in the form that kernels read, and the evaluation of a route."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from problems.jit.decorators import kernel
from problems.population import Array
from problems.routing.distances import distances_between
from problems.routing.tolerances import with_slack
from problems.sv_pdptw.instance import SvPdptwInstance


class Tables(NamedTuple):
    """Arrays are indexed by stop. `latest` and `capacity` include the checker's tolerance."""

    travel: Array
    earliest: Array
    latest: Array
    service: Array
    demands: Array
    capacity: float
    travel_weight: float
    waiting_weight: float


@lru_cache(maxsize=16)  # The islands and runs on a worker share their instances' tables.
def tables_of(instance: SvPdptwInstance) -> Tables:
    file, nodes = instance.file, instance.nodes
    atlas = file.timed.atlas
    if atlas.distances is None:
        travel = distances_between(atlas, file.points[nodes], file.points[nodes])
    else:
        travel = atlas.distances[np.ix_(nodes, nodes)] / atlas.divisor
    return Tables(
        travel=travel,
        earliest=file.earliest[nodes],
        latest=with_slack(file.latest[nodes]),
        service=file.service[nodes],
        demands=file.demands[nodes],
        capacity=with_slack(file.capacity),
        travel_weight=float(instance.travel_weight),
        waiting_weight=float(instance.waiting_weight),
    )


@kernel
def drive(tables: Tables, route: Array) -> tuple[float, float, float, float]:
    """Total travel, waiting, overload and lateness: the sums in equations (1) to (3)."""
    travel = waiting = overload = lateness = load = 0.0
    time, here = tables.earliest[0], route.dtype.type(0)
    for stop in route:
        leg = tables.travel[here, stop]
        arrival = time + leg
        start = max(arrival, tables.earliest[stop])
        load += tables.demands[stop]
        travel += leg
        waiting += start - arrival
        overload += max(load - tables.capacity, 0.0)
        lateness += max(arrival - tables.latest[stop], 0.0)
        time, here = start + tables.service[stop], stop
    return travel, waiting, overload, lateness
