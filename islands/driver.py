"""Running an archipelago to its end, whatever becomes of the workers."""

import time
from collections.abc import Callable

from islands.archipelago import Archipelago
from islands.checkpoint import State
from islands.epoch_loop import Voyage, Watch
from islands.execution.base import LocalWorkers, WorkerError, WorkerLost, Workers
from islands.island import Island
from islands.records import Outcome, Progress

_LOSSES = 8
"""Workers that may die without a new state being kept in between."""


def evolve(
    archipelago: Archipelago,
    workers: Workers | None = None,
    *,
    on_progress: Callable[[Progress], None] = lambda _: None,
    interrupted: Callable[[], bool] = lambda: False,
    watched: bool = True,
    start: State | None = None,
    on_state: Callable[[State], None] | None = None,
) -> Outcome:
    """Run a search, in this process unless `workers` are given. They never change the result.

    `on_state` gets a state every few seconds and at the end, from which a search can `start`.
    If a worker dies, all islands go back to the latest, on the workers that there are then.

    A search that is not `watched` takes no samples, pauses only where it must, and may call
    none of the functions. That saves a millisecond or two.
    """
    search = archipelago.search
    rules = search.time_limit or search.stagnation or search.horizons or search.target is not None
    if search.islands == 1 and not (watched or workers or rules or start):
        return _straight_through(archipelago)

    workers = workers or LocalWorkers()
    keep = on_state or (None if isinstance(workers, LocalWorkers) else lambda _: None)
    watch = Watch(on_progress, interrupted, keep, final_state=bool(on_state), sampled=watched)
    state, losses = start or State(), 0
    while True:
        voyage = Voyage(archipelago, workers, state, watch)
        try:
            return voyage.run()
        except WorkerLost:
            losses, state = losses + 1 if voyage.state is state else 1, voyage.state
        if interrupted():  # The same signal may have ended the workers. The state will do.
            workers = LocalWorkers()
        elif losses > _LOSSES:
            raise WorkerError(
                f"Ray's workers died {losses} times in a row, which usually means that memory ran "
                "out. Try fewer workers or islands, or a smaller population."
            )


def _straight_through(archipelago: Archipelago) -> Outcome:
    """One island with a budget of generations has nothing to pause for, and so needs no epochs."""
    started, budget = time.perf_counter(), archipelago.search.generations or 0
    island = Island(archipelago, 0)
    island.expect(budget)
    while island.generation < budget and not (
        island.generation and island.converged_at is not None
    ):
        island.evolve_to(min(island.generation + archipelago.stride, budget))  # Ctrl-C can come.
    elite, ended = island.elite(), island.converged_at
    seconds, offspring = time.perf_counter() - started, island.population.offspring
    final = Progress(island.generation, seconds, offspring, (elite,), elite, 0.0, ended)
    return Outcome(final, "generations" if ended is None else "converged", [], [], {})
