"""What an epoch does, by the share of the budget that is spent.

1. If the fleet is minimised, the search first only tries to save vehicles.
2. One cooling schedule then runs through many epochs. A part returns its last solution.
3. In the remaining epochs, each part is reheated and cooled again, and only gains are kept.
"""

import math
from typing import NamedTuple

import numpy as np

from problems.routing.memetic.decomposition.part_tasks import Annealing
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.genetic.annealing import FLEET_TEMPERATURE
from problems.routing.memetic.model import ROUTES
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.rules import VEHICLE_TYPES
from problems.routing.memetic.sisr.unassigned import SETTLING

FLEET, COOLING, REHEATING = range(3)

_FLEET_SHARE = 0.5
_FLEET_WARMING = 10
"""The temperature rises by this factor while vehicles are saved, as it gets harder to save one."""
_STOPS, _COOLING_SHARES = (500, 1000, 2000), (0.3, 0.6, 0.9)
"""A small plan has too few disjoint parts to cool well on many islands."""
_HOTTEST, _REHEATED, _COLD = 3.5, 1.5, 0.035
"""Temperatures are multiples of a part's mean leg between stops."""
_WITH_SOFT_LIMITS = 0.5
"""A factor on all three with VEHICLE_TYPES, whose parts may exceed their limits for a while."""
_EFFORT_FOR_ONE_LEG = 3.5e5
"""With this effort for each stop, cooling starts at 1. Four times as much doubles that."""


class Span(NamedTuple):
    """An epoch's place in the search."""

    first: float
    last: float
    """The share of the budget that is spent at its start and at its end."""
    effort: float
    """That of one island in this epoch."""
    budget: float
    """The effort of all islands that work on this plan, in the whole search."""
    is_complete: bool
    """Whether any plan so far has served all jobs."""


def cooling_start(formulation: Formulation) -> float:
    if formulation.scalars.primary == ROUTES:
        return _FLEET_SHARE
    return _FLEET_SHARE / 2 if formulation.scalars.reduces_fleet else 0.0


def phase_at(spent: float, formulation: Formulation) -> int:
    if spent < (start := cooling_start(formulation)):
        return FLEET
    return COOLING if spent < start + _cooling_share(formulation) else REHEATING


def annealing_of(
    span: Span, formulation: Formulation, settings: Settings, rng: np.random.Generator
) -> Annealing:
    annealing = _heat_of(span, formulation, settings, rng)
    if formulation.has(VEHICLE_TYPES) and not annealing.reducing_fleet:
        annealing = annealing._replace(
            first_temperature=_WITH_SOFT_LIMITS * annealing.first_temperature,
            last_temperature=_WITH_SOFT_LIMITS * annealing.last_temperature,
        )
    if span.is_complete or not formulation.has(VEHICLE_TYPES):
        return annealing
    stage = int(rng.integers(SETTLING)) if rng.random() > span.first else SETTLING
    return annealing._replace(first_stage=stage)


def _heat_of(
    span: Span, formulation: Formulation, settings: Settings, rng: np.random.Generator
) -> Annealing:
    phase, start = phase_at(span.first, formulation), cooling_start(formulation)
    if phase == FLEET and (span.is_complete or not formulation.has(VEHICLE_TYPES)):
        hot = FLEET_TEMPERATURE * _FLEET_WARMING ** (span.first / start - 1)
        return Annealing(span.effort, hot, hot, 1.0, reducing_fleet=span.is_complete)
    relocating = formulation.assigns_depots and rng.random() < settings.mutation
    if phase == REHEATING:
        hot = settings.temperature * _REHEATED
        return Annealing(span.effort, hot, min(_COLD, hot), 0.0, relocating)
    # A larger budget starts hotter: it has the time to rebuild what the heat breaks up.
    share, stops = _cooling_share(formulation), len(formulation.stops)
    hot = min(math.sqrt(span.budget * share / stops / _EFFORT_FOR_ONE_LEG), _HOTTEST)
    hot *= settings.temperature
    first, last = (
        hot * min(_COLD / hot, 1.0) ** min(max(spent - start, 0) / share, 1.0)
        for spent in (span.first, span.last)
    )
    return Annealing(span.effort, first, last, 1.0, relocating)


def _cooling_share(formulation: Formulation) -> float:
    share = float(np.interp(len(formulation.stops), _STOPS, _COOLING_SHARES))
    return (1 - cooling_start(formulation)) * share
