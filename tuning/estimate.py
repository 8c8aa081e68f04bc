"""What a study or a grid will cost, from a few timed runs."""

import math
import random
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from statistics import fmean, stdev

from islands import Archipelago
from problems.exact import EXACT
from tuning.design import Design, RunBatch
from tuning.execution.worker import Searches, checked
from tuning.grid import GridPlan
from tuning.study.plan import Plan

_RUNS = (5, 40)
_SECONDS = 8
"""After the least number of runs, no further one is begun once this time has gone."""
_RUN_SECONDS = 2.0
"""A longer run is cut off here, and scaled up."""


@dataclass(frozen=True)
class Cost:
    runs: int
    timed_runs: int
    seconds_each: float
    uncertainty: float
    """The standard error of `seconds_each`, as a share of it."""
    cut_off: bool
    """Whether a run was cut off, and its time scaled up to its budget."""
    unbounded: bool
    """Whether a run was cut off that has no budget to scale to, so that the cost is too low."""


def estimate(design: Design) -> Cost:
    design.warm_up()
    started = time.perf_counter()
    timings: list[tuple[float, bool, bool]] = []
    for heat in islice(_samples(design), min(_RUNS[1], design.most_runs)):
        if len(timings) >= _RUNS[0] and time.perf_counter() - started > _SECONDS:
            break
        timings.append(_time(design, heat))
    seconds, cut_off, unbounded = zip(*timings, strict=True)
    mean = fmean(seconds)
    error = stdev(seconds) / math.sqrt(len(seconds)) / mean if len(seconds) > 1 else 0.0
    return Cost(design.most_runs, len(seconds), mean, error, any(cut_off), any(unbounded))


def _samples(design: Design) -> Iterator[RunBatch]:
    """Single runs, drawn as they will occur."""
    from tuning.study.samplers import survey_points

    rng = random.Random(0)
    while isinstance(design, Plan):
        for point in survey_points(design):
            step = rng.randrange(design.runs_per_trial)
            yield RunBatch("search", 0, point, range(step, step + 1))
    assert isinstance(design, GridPlan)
    # Settings take turns, in proportion to their runs, since their costs differ most.
    numbers = rng.sample(range(len(design.settings)), len(design.settings))
    while True:
        for number in numbers:
            setting = design.settings[number]
            if not setting.exact or rng.random() < 1 / len(design.seeds):
                step = rng.randrange(len(design.instances) * len(design.seeds))
                yield RunBatch("grid", number, setting.point, range(step, step + 1))


def _time(design: Design, heat: RunBatch) -> tuple[float, bool, bool]:
    search = design.search_for(heat.trial, heat.point)
    limit = search.time_limit or math.inf
    [step] = heat.steps
    changes: dict[str, object] = {"time_limit": min(limit, _RUN_SECONDS)}
    generations = search.generations
    if search.algorithm != EXACT:
        instance = design.instances[design.place(heat.stage, step)[0]]
        full = Archipelago.build(design.problem, instance, search).search
        generations = full.generations
        changes |= {"generations": generations, "migration_interval": full.migration_interval}
    started = time.perf_counter()
    run = checked(design, Searches(design, heat, **changes).run(step))
    seconds = time.perf_counter() - started
    if run.stopped_by != "time" or limit <= _RUN_SECONDS:
        return seconds, False, False
    if generations and run.generations:
        limit = min(limit, seconds * generations / run.generations)
    return (limit, True, False) if math.isfinite(limit) else (seconds, True, True)
