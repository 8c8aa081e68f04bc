"""Individuals, which are single rows of a population, and how they are ranked."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from problems import Array, Goal, Instance, Population, Problem, Rows, Solution


@dataclass(frozen=True, eq=False)
class Individual:
    genes: Array
    objectives: Array
    violation: float
    keys: tuple[float, ...]
    """The values by which the goal compares individuals, the most important first."""

    @classmethod
    def copied_from(cls, rows: Rows, row: int, goal: Goal) -> Self:
        return cls(
            rows.genes[row].copy(),
            rows.objectives[row].copy(),
            float(rows.violation[row]),
            tuple(goal.keys(rows.objectives[row : row + 1])[0].tolist()),
        )

    @classmethod
    def encoded(cls, problem: Problem[Any], instance: Instance, solution: Solution) -> Self | None:
        """From a feasible solution. None if the problem cannot encode solutions."""
        if (genes := problem.encode(instance, solution)) is None:
            return None
        # Encoding drops unused depots and empty routes, so the cost may have fallen.
        solution = problem.decode(instance, genes)
        verdict = problem.check(instance, solution)
        checked = solution.model_copy(update={"objectives": verdict.objectives})
        objectives = problem.row_objectives(instance, checked)[np.newaxis]
        rows = Rows(genes[np.newaxis], objectives, np.array([float(not verdict.feasible)]))
        return cls.copied_from(rows, 0, problem.goal(instance))

    def write_to(self, rows: Rows, row: int) -> None:
        rows.genes[row] = self.genes
        rows.objectives[row] = self.objectives
        rows.violation[row] = self.violation

    @property
    def value(self) -> float:
        """The most important of the keys, such as the cost."""
        return self.keys[0]

    @property
    def standing(self) -> tuple[float, ...]:
        """A sort key in which lower is better: first the violation, then each of the keys."""
        return (self.violation, *self.keys)


def rows_of(individuals: Iterable[Individual]) -> Rows:
    fields = ((each.genes, each.objectives, each.violation) for each in individuals)
    return Rows(*map(np.array, zip(*fields, strict=True)))


def lexicographic_order(objectives: Array, violation: Array, goal: Goal) -> Array:
    """Row indices sorted by violation and then by the goal's keys. The sort is stable."""
    return np.lexsort((*goal.keys(objectives).T[::-1], violation))


def ranking(objectives: Array, violation: Array, goal: Goal) -> list[int]:
    """Row indices from best to worst. A front is ranked by Pareto rank and crowding distance."""
    order = lexicographic_order(objectives, violation, goal)
    if goal.is_front:
        from problems.pareto import assign_crowding, assign_ranks  # Numba is slow to import.

        ordered = objectives[order]
        ranks, distances = np.empty_like(order), np.empty(len(order))
        assign_ranks(ordered, violation[order], np.empty_like(order), ranks)
        assign_crowding(ordered, ranks, distances)
        order = order[np.lexsort((-distances, ranks))]
    rows: list[int] = order.tolist()
    return rows


def update_archive(population: Population, row: int) -> None:
    """Add a row to the population's archive, if there is one and the row is good enough."""
    if population.archive is not None:
        from problems.pareto import remember  # Numba is slow to import.

        remember(population.archive, population.rows, row)
