"""A search on one set of workers, from a state until it ends or a worker dies.

All hosts go through the same epochs, but each at its own pace: it waits only for its islands'
migrants. The driver reviews an epoch once the slowest has finished it.
"""

import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from islands.archipelago import Archipelago
from islands.budget_estimate import Horizon
from islands.checkpoint import State
from islands.elite import Elite, hypervolume
from islands.execution.base import Workers
from islands.island_worker import Answer, Epoch, Host, Report
from islands.migration.buffer import Ferry
from islands.records import Outcome, Progress, StopReason
from islands.schedule import Schedule

_EPOCHS_AT_ONCE = 2
"""With its next order in hand, a worker does not wait for the driver."""
KEEP_SECONDS = 2.0
_KEEP_SHARE = 0.01
"""Of the time: what keeping states may cost."""


@dataclass(eq=False)
class _Leg:
    """An epoch on the agenda, without its migrants."""

    start: int | None
    """Where migrants land; None for an epoch that makes no generation."""
    epoch: Epoch
    answers: list[Answer] = field(default_factory=list)


@dataclass(frozen=True)
class Watch:
    on_progress: Callable[[Progress], None]
    interrupted: Callable[[], bool]
    on_state: Callable[[State], None] | None
    """With None, no state is kept."""
    final_state: bool
    sampled: bool


