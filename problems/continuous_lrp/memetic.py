"""`memetic` for continuous location-routing."""

import math
from functools import lru_cache

import numpy as np

from problems.continuous_lrp.genes import GENES_PER_CUSTOMER
from problems.continuous_lrp.instance import ContinuousLrpInstance
from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import COST, Scalars, depots_with, stops_at
from problems.routing.metric import Metric
from problems.routing.tolerances import with_slack

MAX_DEPOTS = 1000


class ContinuousMemetic(Memetic[ContinuousLrpInstance]):
    @property
    def formulation(self) -> Formulation:
        return _formulation(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        """The open depots are numbered from 1 without gaps."""
        customers = len(self.instance.ids)
        rows = np.zeros((len(solutions.genes), GENES_PER_CUSTOMER * customers))
        for solution, row in zip(solutions.genes, rows, strict=True):
            tour, ends, sites = np.split(solution, (customers, 2 * customers))
            used = np.unique(ends[ends > 0])
            coordinates = sites.reshape(-1, 2)[used.astype(int) - 1].ravel()
            genes = np.concatenate((tour, np.searchsorted(used, ends, side="right"), coordinates))
            row[: len(genes)] = genes
        return Rows(rows, solutions.objectives[:, [COST]], solutions.violation.copy())

    def to_engine(self, genes: Array) -> Array:
        customers, depots = len(self.instance.ids), len(self.formulation.depots)
        solution = genes[: 2 * (customers + depots)].copy()
        solution[customers : 2 * customers] = solution[customers : 2 * customers].clip(max=depots)
        return solution


@lru_cache(maxsize=4)  # The islands and runs on a worker share it.
def _formulation(instance: ContinuousLrpInstance) -> Formulation:
    points, customers = instance.plane, len(instance.ids)
    depots = min(customers, MAX_DEPOTS)
    # The engine writes a depot's legs when it places it. A corner gives the longest legs.
    places = np.vstack((points, np.tile(points.min(axis=0), (depots, 1))))
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    scalars = Scalars(
        route_cost=instance.route_cost,
        whole_hundredths=instance.whole_hundredths,
        left=left,
        bottom=bottom,
        right=right,
        top=top,
    )
    return Formulation(
        scalars,
        stops_at(np.arange(customers), load=instance.demands),
        depots_with(
            depots,
            cost=instance.depot_cost,
            vehicle_capacity=with_slack(float(instance.vehicle_capacity)),
            movable=True,
        ),
        np.full(customers, math.inf),
        Metric(places, rounding="hundredths" if instance.whole_hundredths else "none"),
    )
