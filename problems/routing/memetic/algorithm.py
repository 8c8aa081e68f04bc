"""The engine as an `Algorithm`. Each problem adds its model and converts its rows of genes."""

import math
from abc import abstractmethod
from typing import ClassVar

import numpy as np

from problems.contract import Algorithm, InstanceT
from problems.decomposition import Decomposition
from problems.population import Array, Population, Rows
from problems.routing.limits import MAX_MATRIX_STOPS
from problems.routing.memetic.decomposition.layout import LONGEST_ROUTE
from problems.routing.memetic.decomposition.search import DecomposedSearch
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.genetic.search import GeneticSearch
from problems.routing.memetic.method import Method
from problems.routing.memetic.model import COST, ROUTES, chooses_depots
from problems.routing.memetic.parameters import MemeticParameters, Settings
from problems.routing.memetic.rules import PRIZES, SOFT_WINDOWS, SPLIT_SUPPLIES

_FEWEST_GENERATIONS, _MOST_GENERATIONS = 300, 50_000
DIVIDED_FROM, _DIVIDED_WITH_MORE_RULES, _DIVIDED_WITH_DEPOTS = 250, 500, 1000
"""From so many stops, one plan that is divided does better than a population on each island."""
_DIVIDED_WITH_PRIZES = 2000


class Memetic(Algorithm[InstanceT, MemeticParameters]):
    summary = "Skerry's own: crossover of whole routes, then annealed ruin and recreate"
    parameter_class = MemeticParameters
    default_generations = 2_500
    default_scale = " for each 100 stops"
    default_interval = 200
    plans_ahead = True
    columns: ClassVar[tuple[int, ...]] = (COST,)
    """The engine's objectives that are the problem's, where a plan can be divided."""

    @property
    @abstractmethod
    def formulation(self) -> Formulation:
        """Cache it by instance, not on `self`: an algorithm is sent to every worker."""

    @abstractmethod
    def to_problem(self, solutions: Rows) -> Rows:
        """Convert rows of `encoding.py`, with their objectives, to the problem's format."""

    @abstractmethod
    def to_engine(self, genes: Array) -> Array:
        """Convert one of the problem's rows to the format of `encoding.py`."""

    @property
    def size(self) -> int:
        return self._method.size

    @property
    def max_migrants(self) -> int:
        return self.parameters.population

    @property
    def usual_generations(self) -> int:
        wanted = self.default_generations * len(self.formulation.stops) // 100
        return min(max(round(wanted, -2), _FEWEST_GENERATIONS), _MOST_GENERATIONS)

    @property
    def decomposition(self) -> Decomposition | None:
        return method if isinstance(method := self._method, Decomposition) else None

    def create(self, seed: np.random.SeedSequence) -> Population:
        return self._method.create(seed)

    def evolve(self, population: Population, generations: int) -> None:
        self._method.evolve(population, generations)
        Settings.of(self.parameters)  # This reports a fault of a user's removal rule.

    def receive_migrants(self, population: Population) -> None:
        self._method.receive_migrants(population)

    def warm_up(self) -> Population:
        return self._method.warm_up()

    @property
    def _method(self) -> Method:
        kind = DecomposedSearch if _is_divided(self.formulation) else GeneticSearch
        settings = Settings.of(self.parameters)
        return kind(
            self.formulation,
            settings,
            self.to_problem,
            self.to_engine,
            self.columns,
            self.usual_generations,
        )


def _is_divided(formulation: Formulation) -> bool:
    scalars = formulation.scalars
    if scalars.primary not in (COST, ROUTES) or formulation.has(SOFT_WINDOWS):
        return False
    if formulation.shifts[0] < math.inf:  # Parts cannot share a limit on a route's duration.
        return False
    if formulation.has(PRIZES):  # A route needs the whole map to choose its stops from.
        return len(formulation.stops) >= _DIVIDED_WITH_PRIZES
    if chooses_depots(formulation.depots):
        return len(formulation.stops) >= _DIVIDED_WITH_DEPOTS
    if formulation.has(SPLIT_SUPPLIES) and _has_long_routes(formulation):
        # Cut routes with compartments cannot exchange stops, so a tight fleet may never fit.
        return len(formulation.stops) > MAX_MATRIX_STOPS
    fewest = _DIVIDED_WITH_MORE_RULES if scalars.rules else DIVIDED_FROM
    return len(formulation.stops) >= fewest


def _has_long_routes(formulation: Formulation) -> bool:
    loads, capacity = formulation.stops["load"], formulation.depots["vehicle_capacity"][0]
    return bool(min(len(loads), capacity / (loads.mean() or 1.0)) > LONGEST_ROUTE / 2)
