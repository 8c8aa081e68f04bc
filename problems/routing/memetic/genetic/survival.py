"""What becomes of a child once it has cooled."""

import math
from typing import Any

from problems.jit.decorators import inner
from problems.pareto import copy_row
from problems.routing.memetic.depots.weiszfeld import centre_depot
from problems.routing.memetic.encoding import load
from problems.routing.memetic.genetic.annealing import keep_if_best, mean_leg
from problems.routing.memetic.genetic.population import (
    CHAMPION,
    CHILD,
    Pool,
    admit,
    describe,
    publish,
)
from problems.routing.memetic.genetic.schedule import DRAFT, FOUNDER, crowd_at
from problems.routing.memetic.model import Model
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.search_state import Work
from problems.routing.memetic.solution_edits import clear

_DRAFTING_EFFORT = 1e7
"""After this, the rest of the first generation are copies."""


@inner
def deliver(model: Model, work: Work, settings: Settings, course: Any, pool: Pool) -> None:
    """Offer the child's best state to the island."""
    rows, state, child = pool.rows, work.state[0], len(pool.rows.genes) + CHILD
    course.alive = False
    keep_if_best(model, work, course, rows)
    if course.best_fault == math.inf and course.kind == DRAFT:  # A rounding error made it late.
        clear(model, work)
        keep_if_best(model, work, course, rows)
    if course.best_fault == math.inf:
        return
    if len(model.points):
        load(model, work, rows.genes[child])
        for depot in range(len(model.depots)):
            if work.sites[depot].routes:
                centre_depot(model, work, depot, 40)
        keep_if_best(model, work, course, rows)
    publish(model, pool, child)
    state.effort += 3 * len(model.stops) * settings.population + 2000
    if course.kind != DRAFT:
        if not rows.violation[child] or rows.violation[CHAMPION]:
            crowd = crowd_at(model, settings, course, state.effort)
            admit(model, pool, crowd, course.kind == FOUNDER)
        return
    last = settings.population if state.effort > _DRAFTING_EFFORT else course.drafts + 1
    for row in range(course.drafts, last):
        copy_row(rows, child, rows, row)
        describe(model, pool, row)
    course.drafts = last
    if last == settings.population:
        state.effort = 0.0  # The budget starts here.
    state.excess_price = state.overflow_price = 3 * mean_leg(model, work)
