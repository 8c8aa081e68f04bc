"""The search on a small instance: a population of solutions on each island."""

import numpy as np

from problems.jit.rng import random_state
from problems.population import Array, Population, Rows
from problems.routing.memetic.genetic.crossover import new_crossover_scratch
from problems.routing.memetic.genetic.loop import accept_migrant, evolve
from problems.routing.memetic.genetic.memory import from_memory, to_memory
from problems.routing.memetic.genetic.offspring import new_scratch
from problems.routing.memetic.genetic.population import BEST, SolutionPool, new_pool
from problems.routing.memetic.genetic.schedule import SCHEDULE
from problems.routing.memetic.method import Method
from problems.routing.memetic.search_state import SearchState, new_search_state


class GeneticSearch(Method):
    @property
    def size(self) -> int:
        return self.settings.population

    def create(self, seed: np.random.SeedSequence) -> Population:
        model, rng = self.formulation.model, random_state(seed)
        search = new_search_state(model, rng)
        pool = new_pool(model, self.size)
        schedule = np.zeros(1, SCHEDULE)
        if len(model.stops):
            evolve(model, search, self.settings, schedule, pool, new_scratch(model), (0, 1), 1)
        else:
            pool.rows.violation[:] = 0
        # Compile this kernel here, so that the first migrant does not wait for it.
        self._accept(pool, rng, 0)
        memory = to_memory(search, pool, schedule)
        population = Population(*self._members(pool), rng, memory=memory)
        self._show(population, pool)
        return population

    def evolve(self, population: Population, generations: int) -> None:
        self.receive_migrants(population)
        model = self.formulation.model
        search, pool, schedule = self._state(population)
        span = (population.generation + 1, population.generation + generations + 1)
        if len(model.stops):
            scratch, horizon = new_scratch(model), self.horizon(population)
            evolve(model, search, self.settings, schedule, pool, scratch, span, horizon)
        population.generation += generations
        population.offspring = int(schedule["children"][0])
        self._show(population, pool)

    def receive_migrants(self, population: Population) -> None:
        if not (arrived := self.migrant_rows(population)):
            return
        _, pool, _ = self._state(population)
        for row in arrived:
            pool.rows.genes[row] = self.to_engine(population.genes[row])
            self._accept(pool, population.random_state, row)
        self._show(population, pool)

    def _accept(self, pool: SolutionPool, rng: Array, row: int) -> None:
        """This has a state of its own, so that the island's current child is not disturbed."""
        model = self.formulation.model
        accept_migrant(
            model,
            new_search_state(model, rng),
            pool,
            new_crossover_scratch(model),
            row,
            self.settings.partition,
        )

    def _state(self, population: Population) -> tuple[SearchState, SolutionPool, Array]:
        return from_memory(self.formulation.model, population.memory, population.random_state)

    def _members(self, pool: SolutionPool) -> Rows:
        return self.to_problem(Rows(*(part[: self.size] for part in pool.rows)))

    def _show(self, population: Population, pool: SolutionPool) -> None:
        """The archive gets the best solution, the front, and free rows for recording migrants."""
        for shown, own in zip(population.rows, self._members(pool), strict=True):
            shown[:] = own
        used = np.isfinite(pool.front.violation)
        pairs = zip(pool.rows, pool.front, strict=True)
        kept = self.to_problem(Rows(*(np.concatenate((a[BEST:], b[used])) for a, b in pairs)))
        free = population.genes, population.objectives, np.full(self.size, np.inf)
        population.archive = Rows(*map(np.concatenate, zip(kept, free, strict=True)))
        population.memory["shown"] = population.genes.copy()
