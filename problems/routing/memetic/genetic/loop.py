"""The main loop, and the other kernel that Python calls."""

from problems.jit.by_reference import by_reference
from problems.jit.decorators import kernel
from problems.jit.rng import chance
from problems.population import Array
from problems.routing.memetic.encoding import load, save
from problems.routing.memetic.genetic.annealing import anneal
from problems.routing.memetic.genetic.crossover import CrossoverScratch
from problems.routing.memetic.genetic.offspring import Scratch, start_offspring
from problems.routing.memetic.genetic.population import (
    CHILD,
    SolutionPool,
    update_archive,
    update_distances,
)
from problems.routing.memetic.genetic.schedule import CONSTRUCTED, FRONT_SEARCH, GENERATION
from problems.routing.memetic.genetic.survival import finish_offspring, merge_with_best
from problems.routing.memetic.model import Model
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.search_state import SearchState
from problems.routing.memetic.solution_edits import put_depot


@kernel
def evolve(
    model: Model,
    search: SearchState,
    settings: Settings,
    schedules: Array,
    pool: SolutionPool,
    scratch: Scratch,
    generations: tuple[int, int],
    horizon: int,
) -> None:
    """Run a range of generations. Generation 0 fills the pool; each later one is a fixed effort."""
    model, search, settings = by_reference(model), by_reference(search), by_reference(settings)
    pool, scratch = by_reference(pool), by_reference(scratch)
    schedule, control = schedules[0], search.control[0]
    # Islands share the matrix, so this island's movable depots are written into it again.
    for depot in search.allowed_depots[: control.allowed_depots if len(model.points) else 0]:
        put_depot(model, search, depot, search.sites[depot].x, search.sites[depot].y)
    schedule.budget = horizon * GENERATION
    for generation in range(*generations):
        while (
            control.effort < generation * GENERATION or schedule.constructed < settings.population
        ):
            started = control.effort
            if not schedule.has_child:
                start_offspring(model, search, settings, schedule, pool, scratch)
            anneal(model, search, settings, schedule, pool.rows)
            if schedule.child_progress >= 1 or schedule.kind == CONSTRUCTED:
                finish_offspring(model, search, settings, schedule, pool, scratch.crossover)
            if schedule.kind == FRONT_SEARCH:
                schedule.front_effort += control.effort - started
        if schedule.has_child and schedule.improved:
            update_archive(model, pool, len(pool.rows.genes) + CHILD)
            schedule.improved = False
        if generation:
            schedule.progress += (1 - schedule.progress) / max(horizon - generation + 1, 1)


@kernel
def accept_migrant(
    model: Model,
    search: SearchState,
    pool: SolutionPool,
    scratch: CrossoverScratch,
    row: int,
    partition: float,
) -> None:
    """Register a row whose genes a migrant has overwritten, and take what is better in it."""
    model, search, pool = by_reference(model), by_reference(search), by_reference(pool)
    scratch = by_reference(scratch)
    load(model, search, pool.rows.genes[row])
    save(model, search, pool.rows, row)
    if chance(search.rng, partition):
        merge_with_best(model, search, pool, scratch, row)
    update_distances(model, pool, row)
    update_archive(model, pool, row)
