"""Finishing a child after annealing, and adding it to the population."""

import math
from typing import Any

from problems.jit.decorators import inner
from problems.jit.rng import chance
from problems.pareto import copy_row
from problems.routing.memetic.depots.weiszfeld import centre_depot
from problems.routing.memetic.encoding import load, save
from problems.routing.memetic.genetic.annealing import keep_if_best, mean_leg
from problems.routing.memetic.genetic.crossover import CrossoverScratch
from problems.routing.memetic.genetic.partition_crossover import partition_crossover
from problems.routing.memetic.genetic.population import (
    BEST,
    CHILD,
    SolutionPool,
    ranking_key,
    select_survivors,
    update_archive,
    update_distances,
)
from problems.routing.memetic.genetic.schedule import CONSTRUCTED, MULTI_START, selection_limits
from problems.routing.memetic.model import DELAY, UNSERVED, Model, has
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.rules import VEHICLE_TYPES
from problems.routing.memetic.search_state import SearchState
from problems.routing.memetic.solution_edits import clear

_CONSTRUCTION_EFFORT = 1e7
"""After this effort, the rest of the initial population are copies."""


@inner
def finish_offspring(
    model: Model,
    search: SearchState,
    settings: Settings,
    schedule: Any,
    pool: SolutionPool,
    scratch: CrossoverScratch,
) -> None:
    """Pass the child's best solution to the archive and to survivor selection."""
    rows, control, child = pool.rows, search.control[0], len(pool.rows.genes) + CHILD
    schedule.has_child = False
    keep_if_best(model, search, schedule, rows)
    if schedule.best_violation == math.inf and schedule.kind == CONSTRUCTED:
        # A rounding error made a route late. The empty solution is always valid.
        clear(model, search)
        keep_if_best(model, search, schedule, rows)
    if schedule.best_violation == math.inf:
        return
    if len(model.points):
        load(model, search, rows.genes[child])
        for depot in range(len(model.depots)):
            if search.sites[depot].routes:
                centre_depot(model, search, depot, 40)
        keep_if_best(model, search, schedule, rows)
    if schedule.kind != CONSTRUCTED and chance(search.rng, settings.partition):
        merge_with_best(model, search, pool, scratch, child)
    update_archive(model, pool, child)
    control.effort += 3 * len(model.stops) * settings.population + 2000
    if schedule.kind != CONSTRUCTED:
        if not rows.violation[child] or rows.violation[BEST]:
            limits = selection_limits(model, settings, schedule, control.effort)
            select_survivors(model, pool, limits, schedule.kind == MULTI_START)
        return
    last = (
        settings.population if control.effort > _CONSTRUCTION_EFFORT else schedule.constructed + 1
    )
    for row in range(schedule.constructed, last):
        copy_row(rows, child, rows, row)
        update_distances(model, pool, row)
    schedule.constructed = last
    if last == settings.population:
        control.effort = 0.0  # The budget starts here.
    control.excess_penalty = control.depot_penalty = control.time_penalty = 3 * mean_leg(
        model, search
    )


@inner
def merge_with_best(
    model: Model, search: SearchState, pool: SolutionPool, scratch: CrossoverScratch, row: int
) -> None:
    """If partition crossover of a row and the best solution beats both, its child takes the row."""
    rows, best = pool.rows, len(pool.rows.genes) + BEST
    is_front = model.scalars.primary in (DELAY, UNSERVED)
    is_complete = not (rows.violation[row] or rows.violation[best])
    if is_front or not (
        is_complete or (has(model, VEHICLE_TYPES) and rows.violation[best] < math.inf)
    ):
        return
    is_better = ranking_key(model, rows, row) < ranking_key(model, rows, best)
    parent, donor = (row, best) if is_better else (best, row)
    if partition_crossover(model, search, scratch, rows.genes[parent], rows.genes[donor]):
        save(model, search, rows, row)
