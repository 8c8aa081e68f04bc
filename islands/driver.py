"""The loop that runs an archipelago: evolve, pass on migrants, decide whether to go on."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from islands.archipelago import Archipelago
from islands.elite import Elite, hypervolume
from islands.ferry import Ferry
from islands.horizon import Horizon
from islands.host import Answer, Epoch, Host, Report
from islands.island import Island
from islands.records import Migration, Outcome, Progress, Sample, StopReason
from islands.schedule import Schedule
from islands.workers import LocalWorkers, Workers

_EPOCHS_AT_ONCE = 2
"""With its next order in hand, a worker waits neither for the driver nor for a slower worker."""


def evolve(
    archipelago: Archipelago,
    workers: Workers | None = None,
    *,
    on_progress: Callable[[Progress], None] = lambda _: None,
    interrupted: Callable[[], bool] = lambda: False,
    watched: bool = True,
) -> Outcome:
    """Run a search, in this process unless `workers` are given. They never change the result.

    A search that is not `watched` takes no samples, pauses only where it must, and may call
    neither function. That saves a millisecond or two.
    """
    search = archipelago.search
    rules = search.time_limit or search.stagnation or search.horizons or search.target is not None
    if search.islands == 1 and not (watched or workers or rules):
        return _straight_through(archipelago)
    hosts = _Hosts(archipelago, workers or LocalWorkers())
    schedule = Schedule(archipelago, watched)
    ferry, horizon = Ferry(archipelago), Horizon(archipelago)
    started = time.perf_counter()
    generation = ordered = 0
    reason: StopReason | None = None
    hosts.order(Epoch({}, 0, schedule.take_samples(0), emigrate=False))
    while hosts.under_way or not reason:
        epoch, reports, busy_seconds = hosts.collect()
        schedule.note_epoch(epoch.until - generation, busy_seconds)
        generation, seconds = epoch.until, time.perf_counter() - started
        horizon.note(generation, seconds)
        if epoch.emigrate:
            ferry.embark(generation, reports)
        elites = tuple(report.elite for report in reports)
        ends = [report.converged_at for report in reports if report.converged_at is not None]
        progress = Progress(
            generation=generation,
            seconds=seconds,
            offspring=sum(report.offspring for report in reports),
            elites=elites,
            elite=elites[0] if len(elites) == 1 else Elite.merged(elites, archipelago.goal),
            seconds_left=schedule.seconds_left(generation, seconds),
            converged_at=max(ends) if len(ends) == len(reports) else None,
        )
        on_progress(progress)
        reason = schedule.stop_reason(progress) or reason
        reason = reason or ("interrupted" if interrupted() else None)

        while not reason and hosts.under_way < _EPOCHS_AT_ONCE and ferry.is_ready(ordered):
            until = schedule.epoch_end(ordered, reached=generation, seconds=seconds)
            if until is None:
                break
            until = int(min(until, horizon.next_revision(ordered)))
            arrivals, samples = ferry.land(ordered), schedule.take_samples(until)
            hosts.order(
                Epoch(arrivals, until, samples, ferry.leaves_at(until), horizon.at(ordered))
            )
            ordered = until

    if watched and hosts.samples[-1].generation < generation:
        hosts.order(Epoch({}, generation, [generation], emigrate=False))
        hosts.collect()
    return Outcome(progress, reason, hosts.samples, hosts.migrations, horizon.revisions)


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


class _Hosts:
    """Deals the islands out to the workers, and gathers what they report in island order."""

    def __init__(self, archipelago: Archipelago, workers: Workers) -> None:
        islands = range(archipelago.search.islands)
        self._workers = workers
        self._goal = archipelago.goal
        self._shares = [islands[first :: workers.count] for first in islands[: workers.count]]
        self._orders: deque[tuple[Epoch, Callable[[], list[Answer]]]] = deque()
        self.samples: list[Sample] = []
        self.migrations: list[Migration] = []
        workers.install([Host(archipelago, share) for share in self._shares])

    @property
    def under_way(self) -> int:
        return len(self._orders)

    def order(self, epoch: Epoch) -> None:
        parts = [
            replace(epoch, arrivals={n: epoch.arrivals[n] for n in share if n in epoch.arrivals})
            for share in self._shares
        ]
        self._orders.append((epoch, self._workers.ask_each(parts)))

    def collect(self) -> tuple[Epoch, list[Report], float]:
        """Wait for the oldest order. Return it, its reports and the slowest worker's seconds."""
        epoch, wait = self._orders.popleft()
        answers = wait()
        reports = sorted((r for answer in answers for r in answer.reports), key=lambda r: r.island)
        for report in reports:
            self.migrations += report.migrations
        for generation in zip(*(report.samples for report in reports), strict=True):
            merged = hypervolume([front for _, front in generation], self._goal)
            self.samples += (sample._replace(merged_hypervolume=merged) for sample, _ in generation)
        return epoch, reports, max(answer.seconds for answer in answers)
