"""When a search expects to end, for algorithms that fit their effort to the budget."""

import math
from collections.abc import Mapping

from islands.archipelago import Archipelago

_MARGIN = 0.98
"""A search that ends before its horizon loses more than one that ends after it."""
_WORTH_A_REVISION = 0.05
"""Of the generations that are left."""


class Horizon:
    def __init__(self, archipelago: Archipelago, earlier: Mapping[int, int] | None = None) -> None:
        """A search that goes on from a state has `earlier` revisions."""
        self._search = search = archipelago.search
        self._matters = any(algorithm.plans_ahead for algorithm in archipelago.algorithms)
        self._estimates = self._matters and bool(search.time_limit) and not search.horizons
        self._current = search.generations or archipelago.usual_generations
        self._set_up_seconds = 0.0
        self._estimate: int | None = None
        self.revisions = dict(earlier or {})
        """As `Search.horizons` takes them."""
        if self.revisions and (search.time_limit or search.horizons):
            self._current = self.revisions[max(self.revisions)]

    def note(self, generation: int, seconds: float) -> None:
        """Call this after every epoch."""
        if not generation:
            self._set_up_seconds = seconds
        elif self._estimates and self._search.time_limit:
            pace = generation / (seconds - self._set_up_seconds)
            estimate = generation + math.ceil((self._search.time_limit - seconds) * pace * _MARGIN)
            self._estimate = max(1, min(estimate, self._search.generations or estimate))

    def at(self, start: int) -> int:
        """For the epoch that is ordered from `start`."""
        self._current = self._search.horizons.get(start, self._current)
        if self._estimate is not None and self._estimate > start:
            error = abs(self._estimate - self._current)
            if error > _WORTH_A_REVISION * (self._estimate - start):
                self._current = self._estimate
        last = next(reversed(self.revisions.values()), None)
        if self._matters and self._current != last:
            self.revisions[start] = self._current
        return self._current

    def next_revision(self, start: int) -> float:
        """Where an epoch from `start` must end, if the horizons were given."""
        return min((at for at in self._search.horizons if at > start), default=math.inf)
