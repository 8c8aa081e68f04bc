"""Turning a trial's runs into the numbers that a study follows."""

import math
from collections.abc import Sequence

import numpy as np

from problems import Array
from tuning.records import Point, Trial


def gaps(values: Array, references: Array | float, maximises: bool) -> Array:
    """How much worse than its reference each value is, as a share of it."""
    scale = np.where(references == 0, 1, np.abs(references))
    excess: Array = (values - references) / scale
    return -excess if maximises else excess


class Scorer:
    """Scores are relative, so that an instance with large costs does not outweigh the others.

    An instance's reference is its best known value, or else the mean of the first trial that
    has a feasible run on it. Trials must therefore be scored in the order of their numbers.
    """

    def __init__(self, instances: int, maximises: bool, best_known: Sequence[float] | None) -> None:
        self._maximises = maximises
        self._references = np.array(best_known or [math.nan] * instances, dtype=float)

    def trial(self, number: int, point: Point, values: Array, dropped: bool = False) -> Trial:
        """`values` are those of the first steps, with NaN for an infeasible run."""
        instances = len(self._references)
        for instance in np.flatnonzero(np.isnan(self._references)):
            own = values[instance::instances]
            if len(feasible := own[~np.isnan(own)]):
                self._references[instance] = feasible.mean()

        relative = self.gaps(values)
        relative = relative[~np.isnan(relative)]
        gap = round(float(relative.mean()), 14) + 0.0 if len(relative) else 0.0
        sign = -1 if self._maximises else 1
        score = sign * gap + 0.0 if instances > 1 else float(values.mean())
        infeasible = 1 - len(relative) / len(values)
        score = sign * math.inf if infeasible else score
        return Trial(number, point, score, gap, infeasible, len(values), dropped)

    def gaps(self, values: Array) -> Array:
        references = self._references[np.arange(len(values)) % len(self._references)]
        return gaps(values, references, self._maximises)
