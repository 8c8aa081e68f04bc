"""Handing runs to the workers in parcels, and passing on what comes back."""

import heapq
import math
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import count

from islands import Workers
from islands.workers import LocalWorkers
from tuning.design import Design, Heat
from tuning.records import Run, Tally
from tuning.runner import Delivery, Parcel, Runner

_PARCEL_SECONDS = 0.5
"""Long enough that a round trip of a millisecond or two does not matter."""
_PARCELS_A_SECOND = 200
"""With many workers, parcels grow so that the driver need handle no more than these."""
_MOST_RUNS = 5_000


class Dispatcher:
    """How runs are cut into parcels depends on the clock. What they find does not."""

    def __init__(
        self, design: Design, workers: Workers | None, on_run: Callable[[Run], None]
    ) -> None:
        self.tally = Tally()
        self._workers = workers or LocalWorkers()
        self._workers.install([Runner(design)] * self._workers.count)
        self._on_run = on_run
        self._maximises = design.maximises
        self._waiting: list[tuple[int, int, Heat]] = []
        self._order = count()
        self._backlog = 0
        self._run_seconds = math.inf
        self._started = time.perf_counter()

    def add(self, heat: Heat, urgency: int = 0) -> None:
        """Heats are served by their `urgency`, lowest first, and then in turn."""
        heapq.heappush(self._waiting, (urgency, next(self._order), heat))
        self._backlog += len(heat.steps)

    @property
    def hungry(self) -> bool:
        """Whether more runs are needed to keep every worker busy."""
        return self._backlog < 3 * self._workers.count * self._parcel_runs

    def deliveries(self) -> Iterator[list[Run]]:
        """Make all runs that have been added, or are added between two deliveries."""
        delivery: Delivery
        for delivery in self._workers.spread(self._parcel):
            pace = delivery.seconds / len(delivery.runs)
            known = math.isfinite(self._run_seconds)
            self._run_seconds = (pace + self._run_seconds) / 2 if known else pace
            for heat in delivery.left:
                self.add(heat, urgency=-1)
            for run in delivery.runs:
                self._on_run(run)
                self.tally.add(run, self._maximises)
            self.tally.seconds = time.perf_counter() - self._started
            yield delivery.runs

    def complete(self, heats: Iterable[Heat]) -> Iterator[list[Run]]:
        """Make these runs, drawing on `heats` only as the workers need them."""
        remaining = iter(heats)

        def feed() -> None:
            while self.hungry and (heat := next(remaining, None)):
                self.add(heat)

        feed()
        for runs in self.deliveries():
            feed()
            yield runs

    @property
    def _parcel_seconds(self) -> float:
        return max(_PARCEL_SECONDS, self._workers.count / _PARCELS_A_SECOND)

    @property
    def _parcel_runs(self) -> int:
        return min(max(1, int(self._parcel_seconds / self._run_seconds)), _MOST_RUNS)

    def _parcel(self, busy: bool) -> Parcel | None:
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
