"""The reference point from which the hypervolume of a front is measured."""

import math
from functools import lru_cache

import numpy as np

from problems.md_pdptw.instance import MdPdptwInstance
from problems.routing.pickup_delivery.bounds import (
    longest_incoming_legs,
    max_total_distance,
    max_vehicles,
)


@lru_cache(maxsize=16)
def reference_point(instance: MdPdptwInstance) -> tuple[float, float, float]:
    """A distance, a tardiness and a number of vehicles that no solution reaches."""
    file, depots = instance.file, instance.depots
    # At worst, one vehicle waits for the last window to open, takes the slowest stops first,
    # and leaves the most urgent to the end.
    durations = np.sort(longest_incoming_legs(file.timed, depots) + file.service[1:])[::-1]
    departures = file.earliest.max() + np.cumsum(durations)
    tardiness = math.fsum(np.maximum(0, departures - np.sort(file.latest[1:])[::-1]))
    return (
        _round_up(max_total_distance(file, depots)),
        _round_up(tardiness),
        max_vehicles(file, depots) + 1.0,
    )


def _round_up(bound: float) -> float:
    """The next number of two significant digits, so that the point is easy to quote."""
    unit = 10 ** max(0, len(str(int(bound))) - 2)
    return float((int(bound * (1 + 1e-9)) // unit + 1) * unit)
