"""What a search looks for: one best solution, or a Pareto front."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from problems.population import Array

HYPERVOLUME = "hypervolume"


@dataclass(frozen=True)
class Goal:
    """How solutions are compared. Under every goal, a smaller violation always wins."""

    measure: str
    """The name of the value that logs show, that targets apply to and that studies optimise."""
    order: tuple[int, ...]
    """The objectives' columns in lexicographic order. A front is sorted in this order."""
    reference: tuple[float, ...] | None = None
    """For a front: the reference point of its hypervolume."""

    @classmethod
    def front(cls, reference: tuple[float, ...], order: tuple[int, ...]) -> "Goal":
        """The goal of finding a Pareto front.

        The reference point must depend only on the instance, and be worse than any useful solution.
        """
        return cls(HYPERVOLUME, order, reference)

    @property
    def is_front(self) -> bool:
        return self.reference is not None

    def measure_of(self, objectives: Mapping[str, float]) -> float:
        """The measure of one solution, given its objectives in the problem's order.

        It is not defined for a front.
        """
        return float(self.keys(np.array([list(objectives.values())]))[0, 0])

    def keys(self, objectives: Array) -> Array:
        """For each row of objectives, the values to compare in turn.

        The first is the measure, unless the goal is a front. Override this to optimise a value
        that is computed from the objectives.
        """
        return objectives[:, self.order]
