"""Handing runs to the workers in parcels, and passing on what comes back."""

import heapq
import math
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count

import numpy as np

from islands import Workers
from islands.execution.base import LocalWorkers, LostRequest
from islands.interrupts import uninterrupted
from tuning.design import Design, RunBatch
from tuning.execution.run_cache import RunCache
from tuning.execution.worker import Delivery, Parcel, Runner
from tuning.records import Run, Stage, StudyProgress, Tally, Trial

_PARCEL_SECONDS = 0.5
"""Long enough that a round trip of a millisecond or two does not matter."""
PARCELS_A_SECOND = 200
"""With many workers, parcels grow so that the driver need handle no more than these."""
MOST_RUNS = 5_000
_ATTEMPTS = 3
CHECKPOINT_SECONDS = (2.0, 60.0)
"""Between these, a checkpoint is due once the work has gone on for a tenth longer."""
_WORTH_A_CORE = 60
"""Seconds of work for which an autoscaler is asked for one more core."""
_FEWEST_CORES = 8


class Scheduler:
    """How runs are cut into parcels depends on the clock. What they find does not."""

    def __init__(
        self,
        design: Design,
        workers: Workers | None,
        on_run: Callable[[Run], None],
        on_checkpoint: Callable[[Tally], None],
        recall: RunCache | None,
    ) -> None:
        self._recall = recall or RunCache()
        self.tally = Tally(seconds=self._recall.seconds, best_runs=dict(self._recall.best_runs))
        self._design, self._on_run, self._on_checkpoint = design, on_run, on_checkpoint
        self._workers = workers or LocalWorkers()
        self._workers.share(Runner(design))
        self._waiting: list[tuple[int, int, RunBatch]] = []
        self._order = count()
        self._backlog = 0
        self._recalled: list[Run] = []
        self._suspects: deque[RunBatch] = deque()
        self._attempts: Counter[tuple[Stage, int, int]] = Counter()
        self._run_seconds = math.inf
        self._made = 0
        self._started = time.perf_counter()
        self._checkpoint_at = CHECKPOINT_SECONDS[0]

    def add(self, heat: RunBatch, urgency: int = 0) -> None:
        """Heats are served by their `urgency`, lowest first, and then in turn."""
        known, rest = self._recall.split(self._design, heat)
        self._recalled += known
        for part in rest:
            self._queue(part, urgency)

    @property
    def hungry(self) -> bool:
        """Whether more runs are needed to keep every worker busy."""
        return self._backlog + len(self._recalled) < 3 * self._workers.count * self._parcel_runs

    def progress(self, stage: Stage, total: int, best: Trial | None = None) -> StudyProgress:
        rate = self._made / (time.perf_counter() - self._started)
        return StudyProgress(stage, self.tally.runs, total, self.tally.seconds, rate, best)

    def deliveries(self) -> Iterator[list[Run]]:
        """Make all runs that have been added, or are added between two deliveries."""
        yield from self._recollections()
        for answer in self._workers.spread(self._parcel):
            runs = (
                self._after_loss(answer)
                if isinstance(answer, LostRequest)
                else self._unpack(answer)
            )
            for run in runs:
                self._on_run(run)
                self.tally.add(run, self._design.maximises)
            self._made += len(runs)
            yield runs
            yield from self._recollections()
            elapsed = time.perf_counter() - self._started
            self.tally.seconds = self._recall.seconds + elapsed
            if elapsed >= self._checkpoint_at:
                self.checkpoint()
                self._ask_for_cores()
                self._checkpoint_at = elapsed + float(np.clip(elapsed / 10, *CHECKPOINT_SECONDS))

    def checkpoint(self) -> None:
        with uninterrupted():
            self._on_checkpoint(self.tally)

    def complete(self, heats: Iterable[RunBatch]) -> Iterator[list[Run]]:
        """Make these runs, drawing on `heats` only as the workers need them."""
        remaining = iter(heats)

        def feed() -> None:
            while self.hungry and (heat := next(remaining, None)):
                self.add(heat)

        feed()
        for runs in self.deliveries():
            feed()
            yield runs

    def _queue(self, heat: RunBatch, urgency: int) -> None:
        heapq.heappush(self._waiting, (urgency, next(self._order), heat))
        self._backlog += len(heat.steps)

    def _recollections(self) -> Iterator[list[Run]]:
        while self._recalled:
            runs, self._recalled = self._recalled, []
            for run in runs:
                self.tally.add(run, self._design.maximises)
            yield runs

    def _unpack(self, delivery: Delivery) -> list[Run]:
        pace = delivery.seconds / len(delivery.runs)
        known = math.isfinite(self._run_seconds)
        self._run_seconds = (pace + self._run_seconds) / 2 if known else pace
        if not known:
            self._ask_for_cores()
        for heat in delivery.left:
            self._queue(heat, urgency=-1)
        return [run for run in delivery.runs if not (run.error and self._gets_another_try(run))]

    def _after_loss(self, lost: LostRequest) -> list[Run]:
        """Any of a dead worker's runs may have killed it, so each is tried again on its own."""
        heats: Sequence[RunBatch] = lost.request.heats
        singles = [h._replace(steps=range(n, n + 1)) for h in heats for n in h.steps]
        if lost.started and len(singles) == 1:
            run = self._design.blank_run(singles[0], singles[0].steps.start)
            run = run._replace(error="Its worker died each time, perhaps for want of memory.")
            return [] if self._gets_another_try(run) else [run]
        if lost.started or len(singles) == 1:
            self._suspects += singles
        else:
            for heat in heats:
                self._queue(heat, urgency=-1)
        return []

    def _gets_another_try(self, run: Run) -> bool:
        key = (run.stage, run.trial, step := self._design.step(run))
        self._attempts[key] += 1
        if self._attempts[key] == _ATTEMPTS:
            del self._attempts[key]
            return False
        self._suspects.append(RunBatch(run.stage, run.trial, run.point, range(step, step + 1)))
        return True

    def _ask_for_cores(self) -> None:
        if math.isfinite(self._run_seconds):
            left = max(1, self._design.most_runs - self.tally.runs)
            useful = math.ceil(left * self._run_seconds / _WORTH_A_CORE)
            self._workers.want(min(left, max(useful, _FEWEST_CORES)))

    @property
    def _parcel_seconds(self) -> float:
        return max(_PARCEL_SECONDS, self._workers.count / PARCELS_A_SECOND)

    @property
    def _parcel_runs(self) -> int:
        return min(max(1, int(self._parcel_seconds / self._run_seconds)), MOST_RUNS)

    def _parcel(self, busy: bool) -> Parcel | None:
        if self._suspects and not busy:
            return Parcel([self._suspects.popleft()], 0)
        if self._suspects:  # Let a worker run dry for them.
            return None
        workers = self._workers.count
        # A long run should wait for a free worker, unless there are plenty more for the others.
        if not self._backlog or (busy and self._parcel_runs == 1 and self._backlog < 2 * workers):
            return None
        room = min(self._parcel_runs, math.ceil(self._backlog / workers))
        heats = []
        while room:
            urgency, order, heat = heapq.heappop(self._waiting)
            taken, rest = heat.steps[:room], heat.steps[room:]
            if rest:
                heapq.heappush(self._waiting, (urgency, order, heat._replace(steps=rest)))
            heats.append(heat._replace(steps=taken))
            room -= len(taken)
            self._backlog -= len(taken)
        return Parcel(heats, 2 * self._parcel_seconds)
