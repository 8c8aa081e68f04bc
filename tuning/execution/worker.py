"""The task that makes a study's or a grid's runs on a worker."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from islands import Archipelago, Elite, Sample, Search, evolve
from problems import ExactMethod, Instance, Problem, Rows
from problems.exact import EXACT
from tuning.design import Design, RunBatch
from tuning.execution.program_runs import run_program
from tuning.records import Run, TracePoint


class TaskBatch(NamedTuple):
    """One request to a worker."""

    batches: Sequence[RunBatch]
    seconds: float
    """After this long no further run starts, since another worker may be idle."""


class TaskResult(NamedTuple):
    """A worker's answer."""

    runs: list[Run]
    seconds: float
    unfinished: list[RunBatch]
    """The runs that did not start in time."""


class RunWorker:
    """Makes whole runs. The runs are parallel, so all islands of a run stay on one worker."""

    def __init__(self, design: Design) -> None:
        self._design = design
        self._best_merits: dict[int, tuple[float, ...]] = {}

    def warm_up(self) -> None:
        self._design.warm_up()

    def __call__(self, request: TaskBatch) -> TaskResult:
        started = time.perf_counter()
        runs: list[Run] = []
        unfinished = []
        for batch in request.batches:
            runner = BatchRunner(self._design, batch)
            for done, step in enumerate(batch.steps):
                if runs and time.perf_counter() - started > request.seconds:
                    unfinished.append(batch._replace(steps=batch.steps[done:]))
                    break
                runs.append(runner.run(step))
        # Checking all runs together takes half the time: a search evicts the processor's cache.
        runs = [self._keep_solution_if_best(checked(self._design, run)) for run in runs]
        return TaskResult(runs, time.perf_counter() - started, unfinished)

    def _keep_solution_if_best(self, run: Run) -> Run:
        """Drop the run's solutions, unless it is this worker's best on its instance so far."""
        merit = run.merit(self._design.maximises)
        if run.elite and merit <= self._best_merits.get(run.instance, merit):
            self._best_merits[run.instance] = merit
            return run
        return run._replace(elite=None)


class BatchRunner:
    """Makes the runs of one batch, without checking their solutions.

    An error becomes part of its run, so that one bad setting cannot end a study.
    """

    def __init__(self, design: Design, batch: RunBatch, **changes: Any) -> None:
        self._design, self._batch, self._changes = design, batch, changes
        self._built: dict[int, Archipelago] = {}

    def run(self, step: int) -> Run:
        design, (_, trial, point, _) = self._design, self._batch
        run = design.blank_run(self._batch, step)
        number = run.instance
        try:
            if program := design.program_for(trial):
                if not design.program_files:
                    raise ValueError("A grid with a command needs program_files.")
                instance = design.instances[number]
                return run_program(run, program, design.program_files, design.problem, instance)
            if number not in self._built:
                problem, instance = design.problem, design.instances[number]
                search = design.search_for(trial, point).model_copy(update=self._changes)
                if search.algorithm == EXACT:
                    return _solve_exactly(
                        run, exact_method(problem, instance, search), search, problem
                    )
                self._built[number] = Archipelago.build(problem, instance, search)
            archipelago, watched = self._built[number].with_seed(run.seed), design.keeps_course(run)
            if not (allowance := design.allowances.get(run[:4])):
                return _search(run, archipelago, watched)
            archipelago = replace(archipelago, search=allowance.given_to(archipelago.search))
            return _search(run, archipelago, watched)._replace(
                stopped_by=allowance.stopped_by, horizons=allowance.horizons or None
            )
        except Exception as error:
            return _failed(run, error)


def checked(design: Design, run: Run) -> Run:
    """Return the run with the objectives and the feasibility that the checker finds."""
    if not run.elite or run.log is not None:  # A program's solution has been checked as it was.
        return run
    problem, instance = design.problem, design.instances[run.instance]
    try:
        solutions = run.elite.checked_solutions(problem, instance)
    except Exception as error:
        return _failed(run, error)
    first, goal = solutions[0], problem.goal(instance)
    points = np.array([problem.row_objectives(instance, each) for each in solutions])
    return run._replace(
        objectives=first.objectives,
        value=run.elite.value if goal.is_front else float(goal.keys(points)[0, 0]),
        feasible=first.feasible,
        front=points if goal.is_front and first.feasible and design.keeps_course(run) else None,
    )


def _failed(run: Run, error: Exception) -> Run:
    message = f"{type(error).__name__}: {error}"
    return run._replace(stopped_by="error", error=message, elite=None, trace=())


def exact_method(
    problem: Problem[Any], instance: Instance, search: Search
) -> ExactMethod[Any, Any]:
    if not problem.exact:
        problem.algorithm(EXACT)  # This raises the usual error for an unknown name.
    assert problem.exact
    parameters = problem.exact.parameter_class.parse(search.parameters, "parameter")
    return problem.exact(instance, parameters)


def _search(run: Run, archipelago: Archipelago, watched: bool) -> Run:
    outcome = evolve(archipelago, watched=watched)
    return run._replace(
        generations=outcome.generations,
        offspring=outcome.final.offspring,
        seconds=outcome.final.seconds,
        stopped_by=outcome.stopped_by,
        horizons=(outcome.horizons or None) if archipelago.search.time_limit else None,
        trace=tuple(_until(trace_of(outcome.samples), outcome.generations)),
        elite=outcome.final.elite,
    )


def _solve_exactly(
    run: Run, method: ExactMethod[Any, Any], search: Search, problem: Problem[Any]
) -> Run:
    started = time.perf_counter()
    proof = method.solve(search.time_limit or math.inf)
    run = run._replace(seconds=time.perf_counter() - started, stopped_by=proof.ending)
    if proof.genes is None or proof.objectives is None:
        return run
    rows = Rows(proof.genes[np.newaxis], proof.objectives[np.newaxis], np.zeros(1))
    elite = Elite.of(rows, problem.goal(method.instance))
    value = elite.value
    return run._replace(
        elite=elite, trace=(TracePoint(0, run.seconds, value, value, value, value, 0),)
    )


def trace_of(samples: Sequence[Sample]) -> list[TracePoint]:
    """Merge the islands' samples into one point for each generation."""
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
        offspring = sum(island.offspring for island in islands)
        merged.append(
            TracePoint(generation, seconds, value, best, mean, worst, diversity, offspring)
        )
    return merged


def _until(trace: list[TracePoint], last: int) -> list[TracePoint]:
    """End a trace at the generation where its run converged.

    Under a time limit, the clock decides how many idle generations follow.
    """
    later = [point._replace(generation=last) for point in trace if point.generation >= last]
    return [point for point in trace if point.generation < last] + later[:1]
