"""The engine as an `Algorithm`. Each problem adds its model and converts its rows of genes."""

from abc import abstractmethod

import numpy as np

from problems.contract import Algorithm, InstanceT
from problems.jit.rng import random_state
from problems.population import Array, Population, Rows
from problems.routing.memetic.genetic.loop import accept_migrant, evolve
from problems.routing.memetic.genetic.offspring import new_scratch
from problems.routing.memetic.genetic.population import BEST, SolutionPool, new_pool
from problems.routing.memetic.genetic.schedule import SCHEDULE
from problems.routing.memetic.memory import from_memory, to_memory
from problems.routing.memetic.model import Model
from problems.routing.memetic.parameters import MemeticParameters, Settings
from problems.routing.memetic.search_state import new_search_state

_FEWEST_GENERATIONS, _MOST_GENERATIONS = 300, 50_000


class Memetic(Algorithm[InstanceT, MemeticParameters]):
    summary = "Skerry's own: crossover of whole routes, then annealed ruin and recreate"
    parameter_class = MemeticParameters
    default_generations = 2_500
    default_scale = " for each 100 stops"
    default_interval = 200
    plans_ahead = True

    @property
    @abstractmethod
    def model(self) -> Model:
        """Cache it by instance, not on `self`: an algorithm is sent to every worker."""

    @abstractmethod
    def to_problem(self, solutions: Rows) -> Rows:
        """Convert rows of `encoding.py`, with their objectives, to the problem's format."""

    @abstractmethod
    def to_engine(self, genes: Array) -> Array:
        """Convert one of the problem's rows to the format of `encoding.py`."""

    @property
    def size(self) -> int:
        return self.parameters.population

    @property
    def usual_generations(self) -> int:
        wanted = self.default_generations * len(self.model.stops) // 100
        return min(max(round(wanted, -2), _FEWEST_GENERATIONS), _MOST_GENERATIONS)

    def create(self, seed: np.random.SeedSequence) -> Population:
        model, rng = self.model, random_state(seed)
        search = new_search_state(model, rng)
        pool = new_pool(model, self.size)
        schedule = np.zeros(1, SCHEDULE)
        if len(model.stops):
            evolve(model, search, self._settings, schedule, pool, new_scratch(model), (0, 1), 1)
        else:
            pool.rows.violation[:] = 0
        # Compile this kernel here, so that the first migrant does not wait for it.
        accept_migrant(model, new_search_state(model, rng), pool, 0)
        memory = to_memory(search, pool, schedule)
        population = Population(*self._members(pool), rng, memory=memory)
        self._set_archive(population, pool)
        return population

    def evolve(self, population: Population, generations: int) -> None:
        model, memory = self.model, population.memory
        search, pool, schedule = from_memory(memory, population.random_state)
        # A row that differs from what the engine last wrote holds a migrant.
        for row in np.flatnonzero((population.genes != memory["shown"]).any(axis=1)).tolist():
            pool.rows.genes[row] = self.to_engine(population.genes[row])
            accept_migrant(model, new_search_state(model, search.rng), pool, row)
        span = (population.generation + 1, population.generation + generations + 1)
        horizon = population.horizon or self.usual_generations
        if len(model.stops):
            scratch = new_scratch(model)
            evolve(model, search, self._settings, schedule, pool, scratch, span, horizon)
        population.generation += generations
        population.offspring = int(schedule["children"][0])
        for shown, own in zip(population.rows, self._members(pool), strict=True):
            shown[:] = own
        self._set_archive(population, pool)

    @property
    def _settings(self) -> Settings:
        return Settings(**dict(self.parameters))

    def _members(self, pool: SolutionPool) -> Rows:
        return self.to_problem(Rows(*(part[: self.size] for part in pool.rows)))

    def _set_archive(self, population: Population, pool: SolutionPool) -> None:
        """Set the archive: the best solution, the front, and free rows for recording migrants."""
        used = np.isfinite(pool.front.violation)
        pairs = zip(pool.rows, pool.front, strict=True)
        kept = self.to_problem(Rows(*(np.concatenate((a[BEST:], b[used])) for a, b in pairs)))
        free = population.genes, population.objectives, np.full(self.size, np.inf)
        population.archive = Rows(*map(np.concatenate, zip(kept, free, strict=True)))
        population.memory["shown"] = population.genes.copy()
