"""`skerry solve --algorithm exact`: solving to proven optimality, in this process."""

import math
import time
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from experiments.commands.solve_result import store_result, track_result
from experiments.inputs.instances import Inputs
from experiments.results import SolveResult
from experiments.runtime.job import ActiveRun, Job
from experiments.runtime.progress import Status
from experiments.tracking.tracker import Tracker
from islands import Search
from problems import ExactMethod, InputError, Proof, Solution
from problems.exact import EXACT
from tuning import Grid, GridPlan
from tuning.execution.worker import exact_method

EXACT_SETTINGS = ("algorithm", "parameters", "time_limit")
"""The other settings are for islands."""


class TimedProof(NamedTuple):
    proof: Proof
    seconds: float


@dataclass(frozen=True)
class ExactSolve(Job[TimedProof, tuple[Solution, ...], SolveResult]):
    command = "solve"
    on_workers = resumable = False

    method: ExactMethod[Any, Any]
    ignored: tuple[str, ...]
    """The settings for islands that the user has given."""

    @classmethod
    def of(cls, inputs: Inputs, search: Search) -> Self:
        method = exact_method(inputs.problem, inputs.instances[0], search)
        parameters = method.parameters.model_dump(mode="json")
        settings = {"algorithm": EXACT, "parameters": parameters, "time_limit": search.time_limit}
        ignored = sorted(search.model_fields_set.difference(EXACT_SETTINGS))
        return cls(inputs, settings, method, tuple(ignored))

    @property
    def max_workers(self) -> int:
        return 1

    def warm_up(self) -> None:
        self.method.warm_up()

    def search(self, run: ActiveRun) -> TimedProof:
        if self.ignored:
            run.display.warn(f"The exact method makes no use of: {', '.join(self.ignored)}.")
        limit = self.settings["time_limit"]
        until = f"{limit:g} s have passed" if limit else "you press Ctrl-C"
        run.display.say(f"Solving exactly, until the proof is complete or {until}.")
        started = time.perf_counter()
        with run.deferring_interrupt() as interrupted, run.display.live() as show:

            def poll() -> bool:
                seconds = time.perf_counter() - started
                show(Status("solving exactly", seconds, limit and max(limit - seconds, 0)))
                return interrupted()

            proof = self.method.solve(limit or math.inf, poll)
        if run.interrupted:
            run.mark_unfinished()
        return TimedProof(proof, time.perf_counter() - started)

    def check(self, outcome: TimedProof) -> tuple[Solution, ...]:
        proof, problem, [instance] = outcome.proof, self.inputs.problem, self.inputs.instances
        solutions: tuple[Solution, ...] = ()
        if proof.genes is not None and proof.objectives is not None:
            solutions = (problem.checked_solution(instance, proof.genes, proof.objectives),)
        if proof.ending == "optimal" and not any(each.feasible for each in solutions):
            if getattr(getattr(instance, "atlas", None), "closed", None) is not None:
                raise InputError(
                    f"{self.inputs.loaded[0].origin}: the exact method has proven that every "
                    "solution drives a closed road. Open one, or add vehicles."
                )
            raise AssertionError("The checker rejects what the exact method calls optimal.")
        return solutions

    def store(
        self, run: ActiveRun, outcome: TimedProof, checked: tuple[Solution, ...]
    ) -> SolveResult:
        proof = outcome.proof
        record = {"stopped_by": proof.ending, "mlflow_run_id": run.tracker.run_id}
        run.manifest.write_run_config(self.command, self.inputs, self.settings, **record)
        if proof.ending == "infeasible":
            raise InputError(
                f"{self.inputs.loaded[0].origin}: the exact method has proven that no solution "
                "meets all the constraints together. Relax one, such as a capacity or a time "
                "window."
            )
        result = SolveResult(
            folder=run.folder,
            solutions=checked,
            search_seconds=outcome.seconds,
            stopped_by=proof.ending,
            mlflow_run_id=run.tracker.run_id,
            bound=proof.bound if proof.bound is not None and math.isfinite(proof.bound) else None,
        )
        keys: dict[str, Any] = {"optimal": result.optimal, "stopped_by": proof.ending}
        return store_result(self.inputs, result, self.settings, **keys, bound=result.bound)

    def track(
        self, tracker: Tracker, outcome: TimedProof, result: SolveResult, report: Any
    ) -> None:
        track_result(tracker, self.inputs, result)
        tracker.log(metrics={"optimal": result.optimal, "bound": result.bound})

    def design(self) -> GridPlan:
        search = Search.parse(self.settings)
        return GridPlan.build(self.inputs.problem, self.inputs.instances, search, Grid(seeds=1))
