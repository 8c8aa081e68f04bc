"""`memetic` for pickup and delivery with hard windows."""

from functools import lru_cache

from problems.pdptw.instance import PdptwInstance
from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import COST, ROUTES, Scalars
from problems.routing.memetic.rules import REQUESTS, WINDOWS
from problems.routing.pickup_delivery.file import DEPOT
from problems.routing.pickup_delivery.formulation import (
    as_engine_stops,
    as_file_nodes,
    request_formulation,
)
from problems.routing.tolerances import with_slack


class PdptwMemetic(Memetic[PdptwInstance]):
    columns = (ROUTES, COST)

    @property
    def formulation(self) -> Formulation:
        return _formulation(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        objectives = solutions.objectives.take(self.columns, axis=1)
        return Rows(as_file_nodes(solutions.genes), objectives, solutions.violation.copy())

    def to_engine(self, genes: Array) -> Array:
        return as_engine_stops(genes)


@lru_cache(maxsize=16)  # The islands and runs on a worker share it.
def _formulation(instance: PdptwInstance) -> Formulation:
    latest = with_slack(instance.file.latest)
    primary = ROUTES if instance.objective == "vehicles" else COST
    has_matrix = instance.file.timed.atlas.distances is not None
    scalars = Scalars(rules=REQUESTS | WINDOWS, primary=primary, has_shortcuts=has_matrix)
    return request_formulation(
        instance.file, instance.depots, scalars, latest, closing=latest[DEPOT]
    )
