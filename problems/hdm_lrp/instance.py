"""An instance of home-delivered meals: the model of the paper's Appendix A."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from problems.lrp.instance import LrpInstance
from problems.population import Array

Unserved = Literal["customers", "demand"]
Objective = Literal["front", "cost-per-customer"]


@dataclass(frozen=True, kw_only=True, eq=False)
class MealsInstance(LrpInstance):
    """Depots are kitchens, and demands are meals."""

    unloading_times: Array
    meal_costs: Array
    vehicles: Array
    """The number of vehicles at each kitchen."""
    shifts: Array
    """The duration limit of each route, longest first. Their number limits the routes."""
    unserved: Unserved
    objective: Objective

    @property
    def weights(self) -> Array:
        """What each customer adds to the objective `unserved`."""
        return self.demands if self.unserved == "demand" else np.ones(len(self.ids))

    @property
    def is_timed(self) -> bool:
        return math.isfinite(self.shifts[-1])
