"""The task that holds some of a search's islands on a worker."""

import copy
import time
from collections.abc import Sequence

from islands.archipelago import Archipelago
from islands.checkpoint import State
from islands.island import Island
from islands.messages import Epoch, EpochResult


class IslandWorker:
    """Runs each epoch on its islands, one after another."""

    def __init__(self, archipelago: Archipelago, numbers: Sequence[int], start: State) -> None:
        self.islands: dict[int, Island] = {}
        self._archipelago = archipelago
        self._numbers = numbers
        self._start_generation, self._start_seconds = start.generation, start.seconds
        self._saved = {n: start.populations[n] for n in numbers if n in start.populations}
        self._clock_origin: float | None = None

    def warm_up(self) -> None:
        self._archipelago.warm_up()

    def __call__(self, epoch: Epoch) -> EpochResult:
        started = time.perf_counter()
        self._clock_origin = self._clock_origin or started - self._start_seconds
        reports = [self._island(n).run_epoch(epoch, self._clock_origin) for n in self._numbers]
        return EpochResult(reports, time.perf_counter() - started)

    def _island(self, number: int) -> Island:
        """Islands are created in the first epoch, so that the worker does it and not the driver."""
        if number not in self.islands:
            saved = copy.deepcopy(self._saved.pop(number, None))
            self.islands[number] = Island(self._archipelago, number, saved, self._start_generation)
        return self.islands[number]
