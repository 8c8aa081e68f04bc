"""`memetic` for meals: location-routing in which customers may go unserved."""

from functools import lru_cache

from problems.hdm_lrp.instance import MealsInstance
from problems.hdm_lrp.kernel_tables import tables_of
from problems.lrp.genes import GENE
from problems.lrp.memetic import location_model
from problems.population import Array, Rows
from problems.routing.memetic.algorithm import Memetic
from problems.routing.memetic.model import COST, UNSERVED, Model, Scalars


class MealsMemetic(Memetic[MealsInstance]):
    @property
    def model(self) -> Model:
        return _model(self.instance)

    def to_problem(self, solutions: Rows) -> Rows:
        objectives = solutions.objectives.take([COST, UNSERVED], axis=1)
        return Rows(solutions.genes.astype(GENE), objectives, solutions.violation.copy())

    def to_engine(self, genes: Array) -> Array:
        return genes


@lru_cache(maxsize=16)  # The islands and runs on a worker share their instances' models.
def _model(instance: MealsInstance) -> Model:
    scalars = Scalars(primary=UNSERVED, per_served=instance.objective != "front")
    return location_model(tables_of(instance), scalars)
