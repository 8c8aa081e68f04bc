"""What the two searches share: one for small instances, and one for large ones."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from problems.population import Array, Population, Rows
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.parameters import Settings


@dataclass(frozen=True, eq=False)
class Method(ABC):
    """Its members mean what those of `Memetic` do.

    The solutions are in the population's memory. The population's rows only show them, and the
    memory holds a copy of these rows under "shown".
    """

    formulation: Formulation
    settings: Settings
    to_problem: Callable[[Rows], Rows]
    to_engine: Callable[[Array], Array]
    columns: tuple[int, ...]
    usual_generations: int

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def create(self, seed: np.random.SeedSequence) -> Population: ...

    @abstractmethod
    def evolve(self, population: Population, generations: int) -> None: ...

    @abstractmethod
    def receive_migrants(self, population: Population) -> None: ...

    def warm_up(self) -> Population:
        return self.create(np.random.SeedSequence(0))

    def horizon(self, population: Population) -> int:
        return population.horizon or self.usual_generations

    def migrant_rows(self, population: Population) -> list[int]:
        """A row that differs from what the search last showed holds a migrant."""
        differs = (population.genes != population.memory["shown"]).any(axis=1)
        rows: list[int] = np.flatnonzero(differs).tolist()
        return rows
