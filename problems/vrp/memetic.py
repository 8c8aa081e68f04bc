"""`memetic` for `vrp`."""

import numpy as np

from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.encoding import DETAILS
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import COST, UNSERVED
from problems.routing.memetic.rules import VEHICLE_TYPES
from problems.vrp.formulation.build import formulation_of
from problems.vrp.instance import VrpInstance

_MOST_JOBS = 200


def unserved_price(instance: VrpInstance) -> float:
    """What a row's cost adds for each unit of weight left out, where that is allowed.

    It is more than two good plans differ by, and small enough to keep the digits of their costs.
    """
    jobs = min(len(instance.stops), _MOST_JOBS)
    return float(10 ** np.ceil(np.log10(jobs * formulation_of(instance).scalars.max_job_cost)))


class VrpMemetic(Memetic[VrpInstance]):
    @property
    def formulation(self) -> Formulation:
        return formulation_of(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        width = 3 * len(self.instance.stops)
        genes = np.zeros((len(solutions.genes), width), np.int32)
        genes[:, : solutions.genes.shape[1]] = solutions.genes[:, :width]
        cost, violation = solutions.objectives[:, [COST]], solutions.violation.copy()
        if self.instance.allows_unserved:
            cost += unserved_price(self.instance) * solutions.objectives[:, [UNSERVED]]
            violation -= solutions.objectives[:, UNSERVED]
        return Rows(genes, cost, violation)

    def to_engine(self, genes: Array) -> Array:
        stops = len(self.instance.stops)
        if self.formulation.has(VEHICLE_TYPES):
            return np.pad(genes, (0, (DETAILS - 1) * stops)).astype(np.float64)
        return genes[: 2 * stops].astype(np.float64)
