"""`memetic` for pickup and delivery in which lateness is an objective."""

from functools import lru_cache

import numpy as np

from problems.md_pdptw.evaluation import evaluate
from problems.md_pdptw.genes import couples_of
from problems.md_pdptw.instance import MdPdptwInstance
from problems.md_pdptw.kernel_tables import tables_of
from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import DELAY, Scalars
from problems.routing.memetic.rules import REQUESTS, SOFT_WINDOWS, WINDOWS
from problems.routing.pickup_delivery.formulation import (
    as_engine_stops,
    as_file_nodes,
    request_formulation,
)


class MdPdptwMemetic(Memetic[MdPdptwInstance]):
    @property
    def formulation(self) -> Formulation:
        return _formulation(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        """Routes are put in the order of their depots, and couples in that of their pickups."""
        file, count = self.instance.file, len(solutions.genes)
        tours, ends = np.split(as_file_nodes(solutions.genes), 2, axis=1)
        places = np.where(ends > 0, np.arange(ends.shape[1]), ends.shape[1] - 1)
        route_ends = np.minimum.accumulate(places[:, ::-1], axis=1)[:, ::-1]
        order = np.take_along_axis(ends, route_ends, axis=1).argsort(axis=1, kind="stable")
        tours, ends = (np.take_along_axis(part, order, axis=1) for part in (tours, ends))
        couples = couples_of(self.instance, tours)
        rows = Rows(np.hstack((tours, ends, couples)), np.zeros((count, 3)), np.zeros(count))
        tables, shares = tables_of(self.instance), np.zeros((len(file.ids), 2))
        for row in range(count):
            evaluate(tables, rows, row, shares)
        return rows

    def to_engine(self, genes: Array) -> Array:
        return as_engine_stops(genes[: 2 * len(self.formulation.stops)])


@lru_cache(maxsize=16)  # The islands and runs on a worker share it.
def _formulation(instance: MdPdptwInstance) -> Formulation:
    file, scalars = instance.file, Scalars(rules=REQUESTS | WINDOWS | SOFT_WINDOWS, primary=DELAY)
    latest = file.latest - file.service * instance.late_by_departure
    return request_formulation(
        file, instance.depots, scalars, latest, max_distance=instance.max_distance
    )
