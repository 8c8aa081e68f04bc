"""A trial's runs, made a few at a time until it has finished or is clearly behind."""

import math
from typing import NamedTuple

import numpy as np

from problems import Array
from tuning.design import RunBatch
from tuning.records import Point, Run
from tuning.study.scores import Scorer

DROP_BELOW = 0.1
"""The one-sided p-value. Races only save work, so they can be bolder than a published test."""
_FIRST_LOOK = (2, 5)
"""After a run on each instance, but within these numbers of runs."""


class Leader(NamedTuple):
    """The best trial when a race began: its values at each step, and what makes them gaps."""

    values: Array
    scorer: Scorer


class Race:
    def __init__(
        self, number: int, point: Point, steps: int, instances: int, leader: Leader | None
    ) -> None:
        """Without a `leader` to race against, all runs are made at once."""
        self.number, self.point = number, point
        self.finished = self.dropped = False
        self._values = np.full(steps, math.nan)
        self._instances, self._leader = instances, leader
        first_look = min(max(instances, _FIRST_LOOK[0]), _FIRST_LOOK[1])
        self._ordered = min(first_look, steps) if leader else steps
        self._arrived = 0
        self.opening = RunBatch("search", number, point, range(self._ordered))

    @property
    def values(self) -> Array:
        """NaN for an infeasible run."""
        return self._values[: self._ordered]

    def add(self, run: Run) -> RunBatch | None:
        """Note a run, and return the next runs to make if they are now due."""
        if run.feasible:
            self._values[run.repeat * self._instances + run.instance] = run.value
        self._arrived += 1
        if self._arrived < self._ordered:
            return None
        complete = self._ordered == len(self._values)
        self.dropped = not complete and self._is_behind()
        self.finished = complete or self.dropped
        if self.finished:
            return None
        self._ordered = min(2 * self._ordered, len(self._values))
        return self.opening._replace(steps=range(self._arrived, self._ordered))

    def _is_behind(self) -> bool:
        assert self._leader
        theirs, scorer = self._leader
        allowed = np.isnan(theirs).sum()
        if np.isnan(self.values).sum() > allowed:
            return True
        if allowed:  # Feasibility comes first, and is still open.
            return False
        return clearly_above_zero(scorer.gaps(self.values) - scorer.gaps(theirs[: self._ordered]))


def clearly_above_zero(differences: Array) -> bool:
    """A paired t-test, as in irace. Wilcoxon's could drop nothing before the fourth run."""
    from scipy.special import stdtrit  # Workers import this package, and need no SciPy.

    error = differences.std(ddof=1) / math.sqrt(len(differences))
    return bool(differences.mean() > stdtrit(len(differences) - 1, 1 - DROP_BELOW) * error + 1e-12)
