"""The genetic algorithm of `lrp`, with its crossovers and the fitnesses of sections 3.3 and 4.3."""

from typing import Annotated, Literal

from pydantic import Field

from problems.hdm_lrp.instance import MealsInstance
from problems.hdm_lrp.kernel_tables import tables_of
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.algorithm import PaperAlgorithm
from problems.lrp.paper.parameters import FACILITY_CROSSOVER, ROUTE_CROSSOVER, PaperParameters
from problems.lrp.paper.search_state import Criterion
from problems.parameters import Probability, TuningChoice

_CRITERIA = {
    "front": Criterion.FRONT,
    "trade-off": Criterion.FRONT,
    "cost-per-customer": Criterion.RATIO,
}


class MealsParameters(PaperParameters):
    """The paper does not state how often it crosses parents."""

    facility_crossover: Probability = Field(0.2, description=FACILITY_CROSSOVER)
    route_crossover: Probability = Field(0.2, description=ROUTE_CROSSOVER)
    fitness: Annotated[Literal["objective", "trade-off", "cost-per-customer"], TuningChoice()] = (
        Field("objective", description="What drives the search; by default, the option objective.")
    )


class MealsAlgorithm(PaperAlgorithm[MealsInstance, MealsParameters]):
    summary = "the genetic algorithm of Yildiz, Johnson and Roehrig, with all its operators"
    parameter_class = MealsParameters

    @property
    def tables(self) -> Tables:
        return tables_of(self.instance)

    @property
    def criteria(self) -> tuple[Criterion, Criterion]:
        goal = _CRITERIA[self.instance.objective]
        return _CRITERIA.get(self.parameters.fitness, goal), goal
