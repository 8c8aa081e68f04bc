"""`memetic` for location-routing."""

from functools import lru_cache

import numpy as np

from problems.lrp.genes import GENE
from problems.lrp.instance import LrpInstance
from problems.lrp.kernel_tables import Tables, tables_of
from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.model import COST, Model, Scalars, depots_with, model_of, stops_at


class LrpMemetic(Memetic[LrpInstance]):
    @property
    def model(self) -> Model:
        return _model(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        return Rows(
            solutions.genes.astype(GENE),
            solutions.objectives[:, [COST]],
            solutions.violation.copy(),
        )

    def to_engine(self, genes: Array) -> Array:
        return genes


@lru_cache(maxsize=16)  # The islands and runs on a worker share their instances' models.
def _model(instance: LrpInstance) -> Model:
    return location_model(tables_of(instance), Scalars())


def location_model(tables: Tables, scalars: Scalars) -> Model:
    customers, depots = tables.customers, tables.depots
    return model_of(
        scalars._replace(capacity=tables.vehicle_capacity, route_cost=tables.route_cost),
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
        ),
        tables.costs,
        tables.shifts,
        times=tables.times,
    )
