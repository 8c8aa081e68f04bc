"""`memetic` for location-routing."""

import math
from functools import lru_cache

import numpy as np

from problems.lrp.genes import gene_type
from problems.lrp.instance import LrpInstance
from problems.lrp.kernel_tables import length_metric
from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import COST, Scalars, depots_with, stops_at
from problems.routing.tolerances import with_slack


class LrpMemetic(Memetic[LrpInstance]):
    @property
    def formulation(self) -> Formulation:
        return _formulation(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        return Rows(
            solutions.genes.astype(gene_type(len(self.instance.ids))),
            solutions.objectives[:, [COST]],
            solutions.violation.copy(),
        )

    def to_engine(self, genes: Array) -> Array:
        return genes


@lru_cache(maxsize=16)  # The islands and runs on a worker share it.
def _formulation(instance: LrpInstance) -> Formulation:
    customers = len(instance.ids)
    return Formulation(
        Scalars(route_cost=instance.route_cost),
        stops_at(np.arange(customers), load=instance.demands),
        depots_with(
            len(instance.depot_ids),
            cost=instance.depot_costs,
            capacity=with_slack(instance.depot_capacities),
            vehicle_capacity=with_slack(float(instance.vehicle_capacity)),
        ),
        np.full(customers, math.inf),
        length_metric(instance).times(instance.distance_cost),
    )