class Voyage:
    def __init__(
        self, archipelago: Archipelago, workers: Workers, state: State, watch: Watch
    ) -> None:
        self.state = state
        """The latest that was kept."""
        self.generation = self._ordered = state.generation
        self._archipelago, self._workers, self._watch = archipelago, workers, watch
        self._schedule = Schedule(archipelago, watch.sampled, state.record)
        self._ferry = Ferry(archipelago, state.cargo)
        self._horizon = Horizon(archipelago, state.horizons)
        self._samples, self._migrations = list(state.samples), list(state.migrations)
        self._agenda: deque[_Leg] = deque()
        self._waiting: dict[int, set[int]] = {}
        """By host: those that wait for its emigrants."""
        self._reason: StopReason | None = None
        self._keep_at = state.seconds + KEEP_SECONDS

    def run(self) -> Outcome:
        state, watch = self.state, self._watch
        islands = range(self._archipelago.search.islands)
        self._workers.want(len(islands))
        count = self._workers.muster(watch.interrupted)
        self._shares = [islands[first::count] for first in islands[:count]]
        self._workers.install([Host(self._archipelago, share, state) for share in self._shares])
        # For each host: how many of the agenda's epochs it has been given, and has finished.
        self._given, self._finished = [0] * len(self._shares), [0] * len(self._shares)
        self._origin = time.perf_counter() - state.seconds

        due = self._schedule.take_samples(state.generation)
        first = Epoch({}, state.generation, [] if state.populations else due, emigrate=False)
        progress = self._review(*self._pause(first))
        stirred: Iterable[int] = range(len(self._shares))
        while self._agenda or not self._reason:
            self._give_orders(stirred)
            host = self._receive()
            stirred = [host, *self._waiting.pop(host, ())]
            while self._agenda and len(self._agenda[0].answers) == len(self._shares):
                progress = self._review(*self._close_epoch())
                stirred = range(len(self._shares))

        unsampled = watch.sampled and self._samples[-1].generation < self.generation
        if unsampled or watch.final_state:
            last = Epoch({}, self.generation, [self.generation] * unsampled, emigrate=False)
            leg, reports = self._pause(replace(last, keep=watch.final_state))
            self._keep(leg, reports, progress.seconds)  # A longer search would lack this sample.
            self._log(reports)
        return Outcome(
            progress, self._reason, self._samples, self._migrations, self._horizon.revisions
        )

    def _pause(self, epoch: Epoch) -> tuple[_Leg, list[Report]]:
        self._agenda.append(_Leg(None, epoch))
        for host in range(len(self._shares)):
            self._give(host)
        for _ in self._shares:
            self._receive()
        return self._close_epoch()

    def _give_orders(self, hosts: Iterable[int]) -> None:
        for host in hosts:
            while self._given[host] - self._finished[host] < _EPOCHS_AT_ONCE and self._give(host):
                pass

    def _give(self, host: int) -> bool:
        """The host's next epoch, if its migrants are there and the search is sure to get there."""
        known = self._given[host] < len(self._agenda)
        start = self._agenda[self._given[host]].start if known else self._ordered
        share = self._shares[host]
        if start is not None and (source := self._ferry.awaited(start, share)) is not None:
            self._waiting.setdefault(source % len(self._shares), set()).add(host)
            return False
        if not (known or self._plan_epoch()):
            return False
        arrivals = {} if start is None else self._ferry.arrivals(start, share)
        self._workers.post(host, replace(self._agenda[self._given[host]].epoch, arrivals=arrivals))
        self._given[host] += 1
        return True

    def _plan_epoch(self) -> bool:
        start, seconds, schedule = self._ordered, self._seconds(), self._schedule
        far_ahead = len(self._agenda) >= _EPOCHS_AT_ONCE
        if self._reason or (far_ahead and not schedule.may_lead(start - self.generation, seconds)):
            return False
        if (until := schedule.epoch_end(start, reached=self.generation, seconds=seconds)) is None:
            return False
        self._ordered = until = int(min(until, self._horizon.next_revision(start)))
        if keep := bool(self._watch.on_state) and seconds >= self._keep_at:
            self._keep_at = float("inf")
        samples, emigrate = schedule.take_samples(until), self._ferry.leaves_at(until)
        epoch = Epoch({}, until, samples, emigrate, self._horizon.at(start), keep)
        self._agenda.append(_Leg(start, epoch))
        return True

    def _receive(self) -> int:
        assert self._given != self._finished, "The slowest host can always go on."
        host, answer = self._workers.receive()
        leg = self._agenda[self._finished[host]]
        self._finished[host] += 1
        leg.answers.append(answer)
        for report in answer.reports if leg.epoch.emigrate else ():
            self._ferry.embark(leg.epoch.until, report.island, report.emigrants)
        return host

    def _close_epoch(self) -> tuple[_Leg, list[Report]]:
        leg = self._agenda.popleft()
        self._given = [count - 1 for count in self._given]
        self._finished = [count - 1 for count in self._finished]
        reports = (report for answer in leg.answers for report in answer.reports)
        return leg, sorted(reports, key=lambda report: report.island)

    def _review(self, leg: _Leg, reports: list[Report]) -> Progress:
        busy_seconds = max(answer.seconds for answer in leg.answers)
        self._schedule.note_epoch(leg.epoch.until - self.generation, busy_seconds)
        self.generation, seconds = leg.epoch.until, self._seconds()
        self._horizon.note(self.generation, seconds)
        self._log(reports)
        elites = tuple(report.elite for report in reports)
        ends = [report.converged_at for report in reports if report.converged_at is not None]
        progress = Progress(
            generation=self.generation,
            seconds=seconds,
            offspring=sum(report.offspring for report in reports),
            elites=elites,
            elite=elites[0] if len(elites) == 1 else Elite.merged(elites, self._archipelago.goal),
            seconds_left=self._schedule.seconds_left(self.generation, seconds),
            converged_at=max(ends) if len(ends) == len(reports) else None,
        )
        self._watch.on_progress(progress)
        self._reason = self._schedule.stop_reason(progress) or self._reason
        self._reason = self._reason or ("interrupted" if self._watch.interrupted() else None)
        self._keep(leg, reports, seconds)
        return progress

    def _log(self, reports: list[Report]) -> None:
        for report in reports:
            self._migrations += report.migrations
        for generation in zip(*(report.samples for report in reports), strict=True):
            merged = hypervolume([front for _, front in generation], self._archipelago.goal)
            self._samples += (each._replace(merged_hypervolume=merged) for each, _ in generation)

    def _keep(self, leg: _Leg, reports: list[Report], seconds: float) -> None:
        cargo = self._ferry.reach(self.generation)
        if not (leg.epoch.keep and self._watch.on_state):
            return
        began, revisions = time.perf_counter(), self._horizon.revisions.items()
        self.state = State(
            self.generation,
            seconds,
            {report.island: report.population for report in reports if report.population},
            cargo,
            self._schedule.record,
            {start: horizon for start, horizon in revisions if start < self.generation},
            list(self._samples),
            list(self._migrations),
        )
        self._watch.on_state(self.state)
        # Sending the populations is taken to cost as much as storing them.
        cost = 2 * (time.perf_counter() - began)
        self._keep_at = seconds + max(KEEP_SECONDS, cost / _KEEP_SHARE)

    def _seconds(self) -> float:
        return time.perf_counter() - self._origin
