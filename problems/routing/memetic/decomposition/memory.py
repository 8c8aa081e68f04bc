"""The state of the search on a large instance, as the named arrays of `Population.memory`."""

from typing import NamedTuple, Self

import numpy as np

from problems.population import Array
from problems.routing.memetic.decomposition.division import HISTORY
from problems.routing.memetic.decomposition.plan import Plan, ranking_key

ROWS = 2
BEST, CURRENT = range(ROWS)

_PROGRESS = np.dtype(
    [
        ("spent", "f8"),  # The share of the budget. A new horizon changes only its rate.
        ("generation", "i8"),  # The generation at which the latest epoch ends.
        ("moves", "i8"),
    ]
)


class Memory(NamedTuple):
    plans: Array
    """The best plan and the current one, as rows of `encoding.py`."""
    objectives: Array
    chains: Array
    """The plans of any chains besides the current plan's, which is the best of them."""
    history: Array
    progress: Array

    @classmethod
    def starting_with(cls, plan: Plan) -> Self:
        return cls(
            np.tile(plan.row(), (ROWS, 1)),
            np.tile(plan.objectives, (ROWS, 1)),
            np.empty(0),
            np.zeros(len(plan.tour), HISTORY),
            np.zeros(1, _PROGRESS),
        )

    def continue_from(self, plan: Plan) -> None:
        rows = [BEST, CURRENT] if self.is_beaten_by(plan) else [CURRENT]
        self.plans[rows], self.objectives[rows] = plan.row(), plan.objectives

    def is_beaten_by(self, plan: Plan) -> bool:
        formulation, best = plan.formulation, self.objectives[BEST]
        return ranking_key(formulation, plan.objectives) < ranking_key(formulation, best)
