"""Whether a migrant gets in, and whose place it takes."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from islands.elite import elite_rows
from islands.individuals import Individual, offer_to_archive, ranking
from islands.settings import Replacement
from problems import Array, Goal, Population

Reception = Literal["admitted", "copy", "not-better", "no-room"]


class Harbour:
    """Admits the migrants of one migration, which should be offered best first.

    The best resident always stays, the rest of a front gives way last, and no migrant takes the
    place of another.
    """

    def __init__(
        self,
        policy: Replacement,
        population: Population,
        goal: Goal,
        describe: Callable[[Array], Array],
        rng: np.random.Generator,
    ) -> None:
        self._policy = policy
        self._population = population
        self._goal = goal
        self._describe = describe
        self._traits = describe(population.genes).copy()
        elite = set(elite_rows(population.rows, goal))
        ranked = ranking(population.objectives, population.violation, goal)
        others = [row for row in ranked if row not in elite]
        if policy == "random":
            rng.shuffle(others)
        self._places = [row for row in ranked if row in elite][1:] + others  # Taken from the end.

    def offer(self, migrant: Individual) -> tuple[Reception, Individual | None]:
        """Return what became of the migrant, and the resident that it replaced."""
        [traits] = self._describe(migrant.genes[np.newaxis])
        if (self._traits == traits).all(axis=1).any():
            return "copy", None
        if not self._places:
            return "no-room", None
        if self._policy == "only-if-better" and not self._outranks(migrant, self._places[-1]):
            return "not-better", None
        row, population = self._places.pop(), self._population
        resident = Individual.copied_from(population.rows, row, self._goal)
        migrant.write_to(population.rows, row)
        self._traits[row] = traits
        population.converged_at = None
        offer_to_archive(population, row)
        return "admitted", resident

    def _outranks(self, migrant: Individual, row: int) -> bool:
        objectives = np.vstack((self._population.objectives, migrant.objectives))
        violation = np.append(self._population.violation, migrant.violation)
        ranked = ranking(objectives, violation, self._goal)
        return ranked.index(len(violation) - 1) < ranked.index(row)
