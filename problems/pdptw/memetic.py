"""`memetic` for pickup and delivery with hard windows."""

from functools import lru_cache

from problems.pdptw.instance import PdptwInstance
from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.model import COST, HARD_WINDOWS, ROUTES, Model, Scalars
from problems.routing.pickup_delivery.file import DEPOT
from problems.routing.pickup_delivery.model import as_engine_stops, as_file_nodes, request_model
from problems.routing.tolerances import with_slack


class PdptwMemetic(Memetic[PdptwInstance]):
    @property
    def model(self) -> Model:
        return _model(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        objectives = solutions.objectives.take([ROUTES, COST], axis=1)
        return Rows(as_file_nodes(solutions.genes), objectives, solutions.violation.copy())

    def to_engine(self, genes: Array) -> Array:
        return as_engine_stops(genes)


@lru_cache(maxsize=16)  # The islands and runs on a worker share their instances' models.
def _model(instance: PdptwInstance) -> Model:
    latest = with_slack(instance.file.latest)
    primary = ROUTES if instance.objective == "vehicles" else COST
    scalars = Scalars(rules=HARD_WINDOWS, primary=primary, closing=latest[DEPOT])
    return request_model(instance.file, instance.depots, scalars, latest)
