"""Whole seconds and whole costs, rounded as VROOM rounds them."""

import math
from collections.abc import Iterable
from weakref import WeakKeyDictionary

from problems.vrp.instance import ALWAYS, VrpInstance

_HAS_WINDOWS = WeakKeyDictionary[VrpInstance, bool]()


def whole_seconds(moment: float) -> int:
    """The margin covers the error in a sum of timestamps, and is below VROOM's step of 0.01."""
    return math.floor(moment + 1e-3)


def whole_route_cost(
    instance: VrpInstance,
    other_cost: float,
    distance_cost: float,
    driving_rate: float,
    drives: Iterable[tuple[float, float]],
) -> int:
    """`drives` has each departure with the next arrival. `other_cost` is all that is not travel.

    VROOM rounds travel down if the instance has no windows. Otherwise it rounds travel to the
    nearest, and takes the travel time from the whole seconds in its timetable.
    """
    if _has_windows(instance):
        driving = sum(whole_seconds(arrival) - whole_seconds(left) for left, arrival in drives)
        travel = distance_cost + driving_rate * driving + 0.5
    else:
        travel = distance_cost + driving_rate * math.fsum(arrival - at for at, arrival in drives)
    return math.floor(other_cost + 1e-6) + math.floor(travel + 1e-6)


def _has_windows(instance: VrpInstance) -> bool:
    if instance not in _HAS_WINDOWS:
        _HAS_WINDOWS[instance] = any(stop.windows != ALWAYS for stop in instance.stops) or any(
            kind.breaks or kind.shift != ALWAYS[0] for kind in instance.fleet
        )
    return _HAS_WINDOWS[instance]
