"""The engine under the contract. A problem adds its model and its row format."""

from abc import abstractmethod
from typing import Any

import numpy as np

from problems.contract import Algorithm, InstanceT
from problems.jit.rng import random_state
from problems.population import Array, Population, Rows
from problems.routing.memetic.genetic.loop import adopt, evolve
from problems.routing.memetic.genetic.offspring import new_bench
from problems.routing.memetic.genetic.population import CHAMPION, Pool, new_pool
from problems.routing.memetic.genetic.schedule import COURSE
from problems.routing.memetic.model import Model
from problems.routing.memetic.parameters import MemeticParameters, Settings
from problems.routing.memetic.search_state import Work, new_work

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
        """Cached by instance, and not kept here: an algorithm is sent to every worker."""

    @abstractmethod
    def to_problem(self, plans: Rows) -> Rows:
        """Turn the rows of `plans.py`, with their figures, into the problem's."""

    @abstractmethod
    def to_engine(self, genes: Array) -> Array:
        """Turn one of the problem's rows into one of `plans.py`."""

    @property
    def size(self) -> int:
        return self.parameters.population

    @property
    def usual_generations(self) -> int:
        wanted = self.default_generations * len(self.model.stops) // 100
        return min(max(round(wanted, -2), _FEWEST_GENERATIONS), _MOST_GENERATIONS)

    def create(self, seed: np.random.SeedSequence) -> Population:
        model, rng = self.model, random_state(seed)
        work, pool, course = new_work(model, rng), new_pool(model, self.size), np.zeros(1, COURSE)
        if len(model.stops):
            evolve(model, work, self._settings, course, pool, new_bench(model), (0, 1), 1)
        else:
            pool.rows.violation[:] = 0
        adopt(model, new_work(model, rng), pool, 0)  # So that the first migrant compiles nothing.
        memory = {"course": course} | _by_name("work", work) | _by_name("pool", pool)
        del memory["work.rng"]
        population = Population(*self._members(pool), rng, memory=memory)
        self._show(population, pool)
        return population

    def evolve(self, population: Population, generations: int) -> None:
        model, memory = self.model, population.memory
        work = _gathered(Work, "work", memory | {"work.rng": population.random_state})
        pool = _gathered(Pool, "pool", memory)
        for row in np.flatnonzero((population.genes != memory["shown"]).any(axis=1)).tolist():
            pool.rows.genes[row] = self.to_engine(population.genes[row])
            adopt(model, new_work(model, work.rng), pool, row)
        span = (population.generation + 1, population.generation + generations + 1)
        horizon = population.horizon or self.usual_generations
        if len(model.stops):
            course, bench = memory["course"], new_bench(model)
            evolve(model, work, self._settings, course, pool, bench, span, horizon)
        population.generation += generations
        population.offspring = int(memory["course"]["children"][0])
        for shown, own in zip(population.rows, self._members(pool), strict=True):
            shown[:] = own
        self._show(population, pool)

    @property
    def _settings(self) -> Settings:
        return Settings(**dict(self.parameters))

    def _members(self, pool: Pool) -> Rows:
        return self.to_problem(Rows(*(part[: self.size] for part in pool.rows)))

    def _show(self, population: Population, pool: Pool) -> None:
        """The archive is the champion and the front, with free rows for migrants to be noted in."""
        used = np.isfinite(pool.front.violation)
        pairs = zip(pool.rows, pool.front, strict=True)
        kept = self.to_problem(Rows(*(np.concatenate((a[CHAMPION:], b[used])) for a, b in pairs)))
        free = population.genes, population.objectives, np.full(self.size, np.inf)
        population.archive = Rows(*map(np.concatenate, zip(kept, free, strict=True)))
        population.memory["shown"] = population.genes.copy()


def _by_name(prefix: str, parts: Any) -> dict[str, Array]:
    """The arrays in nested named tuples, under dotted names."""
    if isinstance(parts, np.ndarray):
        return {prefix: parts}
    return {
        name: array
        for field, part in parts._asdict().items()
        for name, array in _by_name(f"{prefix}.{field}", part).items()
    }


def _gathered(kind: Any, prefix: str, arrays: dict[str, Array]) -> Any:
    if prefix in arrays:
        return arrays[prefix]
    fields = kind.__annotations__.items()
    return kind(*(_gathered(part, f"{prefix}.{field}", arrays) for field, part in fields))
