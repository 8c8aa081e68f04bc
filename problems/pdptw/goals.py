"""The two goals: the fewest vehicles, or the least distance."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from problems.goal import Goal
from problems.pdptw.instance import PdptwInstance
from problems.population import Array
from problems.routing.pickup_delivery.bounds import max_total_distance

_VEHICLES, _DISTANCE = 0, 1


@dataclass(frozen=True, kw_only=True)
class VehiclesThenDistance(Goal):
    """One number for both: 100,828.94 may stand for 10 vehicles and a distance of 828.94."""

    vehicle_weight: float
    """A power of ten above any solution's distance."""

    def keys(self, objectives: Array) -> Array:
        measure = objectives[:, _VEHICLES] * self.vehicle_weight + objectives[:, _DISTANCE]
        # The objectives follow, to break ties that come from rounding the sum.
        return np.column_stack((measure, objectives[:, self.order]))


@lru_cache(maxsize=16)
def goal_of(instance: PdptwInstance) -> Goal:
    if instance.objective == "distance":
        return Goal("distance", (_DISTANCE,))
    digits = len(str(int(max_total_distance(instance.file, instance.depots) * (1 + 1e-9))))
    return VehiclesThenDistance(
        "vehicles_then_distance", (_VEHICLES, _DISTANCE), vehicle_weight=10.0**digits
    )
