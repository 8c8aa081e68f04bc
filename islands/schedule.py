"""At which generations a search samples, pauses and stops.

Only the time limit depends on a clock. Everything else happens at generations that the
settings fix, however the search is cut into epochs, and so a timed search can be repeated.
"""

import math

from islands.archipelago import Archipelago
from islands.records import Progress, StopReason

EPOCH_SECONDS = 0.25
"""How long progress and Ctrl-C should have to wait."""
LONGEST_EPOCH_SECONDS = 5.0
"""The same where an epoch has a high fixed cost, as with many islands or a large instance."""
_LEAD_SECONDS = 5.0
"""Of the slowest host's work: how far others may run ahead, and so how long Ctrl-C may wait."""

Record = tuple[tuple[float, ...], int]
"""The best standing at any review, and its generation."""


class Schedule:
    def __init__(
        self, archipelago: Archipelago, watched: bool = True, record: Record | None = None
    ) -> None:
        self._search = archipelago.search
        self._watched = watched
        self._stride = archipelago.stride
        self._interval = archipelago.interval if self._search.migrates else self._stride
        self._stops_itself = all(algorithm.stops_itself for algorithm in archipelago.algorithms)
        # Islands that converge at once still get the chance to be woken by each other.
        passages = self._search.migration_lag + 1 if self._search.migrates else 0
        self._first_landing = passages * self._interval
        self._pace = 0.0
        self._generations, self._busy_seconds = 0, 0.0
        self._quickest = math.inf
        self._next_sample = 0
        self._record, self._record_generation = record or ((math.inf,), 0)

    @property
    def record(self) -> Record:
        return self._record, self._record_generation

    def note_epoch(self, generations: int, seconds: float) -> None:
        self._pace = max(self._pace / 2, generations / seconds)
        self._quickest = min(self._quickest, seconds)
        if generations:
            self._generations += generations
            self._busy_seconds += seconds

    @property
    def _sure_pace(self) -> float:
        """One long step can do the work of many generations, which then pass in no time."""
        return min(self._pace, self._generations / (self._busy_seconds or 1))

    def may_lead(self, generations: int, seconds: float) -> bool:
        """Whether a host that is this far ahead of the slowest may go further."""
        left = (self._search.time_limit or math.inf) - seconds
        return generations < self._sure_pace * min(_LEAD_SECONDS, left / 4, seconds)

    def epoch_end(self, start: int, reached: int, seconds: float) -> int | None:
        """Where an epoch from `start` ends, given the generation reached after `seconds`.

        None if the search might stop before `start`, or at it: the order has to wait.
        """
        search = self._search
        left = (search.time_limit or math.inf) - seconds
        sure_pace = self._sure_pace
        if start > reached:
            left -= (start - reached) / sure_pace if sure_pace else math.inf
            watchful = search.target is not None or search.stagnation or self._stops_itself
            if watchful or start == search.generations or not left > 0:
                return None
        if not (self._watched or search.time_limit):
            return self._review_after(start)
        wanted = min(max(EPOCH_SECONDS, 10 * self._quickest), LONGEST_EPOCH_SECONDS)
        generations = max(1, math.ceil(min(wanted * self._pace, left * sure_pace)))
        return min(self._review_after(start), start + generations)

    def take_samples(self, until: int) -> list[int]:
        """The generations to sample that have not been handed out yet, up to `until`."""
        generations = []
        while self._watched and self._next_sample <= until:
            generations.append(self._next_sample)
            self._next_sample = _next_multiple(self._next_sample, self._spacing(self._next_sample))
        return generations

    def seconds_left(self, generation: int, seconds: float) -> float | None:
        estimates = []
        if self._search.time_limit:
            estimates.append(max(0.0, self._search.time_limit - seconds))
        if self._search.generations and generation:
            estimates.append((self._search.generations - generation) * seconds / generation)
        return min(estimates, default=None)

    def stop_reason(self, progress: Progress) -> StopReason | None:
        """Call this after every epoch."""
        due = progress.generation == self._review_after(progress.generation - 1)
        if due and (reason := self._review(progress)):
            return reason
        if progress.generation and progress.seconds >= (self._search.time_limit or math.inf):
            return "time"
        return None

    def _review(self, progress: Progress) -> StopReason | None:
        search, generation, best = self._search, progress.generation, progress.elite
        if best.standing < self._record:
            self._record, self._record_generation = best.standing, generation
        if search.target is not None and best.reaches(search.target):
            return "target"
        if progress.converged_at is not None and generation > self._first_landing:
            return "converged"
        if generation == search.generations:
            return "generations"
        if search.stagnation and generation == self._record_generation + search.stagnation:
            return "stagnation"
        return None

    def _review_after(self, generation: int) -> int:
        """The next generation at which an epoch must end."""
        deadlines = [_next_multiple(generation, self._interval)]
        if self._interval > self._stride:
            deadlines.append(_next_multiple(generation, self._stride))
        if self._search.generations:
            deadlines.append(self._search.generations)
        if self._search.stagnation:
            deadlines.append(self._record_generation + self._search.stagnation)
        return min(deadlines)

    def _spacing(self, generation: int) -> int:
        """Sample densely while a search moves fast, and keep a long search's table small."""
        if self._search.record_every:
            return self._search.record_every
        widest = max(1, min(generation, max(self._stride // 5, generation // 20)))
        decade: int = 10 ** (len(str(widest)) - 1)
        return max(step for step in (decade, 2 * decade, 5 * decade) if step <= widest)


def _next_multiple(generation: int, step: int) -> int:
    return (generation // step + 1) * step
