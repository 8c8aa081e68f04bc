"""The engine's entries from Python."""

from problems.jit.by_reference import by_reference
from problems.jit.decorators import kernel
from problems.population import Array
from problems.routing.memetic.encoding import load, save
from problems.routing.memetic.genetic.annealing import anneal
from problems.routing.memetic.genetic.offspring import Bench, conceive
from problems.routing.memetic.genetic.population import CHILD, Pool, describe, publish
from problems.routing.memetic.genetic.schedule import DRAFT, GENERATION, SCOUT
from problems.routing.memetic.genetic.survival import deliver
from problems.routing.memetic.model import Model
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.search_state import Work
from problems.routing.memetic.solution_edits import put_depot


@kernel
def evolve(
    model: Model,
    work: Work,
    settings: Settings,
    courses: Array,
    pool: Pool,
    bench: Bench,
    generations: tuple[int, int],
    horizon: int,
) -> None:
    """Run a range of generations. Generation 0 fills the pool, and each other is an effort."""
    model, work, settings = by_reference(model), by_reference(work), by_reference(settings)
    pool, bench = by_reference(pool), by_reference(bench)
    course, state = courses[0], work.state[0]
    for depot in work.bases[: state.bases if len(model.points) else 0]:  # Islands share the matrix.
        put_depot(model, work, depot, work.sites[depot].x, work.sites[depot].y)
    course.budget = horizon * GENERATION
    for generation in range(*generations):
        while state.effort < generation * GENERATION or course.drafts < settings.population:
            started = state.effort
            if not course.alive:
                conceive(model, work, settings, course, pool, bench)
            anneal(model, work, settings, course, pool.rows)
            if course.age >= 1 or course.kind == DRAFT:
                deliver(model, work, settings, course, pool)
            if course.kind == SCOUT:
                course.scouting += state.effort - started
        if course.alive and course.fresh:
            publish(model, pool, len(pool.rows.genes) + CHILD)
            course.fresh = False
        if generation:
            course.progress += (1 - course.progress) / max(horizon - generation + 1, 1)


@kernel
def adopt(model: Model, spare: Work, pool: Pool, row: int) -> None:
    """Take in a row whose genes a migrant has overwritten."""
    model, spare, pool = by_reference(model), by_reference(spare), by_reference(pool)
    load(model, spare, pool.rows.genes[row])
    save(model, spare, pool.rows, row)
    describe(model, pool, row)
    publish(model, pool, row)
