"""The progress of a search and of its current child, and how the budget is divided."""

import math
from typing import Any

import numpy as np

from problems.jit.decorators import inlined, inner
from problems.routing.memetic.genetic.population import SelectionLimits
from problems.routing.memetic.model import Model
from problems.routing.memetic.parameters import Settings

GENERATION = 1e6
"""The effort in one generation."""

_RACE = 0.3
"""The share of the budget for racing sets of depots: many are tried briefly, and the best stay."""
_MOVES_FOR_ONE_PARENT = 625
"""The number of parents is the square root of the moves per job divided by this."""
_FIRST_MIN_DISTANCE = 0.1

CONSTRUCTED, MULTI_START, OFFSPRING, FRONT_SEARCH = range(4)
"""The kinds of child.

- CONSTRUCTED: built by greedy insertion only, for the initial population.
- MULTI_START: built without parents, and annealed.
- OFFSPRING: made from parents, and annealed.
- FRONT_SEARCH: annealed for a random point of the Pareto front.
"""

SCHEDULE = np.dtype(
    [
        ("constructed", "i8"),
        ("children", "i8"),
        ("multi_starts", "i8"),
        ("moves", "i8"),
        ("budget", "f8"),  # The effort of the whole search, as last estimated.
        ("progress", "f8"),  # From 0 to 1. A new estimate changes only its rate.
        ("front_effort", "f8"),  # The effort spent on FRONT_SEARCH children.
        # The other fields describe the current child.
        ("has_child", "i8"),
        ("kind", "i8"),
        ("reducing_fleet", "i8"),  # Whether it is trying to use one route fewer.
        ("improved", "i8"),  # Whether its best solution is not yet in the archive.
        ("saved_at", "i8"),
        ("max_moves", "f8"),
        ("max_share", "f8"),  # Of the budget.
        ("child_progress", "f8"),  # From 0 to 1, by the limit above that is reached first.
        ("cooling_from", "f8"),  # The value of `child_progress` at which cooling starts.
        ("start_temperature", "f8"),
        ("best_violation", "f8"),
        ("best_cost", "f8"),
    ]
)


@inlined
def moves_per_job(model: Model, schedule: Any, effort: float) -> float:
    """The moves for each job that the whole budget allows, at the rate so far."""
    return float(schedule.budget * (schedule.moves + 100) / (effort + 2e5) / model.scalars.jobs)


@inlined
def race_left(model: Model, schedule: Any) -> float:
    """From 1 down to 0 over the race between sets of depots."""
    return float(max(1 - schedule.progress / _RACE, 0.0)) if model.scalars.chooses_depots else 0.0


@inner
def selection_limits(
    model: Model, settings: Settings, schedule: Any, effort: float
) -> SelectionLimits:
    """A larger budget keeps more parents. Towards the end they are fewer and may be more alike."""
    size, progress = settings.population, schedule.progress
    parents = math.sqrt(moves_per_job(model, schedule, effort) / _MOVES_FOR_ONE_PARENT)
    parents *= 1 - progress / 2
    per_depot_set = size
    if model.scalars.chooses_depots:
        # The race halves the number of sets twice. Only after it may a set have several solutions.
        parents = max(parents, size * 0.25 ** (progress / _RACE))
        if not len(model.points):
            per_depot_set = 1 + int(4 * max(progress / _RACE - 1, 0.0))
    return SelectionLimits(
        int(min(max(parents, 2.0), size)), _FIRST_MIN_DISTANCE * (1 - progress), per_depot_set
    )
