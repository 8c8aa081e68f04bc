"""Where a study's trials come from."""

from collections import deque
from collections.abc import Iterator
from itertools import chain, count
from typing import Protocol

import numpy as np
import optuna

from tuning.records import Point, Trial
from tuning.study.optuna_storage import distributions, quietly
from tuning.study.plan import Plan

_BLOCK = 256


class Proposals(Protocol):
    def ask(self, known: Point | None) -> Point:
        """The next trial's values, which are those `known` if it has been run before."""

    def tell(self, trial: Trial) -> None: ...


def proposals_for(plan: Plan) -> Proposals:
    return _Tpe(plan) if plan.study.sampler == "tpe" else _Survey(plan)


def survey_points(plan: Plan) -> Iterator[Point]:
    """Those of any sampler but TPE, for which they are drawn at random."""
    if plan.study.sampler == "grid":
        return plan.space.grid(plan.trials, plan.sampler_seed)
    rng, sides = np.random.default_rng(plan.sampler_seed), len(plan.space.dimensions)
    if plan.study.sampler == "qmc":
        from scipy.stats.qmc import Sobol

        sobol = Sobol(sides, rng=rng)
        blocks = (sobol.random(_BLOCK) for _ in count())
    else:
        blocks = (rng.random((_BLOCK, sides)) for _ in count())
    return (plan.space.at(shares) for block in blocks for shares in block.tolist())


class _Survey:
    """Optuna's own samplers keep every trial in memory, and look through them for each new one."""

    def __init__(self, plan: Plan) -> None:
        self._points = chain([plan.defaults] if plan.tries_defaults else [], survey_points(plan))

    def ask(self, known: Point | None) -> Point:
        point = next(self._points)
        return known or point

    def tell(self, trial: Trial) -> None:
        """A survey does not learn."""


class _Tpe:
    """Works on a study in memory, so that the kind of storage has no effect on the result."""

    def __init__(self, plan: Plan) -> None:
        self._distributions = distributions(plan.space)
        # The liar keeps open trials apart.
        sampler = optuna.samplers.TPESampler(seed=plan.sampler_seed, constant_liar=True)
        with quietly():
            self._study = optuna.create_study(sampler=sampler)
        self._open: deque[optuna.Trial] = deque()
        if plan.tries_defaults:
            self._study.enqueue_trial(plan.defaults)

    def ask(self, known: Point | None) -> Point:
        trial = self._study.ask(self._distributions)  # Even so, to draw the same random numbers.
        if known and known != trial.params:
            with quietly():
                self._study.tell(trial, state=optuna.trial.TrialState.FAIL)
            self._study.enqueue_trial(known)
            trial = self._study.ask(self._distributions)
        self._open.append(trial)
        return trial.params

    def tell(self, trial: Trial) -> None:
        # TPE uses only the order of these values. A dropped trial counts by the runs it made.
        handicap = 1e6 * (1 + 1e3 * trial.infeasible) if trial.infeasible else 0
        with quietly():
            self._study.tell(self._open.popleft(), handicap + trial.gap)
