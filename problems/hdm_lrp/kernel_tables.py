"""An instance in the form that the kernels of `lrp` read."""

import math
from functools import lru_cache

import numpy as np

from problems.hdm_lrp.instance import MealsInstance
from problems.lrp.kernel_tables import Tables, lengths_of, plain_tables
from problems.population import Array
from problems.routing.tolerances import with_slack


@lru_cache(maxsize=16)  # The islands and runs on a worker share their instances' tables.
def tables_of(instance: MealsInstance) -> Tables:
    lengths, atlas = lengths_of(instance), instance.atlas
    times = np.empty((0, 0))
    if instance.is_timed:
        times = lengths / (atlas.speed or 1) if atlas.times is None else atlas.times.copy()
    costs = np.multiply(lengths, instance.distance_cost, out=lengths)
    tables = plain_tables(instance, costs, all(np.array_equal(t, t.T) for t in (costs, times)))

    weights = instance.weights
    tables.customers["unloading"], tables.customers["weight"] = instance.unloading_times, weights
    tables.depots["meal_cost"], tables.depots["vehicles"] = instance.meal_costs, instance.vehicles
    return tables._replace(
        times=times,
        shifts=with_slack(instance.shifts),
        optional=True,
        total_weight=math.fsum(weights),
        least_weight=float(min(weights[weights > 0], default=1)),
        cost_ceiling=_cost_ceiling(
            instance, costs if atlas.closed is None else costs * ~atlas.closed
        ),
    )


def _cost_ceiling(instance: MealsInstance, costs: Array) -> float:
    """A cost above any solution's: all kitchens open, each customer alone on the costliest legs."""
    customers = len(instance.ids)
    terms = (
        *instance.depot_costs,
        *costs[:, :customers].max(axis=0),
        *costs[:customers, customers:].max(axis=1),
        instance.route_cost * customers,
        instance.meal_costs.max() * math.fsum(instance.demands),
    )
    return 1.01 * math.fsum(terms) or 1.0
