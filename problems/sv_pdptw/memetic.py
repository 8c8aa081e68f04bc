"""`memetic` for one vehicle.

Waiting is the time until the last departure, less travel and service. So the engine weighs that
time and the travel instead: adding a stop can lower the waiting, but never these two.
"""

from functools import lru_cache

import numpy as np

from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import Scalars
from problems.routing.memetic.rules import REQUESTS, SOFT_WINDOWS, WINDOWS
from problems.routing.pickup_delivery.depots import own_depot
from problems.routing.pickup_delivery.formulation import request_formulation
from problems.routing.tolerances import with_slack
from problems.sv_pdptw.genes import GENE
from problems.sv_pdptw.instance import SvPdptwInstance
from problems.sv_pdptw.kernel_tables import drive, tables_of


class SvPdptwMemetic(Memetic[SvPdptwInstance]):
    @property
    def formulation(self) -> Formulation:
        return _formulation(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        tables, stops = tables_of(self.instance), np.argsort(self.instance.nodes)[1:].astype(GENE)
        genes = stops[solutions.genes[:, : len(stops)].astype(np.int64)]
        travel, waiting, overload, lateness = np.array([drive(tables, row) for row in genes]).T
        cost = tables.travel_weight * travel + tables.waiting_weight * waiting
        return Rows(genes, cost.reshape(-1, 1), overload + lateness)

    def to_engine(self, genes: Array) -> Array:
        ends = np.arange(len(genes)) == len(genes) - 1
        return np.concatenate((self.instance.nodes[genes] - 1, ends))


@lru_cache(maxsize=16)  # The islands and runs on a worker share it.
def _formulation(instance: SvPdptwInstance) -> Formulation:
    file = instance.file.timed
    scalars = Scalars(
        rules=REQUESTS | WINDOWS | SOFT_WINDOWS,
        length_weight=instance.travel_weight - instance.waiting_weight,
        finish_weight=instance.waiting_weight,
    )
    depots = (own_depot(file)._replace(vehicles=1),)
    return request_formulation(file, depots, scalars, with_slack(file.latest), returning=False)
