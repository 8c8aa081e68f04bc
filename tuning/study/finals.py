"""The finals: the best trials run again, on seeds that no trial has used.

The best of many trials owes part of its score to luck, and so does the best of the finalists.
One set of fresh seeds therefore chooses among them, and a second measures the one chosen.
"""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from problems import Array
from tuning.design import RunBatch
from tuning.execution.scheduler import Scheduler
from tuning.records import DEFAULTS, Gain, Point, Stage, Trial
from tuning.study.plan import Plan
from tuning.study.scores import Scorer, gaps

Values = dict[int, Array]
"""For each trial, a row for each seed and a column for each instance. NaN is an infeasible run."""


def gain_over(defaults: Array, values: Array, maximises: bool) -> Gain:
    from scipy.special import stdtrit  # Workers import this package, and need no SciPy.

    known = np.isfinite(defaults)
    means = np.nansum(defaults, axis=0) / np.maximum(known.sum(axis=0), 1)
    savings = (gaps(defaults, means, maximises) - gaps(values, means, maximises)).ravel()
    pairs = len(savings := savings[np.isfinite(savings)])
    mean = low = high = None
    if pairs:
        mean = float(savings.mean())
    if mean is not None and pairs > 1:
        margin = float(stdtrit(pairs - 1, 0.975) * savings.std(ddof=1) / math.sqrt(pairs))
        low, high = mean - margin, mean + margin
    return Gain(mean, low, high, pairs, float(np.isfinite(values).mean()), float(known.mean()))


def winner(final: Values, maximises: bool) -> int:
    """The best finalist, scored like a trial. The defaults can win only if they were a trial."""
    instances = next(iter(final.values())).shape[1]
    scorer = Scorer(instances, maximises, None)
    trials = [scorer.trial(number, {}, final[number].ravel()) for number in sorted(final)]
    return min((t for t in trials if t.number != DEFAULTS), key=lambda t: t.standing).number


def run_finals(
    plan: Plan, finalists: Sequence[Trial], scheduler: Scheduler, report: Callable[[Stage], None]
) -> tuple[Trial, Gain | None, Gain | None]:
    """Return the winner, and its gains on the study's instances and on the test instances.

    There is no gain to measure if the defaults win.
    """

    def rerun(stage: Stage, points: Mapping[int, Point]) -> Values:
        instances = plan.instances_of(stage)
        shape = (plan.study.final_repeats or 0, len(instances))
        values = {number: np.full(shape, math.nan) for number in points}
        batches = (
            RunBatch(stage, n, point, range(math.prod(shape))) for n, point in points.items()
        )
        for runs in scheduler.run_all(batches):
            for run in filter(lambda run: run.feasible, runs):
                values[run.trial][run.repeat, run.instance - instances.start] = run.value
            report(stage)
        return values

    defaults = 0 if plan.tries_defaults else DEFAULTS
    points = {defaults: plan.defaults} | {trial.number: trial.parameters for trial in finalists}
    chosen = winner(rerun("final", points), plan.maximises)
    gains: dict[Stage, Gain] = {}
    stages: dict[Stage, Mapping[int, Point]] = {
        "check": {n: points[n] for n in (defaults, chosen)} if chosen != defaults else {},
        "test": points if plan.instances_of("test") else {},
    }
    for stage, candidates in stages.items():
        if (values := rerun(stage, candidates)) and chosen != defaults:
            gains[stage] = gain_over(values[defaults], values[chosen], plan.maximises)
    best = next(trial for trial in finalists if trial.number == chosen)
    return best, gains.get("check"), gains.get("test")
