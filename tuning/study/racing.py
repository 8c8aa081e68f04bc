"""Racing: a trial makes its runs a few at a time, and is pruned once it is clearly worse."""

import math
from typing import NamedTuple

import numpy as np

from problems import Array
from tuning.design import RunBatch
from tuning.records import Point, Run
from tuning.study.scores import Scorer

DROP_BELOW = 0.1
"""The one-sided p-value for pruning. Racing only saves work, so it need not be as strict as 5%."""
_FIRST_TEST = (2, 5)
"""The first test comes after one run on each instance, but within these numbers of runs."""


class Leader(NamedTuple):
    """The best trial when a race began: its value at each step, and a scorer for the gaps."""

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
        first_test = min(max(instances, _FIRST_TEST[0]), _FIRST_TEST[1])
        self._requested = min(first_test, steps) if leader else steps
        self._received = 0
        self.first_batch = RunBatch("search", number, point, range(self._requested))

    @property
    def values(self) -> Array:
        """The value of each run that has been requested; NaN for an infeasible run."""
        return self._values[: self._requested]

    def add(self, run: Run) -> RunBatch | None:
        """Record a run, and return the next runs to make if they are now due."""
        if run.feasible:
            self._values[run.repeat * self._instances + run.instance] = run.value
        self._received += 1
        if self._received < self._requested:
            return None
        complete = self._requested == len(self._values)
        self.dropped = not complete and self._is_behind()
        self.finished = complete or self.dropped
        if self.finished:
            return None
        self._requested = min(2 * self._requested, len(self._values))
        return self.first_batch._replace(steps=range(self._received, self._requested))

    def _is_behind(self) -> bool:
        assert self._leader
        theirs, scorer = self._leader
        allowed = np.isnan(theirs).sum()
        if np.isnan(self.values).sum() > allowed:
            return True
        if allowed:  # Feasibility counts first, and this trial may still have fewer failures.
            return False
        return clearly_above_zero(scorer.gaps(self.values) - scorer.gaps(theirs[: self._requested]))


def clearly_above_zero(differences: Array) -> bool:
    """A paired t-test, as in irace. Wilcoxon's test could not prune before the fourth run."""
    from scipy.special import stdtrit  # Workers import this package, and need no SciPy.

    error = differences.std(ddof=1) / math.sqrt(len(differences))
    return bool(differences.mean() > stdtrit(len(differences) - 1, 1 - DROP_BELOW) * error + 1e-12)
