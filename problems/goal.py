"""What a search of an instance is after: one best solution, or a Pareto front."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from problems.population import Array

HYPERVOLUME = "hypervolume"


@dataclass(frozen=True)
class Goal:
    """Feasibility comes first under every goal: a smaller violation always wins."""

    measure: str
    """The name of the number that logs, targets and studies follow."""
    order: tuple[int, ...]
    """The objectives' columns, compared in turn. A front is listed in this order."""
    reference: tuple[float, ...] | None = None
    """For a front: the corner from which its hypervolume is measured."""

    @classmethod
    def front(cls, reference: tuple[float, ...], order: tuple[int, ...]) -> "Goal":
        """The reference must follow from the instance alone, and be worse than any useful plan."""
        return cls(HYPERVOLUME, order, reference)

    @property
    def is_front(self) -> bool:
        return self.reference is not None

    def measure_of(self, objectives: Mapping[str, float]) -> float:
        """Of one solution, whose objectives are in the problem's order. Not for a front."""
        return float(self.keys(np.array([list(objectives.values())]))[0, 0])

    def keys(self, objectives: Array) -> Array:
        """For each row of objectives, the values to compare in turn.

        The first is the measure, unless the goal is a front. Override this to follow a value
        that is worked out from the objectives.
        """
        return objectives[:, self.order]
