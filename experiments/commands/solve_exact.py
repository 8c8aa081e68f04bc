"""`skerry solve --algorithm exact`: one attempt at a proof, and the files that it leaves."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

from experiments.commands.solve_result import publish_result, store_result
from experiments.inputs.instances import Cases
from experiments.results import SolveResult
from experiments.runtime.context import Stage, Venue
from experiments.runtime.progress import Display, Status
from islands import Placement, Search
from islands.interrupts import deferred_interrupt
from problems import ExactMethod, InputError, Instance, Problem, Proof
from problems.exact import EXACT
from tuning.execution.worker import exact_method

_HONOURED = {"algorithm", "parameters", "time_limit"}


@dataclass(frozen=True)
class Attempt:
    method: ExactMethod[Any, Any]
    time_limit: float | None
    ignored: tuple[str, ...]
    """The settings given that only a search on islands has."""

    @classmethod
    def build(cls, problem: Problem[Any], instance: Instance, search: Search) -> Self:
        method = exact_method(problem, instance, search)
        return cls(method, search.time_limit, tuple(sorted(search.model_fields_set - _HONOURED)))

    @property
    def settings(self) -> dict[str, Any]:
        parameters = self.method.parameters.model_dump(mode="json")
        return {"algorithm": EXACT, "parameters": parameters, "time_limit": self.time_limit}


def run_exact(cases: Cases, attempt: Attempt, venue: Venue) -> SolveResult:
    """An exact method has no islands to spread, so it runs in this process."""
    if attempt.ignored:
        venue.display.warn(f"The exact method makes no use of: {', '.join(attempt.ignored)}.")
    venue = replace(venue, placement=Placement(workers=0))
    with venue.open("solve", cases, attempt.settings, attempt.method.warm_up, 1) as stage:
        limit = (
            f"{attempt.time_limit:g} s have passed" if attempt.time_limit else "you press Ctrl-C"
        )
        venue.display.say(f"Solving exactly, until the proof is complete or {limit}.")
        with deferred_interrupt() as interrupted:
            proof, seconds = _watched(attempt, venue.display, interrupted)
            result = _store(stage, cases, attempt, proof, seconds)
        if interrupted():
            stage.tracker.status = "KILLED"
        publish_result(stage.tracker, cases, result)
        stage.tracker.log(metrics={"optimal": result.optimal, "bound": result.bound})
    if interrupted():
        raise KeyboardInterrupt(str(result))
    return result


def _watched(
    attempt: Attempt, display: Display, interrupted: Callable[[], bool]
) -> tuple[Proof, float]:
    started = time.perf_counter()
    with display.live() as show:

        def poll() -> bool:
            seconds = time.perf_counter() - started
            left = attempt.time_limit and max(attempt.time_limit - seconds, 0)
            show(Status("solving exactly", seconds, left))
            return interrupted()

        proof = attempt.method.solve(attempt.time_limit or math.inf, poll)
    return proof, time.perf_counter() - started


def _store(
    stage: Stage, cases: Cases, attempt: Attempt, proof: Proof, seconds: float
) -> SolveResult:
    record = {"stopped_by": proof.ending, "mlflow_run_id": stage.tracker.run_id}
    stage.logbook.write_run_file("solve", cases, attempt.settings, **record)
    if proof.ending == "infeasible":
        raise InputError(
            f"{cases.each[0].origin}: the exact method has proven that no solution meets all the "
            "constraints together. Relax one, such as a capacity or a time window."
        )
    solutions = []
    if proof.genes is not None and proof.objectives is not None:
        instance = cases.instances[0]
        solutions.append(cases.problem.checked_solution(instance, proof.genes, proof.objectives))
    result = SolveResult(
        folder=stage.folder,
        solutions=tuple(solutions),
        search_seconds=seconds,
        stopped_by=proof.ending,
        mlflow_run_id=stage.tracker.run_id,
        bound=proof.bound if proof.bound is not None and math.isfinite(proof.bound) else None,
    )
    if result.optimal and not result.feasible:
        raise AssertionError("The checker rejects what the exact method calls optimal.")
    claims = {"optimal": result.optimal, "stopped_by": proof.ending, "bound": result.bound}
    return store_result(cases, result, attempt.settings, [], [], **claims)
