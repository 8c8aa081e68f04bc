"""Runs that were made before an interruption.

A study's course follows from its runs' values alone. To resume one is therefore to run it again
from the start, taking every run that is known from here.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from problems import Array
from tuning.design import Design, RunBatch
from tuning.records import Point, Run, Stage


class CachedRuns(NamedTuple):
    """One stage's runs, sorted by trial and step."""

    trial: Array
    step: Array
    value: Array
    """NaN if infeasible."""
    offspring: Array
    failed: Array


@dataclass(frozen=True, eq=False)
class RunCache:
    stages: Mapping[Stage, CachedRuns] = field(default_factory=dict)
    best_runs: Mapping[int, Run] = field(default_factory=dict)
    seconds: float = 0.0
    point: Callable[[int], Point | None] = lambda _: None
    """Of a trial that has runs. It stands, even if another Optuna would propose something else."""

    def split(self, design: Design, heat: RunBatch) -> tuple[list[Run], list[RunBatch]]:
        """A heat's known runs, and what is left of it."""
        if not (known := self.stages.get(heat.stage)):
            return [], [heat]
        first, last = np.searchsorted(
            known.trial, np.array([heat.trial, heat.trial + 1], known.trial.dtype)
        )
        ends = first + np.searchsorted(known.step[first:last], [heat.steps.start, heat.steps.stop])
        _, steps, *columns = (column[slice(*ends)].tolist() for column in known)
        runs = [
            design.blank_run(heat, step)._replace(
                value=value,
                feasible=value == value,
                offspring=offspring,
                error="an error before the resume" if failed else None,
            )
            for step, value, offspring, failed in zip(steps, *columns, strict=True)
        ]
        return runs, [heat._replace(steps=gap) for gap in _gaps(heat.steps, steps)]


def _gaps(steps: range, known: list[int]) -> Iterator[range]:
    start = steps.start
    for step in [*known, steps.stop]:
        if step > start:
            yield range(start, step)
        start = step + 1
