"""How far a search and its present child have come, and how the budget is shared out."""

import math
from typing import Any

import numpy as np

from problems.jit.decorators import inlined, inner
from problems.routing.memetic.genetic.population import Crowd
from problems.routing.memetic.model import Model
from problems.routing.memetic.parameters import Settings

GENERATION = 1e6
"""The effort in one generation."""

_RACE = 0.3
"""The share of the budget in which sets of depots race each other."""
_SWEEPS_FOR_ONE = 625
"""The number of plans that breed is the square root of the sweeps over this."""
_FIRST_GAP = 0.1

DRAFT, FOUNDER, OFFSPRING, SCOUT = range(4)
"""Kinds of child. A draft is only built, a founder is built and annealed, offspring have
parents, and a scout is sent along a front."""

COURSE = np.dtype(
    [
        ("drafts", "i8"),
        ("children", "i8"),
        ("founders", "i8"),
        ("moves", "i8"),
        ("budget", "f8"),  # The effort of the whole search, as last estimated.
        ("progress", "f8"),  # From 0 to 1. A new estimate changes its pace, and not its value.
        ("scouting", "f8"),  # The effort that has gone to scouts.
        # The rest is of the child in work.
        ("alive", "i8"),
        ("kind", "i8"),
        ("shedding", "i8"),  # Whether it is trying to do with a route fewer.
        ("fresh", "i8"),  # Whether its best state has changed since it was published.
        ("saved_at", "i8"),
        ("most_moves", "f8"),
        ("most_share", "f8"),  # Of the budget.
        ("age", "f8"),  # From 0 to 1, by whichever of those two runs out first.
        ("cooling_from", "f8"),  # An age.
        ("heat", "f8"),
        ("best_fault", "f8"),
        ("best_cost", "f8"),
    ]
)


@inlined
def sweeps(model: Model, course: Any, effort: float) -> float:
    """The moves for each job that the budget allows, at the pace so far."""
    return float(course.budget * (course.moves + 100) / (effort + 2e5) / model.terms.jobs)


@inlined
def race_left(model: Model, course: Any) -> float:
    """From 1 down to 0 over the race between sets of depots."""
    return float(max(1 - course.progress / _RACE, 0.0)) if model.terms.chooses_depots else 0.0


@inner
def crowd_at(model: Model, settings: Settings, course: Any, effort: float) -> Crowd:
    """A larger budget keeps more plans. They grow fewer and more alike towards the end."""
    size, progress = settings.population, course.progress
    breeders = math.sqrt(sweeps(model, course, effort) / _SWEEPS_FOR_ONE) * (1 - progress / 2)
    per_depot_set = size
    if model.terms.chooses_depots:
        # The field is halved twice in the race, and only after it may a set have several plans.
        breeders = max(breeders, size * 0.25 ** (progress / _RACE))
        if not len(model.points):
            per_depot_set = 1 + int(4 * max(progress / _RACE - 1, 0.0))
    return Crowd(int(min(max(breeders, 2.0), size)), _FIRST_GAP * (1 - progress), per_depot_set)
