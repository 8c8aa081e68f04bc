"""The resident that makes a study's or a grid's runs on a worker."""

import math
import time
from collections.abc import Sequence
from itertools import groupby
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from islands import Archipelago, Elite, Sample, Search, evolve
from problems import ExactMethod, Instance, Problem, Rows
from problems.exact import EXACT
from tuning.design import TRACED_REPEATS, Design, Heat
from tuning.records import Moment, Run


class Parcel(NamedTuple):
    heats: Sequence[Heat]
    seconds: float
    """After this long no further run is begun, since another worker may be idle."""


class Delivery(NamedTuple):
    runs: list[Run]
    seconds: float
    left: list[Heat]


class Runner:
    """All of a run's islands stay on one worker: the runs are what goes side by side."""

    def __init__(self, design: Design) -> None:
        self._design = design
        self._records: dict[int, tuple[float, ...]] = {}

    def warm_up(self) -> None:
        self._design.warm_up()

    def __call__(self, parcel: Parcel) -> Delivery:
        started = time.perf_counter()
        runs: list[Run] = []
        for place, heat in enumerate(parcel.heats):
            for done, step in enumerate(heat.steps):
                if runs and (seconds := time.perf_counter() - started) > parcel.seconds:
                    rest = heat._replace(steps=heat.steps[done:])
                    return Delivery(runs, seconds, [rest, *parcel.heats[place + 1 :]])
                runs.append(self._lightened(make_run(self._design, heat, step)))
        return Delivery(runs, time.perf_counter() - started, [])

    def _lightened(self, run: Run) -> Run:
        """Only a record's solution is worth sending."""
        merit = run.merit(self._design.maximises)
        if run.elite and merit <= self._records.get(run.instance, merit):
            self._records[run.instance] = merit
            return run
        return run._replace(elite=None)


def make_run(design: Design, heat: Heat, step: int, **changes: Any) -> Run:
    """An error becomes part of the run, so that one bad setting cannot end a study."""
    number, repeat = design.place(heat.stage, step)
    seed = design.seed(heat.stage, repeat)
    run = Run(heat.stage, heat.trial, number, repeat, seed, heat.point, objectives={})
    problem, instance = design.problem, design.instances[number]
    try:
        search = design.search_for(heat.trial, heat.point)
        search = search.model_copy(update={"seed": seed, **changes})
        traced = heat.stage != "search" and repeat < TRACED_REPEATS
        if search.algorithm == EXACT:
            run = _prove(run, exact_method(problem, instance, search), search, problem)
        else:
            run = _search(run, Archipelago.build(problem, instance, search), traced)
        return _checked(run, problem, instance, traced)
    except Exception as error:
        return run._replace(error=f"{type(error).__name__}: {error}", elite=None)


def exact_method(
    problem: Problem[Any], instance: Instance, search: Search
) -> ExactMethod[Any, Any]:
    if not problem.exact:
        problem.algorithm(EXACT)  # This raises the usual complaint about an unknown name.
    assert problem.exact
    parameters = problem.exact.parameter_class.parse(search.parameters, "parameter")
    return problem.exact(instance, parameters)


def _search(run: Run, archipelago: Archipelago, traced: bool) -> Run:
    outcome = evolve(archipelago, watched=traced)
    return run._replace(
        generations=outcome.generations,
        offspring=outcome.final.offspring,
        seconds=outcome.final.seconds,
        stopped_by=outcome.stopped_by,
        horizons=(outcome.horizons or None) if archipelago.search.time_limit else None,
        trace=tuple(moments(outcome.samples)),
        elite=outcome.final.elite,
    )


def _prove(run: Run, method: ExactMethod[Any, Any], search: Search, problem: Problem[Any]) -> Run:
    started = time.perf_counter()
    proof = method.solve(search.time_limit or math.inf)
    run = run._replace(seconds=time.perf_counter() - started, stopped_by=proof.ending)
    if proof.genes is None or proof.objectives is None:
        return run
    rows = Rows(proof.genes[np.newaxis], proof.objectives[np.newaxis], np.zeros(1))
    elite = Elite.of(rows, problem.goal(method.instance))
    value = elite.value
    return run._replace(elite=elite, trace=(Moment(0, run.seconds, value, value, value, value, 0),))


def _checked(run: Run, problem: Problem[Any], instance: Instance, keep_front: bool) -> Run:
    if not run.elite:
        return run
    solutions, goal = run.elite.checked_solutions(problem, instance), problem.goal(instance)
    points = np.array(
        [[each.objectives[name] for name in problem.objectives] for each in solutions]
    )
    first = solutions[0]
    return run._replace(
        objectives=first.objectives,
        value=run.elite.value if goal.is_front else float(goal.keys(points)[0, 0]),
        feasible=first.feasible,
        front=points if keep_front and goal.is_front and first.feasible else None,
    )


def moments(samples: Sequence[Sample]) -> list[Moment]:
    """Merge the islands' samples of each generation."""
    merged = []
    for generation, group in groupby(samples, key=lambda sample: sample.generation):
        islands = list(group)
        best = mean = worst = value = math.nan
        if feasible := [island for island in islands if not island.violation]:
            best = min(island.best for island in feasible)
            mean = fmean(island.mean for island in feasible)
            worst = max(island.worst for island in feasible)
            value = best if (volume := islands[0].merged_hypervolume) is None else volume
        seconds = max(island.seconds for island in islands)
        diversity = fmean(island.diversity for island in islands)
        merged.append(Moment(generation, seconds, value, best, mean, worst, diversity))
    return merged
