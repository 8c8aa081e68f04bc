"""An instance in the form that kernels read. Nodes are the customers, then the depots."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from problems.lrp.instance import LrpInstance
from problems.population import Array
from problems.routing.metric import Metric, Rounding, rounded
from problems.routing.tolerances import with_slack

_CUSTOMER = np.dtype([("demand", "f8"), ("unloading", "f8"), ("weight", "f8")])
_DEPOT = np.dtype([("cost", "f8"), ("capacity", "f8"), ("vehicles", "f8"), ("meal_cost", "f8")])


class Tables(NamedTuple):
    """The whole model of the paper's Appendix A. `lrp` does not use the part for meals."""

    costs: Array
    """The cost of the leg from one node to another."""
    two_way_costs: Array
    """A symmetric table by which to compare tours; `costs` itself, if that is symmetric."""
    times: Array
    """The travel time of each leg; empty if no duration is limited."""
    customers: Array
    depots: Array
    shifts: Array
    """The duration limit of each of the fleet's routes, longest first."""
    keys: Array
    """Two random hash keys per node, for leaving and reaching it; equal if legs are symmetric."""
    vehicle_capacity: float
    route_cost: float
    load_unit: float
    """The overload that counts as one unit of violation."""
    optional: bool = False
    """Whether an unserved customer adds its weight to an objective, or 1 to the violation."""
    total_weight: float = 0.0
    least_weight: float = 1.0
    """The smallest positive weight of a customer."""
    cost_ceiling: float = math.inf
    """An upper bound on the cost of any solution."""


def length_metric(instance: LrpInstance) -> Metric:
    places = np.concatenate((instance.points, instance.depot_points))
    return Metric.of(instance.atlas, places, _rounding(instance))


def lengths_of(instance: LrpInstance) -> Array:
    return length_metric(instance).full_matrix()


def as_lengths(instance: LrpInstance, distances: Array) -> Array:
    """Round distances, in place, as the instance's legs are rounded."""
    return rounded(distances, _rounding(instance))


def _rounding(instance: LrpInstance) -> Rounding:
    return "hundredths" if instance.whole_hundredths else "none"


@lru_cache(maxsize=16)  # The islands and runs on a worker share their instances' tables.
def tables_of(instance: LrpInstance) -> Tables:
    costs = lengths_of(instance)
    costs *= instance.distance_cost
    return plain_tables(instance, costs, instance.atlas.is_symmetric)


def plain_tables(instance: LrpInstance, costs: Array, symmetric: bool) -> Tables:
    customers = np.zeros(len(instance.ids), _CUSTOMER)
    customers["demand"], customers["weight"] = instance.demands, 1
    depots = np.zeros(len(instance.depot_ids), _DEPOT)
    depots["cost"], depots["vehicles"] = instance.depot_costs, math.inf
    depots["capacity"] = with_slack(instance.depot_capacities)
    keys = np.random.SFC64(0).random_raw((len(costs), 2)) | np.uint64(1)
    if symmetric:
        keys[:, 1] = keys[:, 0]
    return Tables(
        costs=costs,
        two_way_costs=costs if symmetric else costs + costs.T,
        times=np.empty((0, 0)),
        customers=customers,
        depots=depots,
        shifts=np.full(len(customers), math.inf),
        keys=keys,
        vehicle_capacity=with_slack(float(instance.vehicle_capacity)),
        route_cost=float(instance.route_cost),
        load_unit=float(instance.demands.max()) or 1.0,
    )
