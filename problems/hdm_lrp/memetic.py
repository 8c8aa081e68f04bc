"""`memetic` for meals: location-routing in which customers may go unserved."""

from functools import lru_cache

import numpy as np

from problems.hdm_lrp.instance import MealsInstance
from problems.hdm_lrp.kernel_tables import tables_of
from problems.lrp.genes import GENE
from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import COST, UNSERVED, Scalars, depots_with, stops_at
from problems.routing.metric import Metric


class MealsMemetic(Memetic[MealsInstance]):
    @property
    def formulation(self) -> Formulation:
        return _formulation(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        objectives = solutions.objectives.take([COST, UNSERVED], axis=1)
        return Rows(solutions.genes.astype(GENE), objectives, solutions.violation.copy())

    def to_engine(self, genes: Array) -> Array:
        return genes


@lru_cache(maxsize=16)  # The islands and runs on a worker share it.
def _formulation(instance: MealsInstance) -> Formulation:
    tables, points = tables_of(instance), np.concatenate((instance.points, instance.depot_points))
    customers, depots = tables.customers, tables.depots
    return Formulation(
        Scalars(
            route_cost=tables.route_cost, primary=UNSERVED, per_served=instance.objective != "front"
        ),
        stops_at(
            np.arange(len(customers)),
            load=customers["demand"],
            service=customers["unloading"],
            weight=customers["weight"],
        ),
        depots_with(
            len(depots),
            cost=depots["cost"],
            capacity=depots["capacity"],
            vehicles=depots["vehicles"],
            unit_cost=depots["meal_cost"],
            vehicle_capacity=tables.vehicle_capacity,
        ),
        tables.shifts,
        Metric(points, tables.costs),
        Metric(points, tables.times) if len(tables.times) else None,
    )
