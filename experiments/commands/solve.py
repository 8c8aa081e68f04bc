"""`skerry solve`: one search on one instance.

This file reads from top to bottom as the steps: read, configure, search, check, store and track.
`runtime.pipeline.execute` calls the last four in turn, and then writes the report.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from experiments.commands.solve_exact import ExactSolve
from experiments.commands.solve_result import store_result, track_result
from experiments.formatting import command_line, counted
from experiments.inputs.instances import Inputs
from experiments.inputs.paths import PathLike
from experiments.inputs.plugins import load_plugins
from experiments.inputs.reader import ProblemSpec, read_inputs
from experiments.inputs.sources import InstanceSpec
from experiments.reports.curves import search_curves
from experiments.results import SolveResult
from experiments.runtime.context import Callback, RunContext
from experiments.runtime.job import ActiveRun, Job
from experiments.runtime.pipeline import execute
from experiments.runtime.status import search_status
from experiments.storage.best_json import with_tuned
from experiments.storage.checkpoints import (
    drop_older_checkpoints,
    latest_checkpoint,
    save_checkpoint,
)
from experiments.tracking.live import SearchCurves
from experiments.tracking.tracker import Tracker
from islands import Archipelago, Outcome, Progress, Search, State, evolve
from islands.elite import Elite
from problems import InputError, Solution
from problems.exact import EXACT
from tuning import Grid, GridPlan


def solve(
    problem: ProblemSpec,
    instance: InstanceSpec = None,
    *,
    start: PathLike | Solution | Any = None,
    tuned: PathLike | None = None,
    options: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    workers: int | None = None,
    address: str | None = None,
    tracking_uri: str | None = None,
    tracking: bool = True,
    progress: bool = True,
    callback: Callback | None = None,
    **settings: Any,
) -> SolveResult:
    """Search one instance with islands, and store the result.

    Args:
        problem: A name from `skerry list`, a plug-in, or what `problems.minimise` has made.
        instance: The path of a table of stops, of its YAML file or of a benchmark's file; a name
            such as tuzun/111112; or a table in memory, as a data frame or a mapping of columns.
        start: A plan to improve on: a file, a run's folder, a solution, or a table of routes.
        tuned: A study's `best.json`, or its folder. Settings given here take precedence.
        options: The problem's options. Depots and matrices may be in memory too.
        out: A new or empty folder. The default is a new one in `results`.
        workers: Ray workers; one for each core by default. With 0, Ray is not used.
        address: A running Ray cluster to use.
        tracking_uri: An MLflow server or database. The default is SQLite in `results`.
        tracking: Whether to use MLflow.
        progress: Whether to show progress on standard error.
        callback: It gets an `islands.Progress` after each epoch. If it returns true, the search
            stops as for Ctrl-C, but the result is returned.
        **settings: Fields of `islands.Search`, such as `parameters`, `islands`, `topology`,
            `generations`, `time_limit` and `seed`.

    Raises:
        problems.InputError: For bad input, before any worker starts.
        KeyboardInterrupt: On Ctrl-C, once the best so far has been stored.
    """
    context = RunContext.of(out, workers, address, tracking_uri, tracking, progress, callback)
    inputs = read_inputs(problem, None if instance is None else [instance], options, start=start)
    job = configure_solve(inputs, settings | {"tuned": tuned})
    return execute(job, context)


def configure_solve(
    inputs: Inputs, settings: Mapping[str, Any], base_dir: Path = Path()
) -> "IslandSolve | ExactSolve":
    """Check the settings against the problem, and fill in their defaults."""
    if len(inputs.loaded) > 1:
        raise InputError(
            f"A solve takes one instance, not {len(inputs.loaded)}. Name one, or use a grid.",
            key=("instances",),
        )
    settings = with_tuned(settings, inputs.problem.name, base_dir)
    search = Search.parse(load_plugins(inputs, settings, base_dir))
    if search.algorithm == EXACT and inputs.problem.exact:
        return ExactSolve.of(inputs, search)
    archipelago = Archipelago.build(inputs.problem, inputs.instances[0], search)
    if inputs.start:
        archipelago = archipelago.starting_from(inputs.start.feasible)
    return IslandSolve(inputs, archipelago.search.model_dump(), archipelago)


@dataclass(frozen=True)
class IslandSolve(Job[Outcome, tuple[Solution, ...], SolveResult]):
    command = "solve"

    archipelago: Archipelago

    @property
    def max_workers(self) -> int:
        return self.archipelago.search.islands

    def warm_up(self) -> None:
        self.archipelago.warm_up()

    def search(self, run: ActiveRun) -> Outcome:
        search, display = self.archipelago.search, run.display
        if checkpoint := latest_checkpoint(run.folder, display.warn):
            display.say(f"Going on from generation {checkpoint.generation:,}.")
        display.say(f"Evolving {counted(search.islands, 'island')} {_stopping_rules_text(search)}.")
        run.tracker.watch(curves := SearchCurves())
        with run.deferring_interrupt() as interrupted, display.live() as show:

            def on_progress(progress: Progress) -> None:
                curves.update(progress)
                show(search_status(progress))
                run.call_back(progress)

            outcome = evolve(
                self.archipelago,
                run.workers,
                on_progress=on_progress,
                interrupted=lambda: run.is_called_off or interrupted(),
                start=checkpoint,
                on_state=partial(save_checkpoint, run.folder),
            )
        if outcome.stopped_by == "interrupted":
            run.mark_unfinished()
        elif search.migrates and not outcome.migrations:
            display.warn(
                "The search ended before any migrant arrived. For the islands to work together, "
                f"lower the migration interval from {self.archipelago.interval:,} or search longer."
            )
        return outcome

    def check(self, outcome: Outcome) -> tuple[Solution, ...]:
        return self.archipelago.checked_solutions(outcome.final.elite)

    def store(self, run: ActiveRun, outcome: Outcome, checked: tuple[Solution, ...]) -> SolveResult:
        if outcome.stopped_by != "interrupted":
            drop_older_checkpoints(run.folder)
        self._record_how_to_repeat(run, outcome)
        hypervolume = outcome.final.elite.hypervolume
        result = SolveResult(
            folder=run.folder,
            solutions=checked,
            islands=self.archipelago.search.islands,
            hypervolume=hypervolume,
            reference_point=next(iter(self.inputs.reference_points), None),
            generations=outcome.generations,
            offspring=outcome.final.offspring,
            search_seconds=outcome.final.seconds,
            stopped_by=outcome.stopped_by,
            mlflow_run_id=run.tracker.run_id,
        )
        history = (outcome.samples, outcome.migrations)
        return store_result(self.inputs, result, self.settings, *history, hypervolume=hypervolume)

    def track(self, tracker: Tracker, outcome: Outcome, result: SolveResult, report: Any) -> None:
        track_result(tracker, self.inputs, result)
        tracker.log(
            parameters={"reference_point": result.reference_point},
            metrics={
                "front_size": None if result.hypervolume is None else len(result.solutions),
                "generations": result.generations,
                "offspring": result.offspring,
                "migrants_sent": len(outcome.migrations),
                "migrants_admitted": sum(migration.admitted for migration in outcome.migrations),
            },
            curves=search_curves(outcome.samples),
        )

    def design(self) -> GridPlan:
        search = self.archipelago.search
        return GridPlan.build(self.inputs.problem, self.inputs.instances, search, Grid(seeds=1))

    def refuse_misread(self, folder: Path, checkpoint: State) -> None:
        """Raise `InputError` if the release that wrote it read the instance in another way."""
        problem, instance = self.inputs.problem, self.inputs.instances[0]
        population = next(iter(checkpoint.populations.values()))
        best = Elite.of(population.with_archive(), self.archipelago.goal).best
        if best.violation:
            return
        verdict = problem.check(instance, solution := problem.decode(instance, best.genes))
        checked = solution.model_copy(update={"objectives": verdict.objectives})
        error = max(problem.search_error(instance), 1e-6)
        if verdict.feasible and all(
            math.isclose(true, stored, rel_tol=error, abs_tol=1e-6)
            for true, stored in zip(
                problem.row_objectives(instance, checked), best.objectives, strict=True
            )
        ):
            return
        raise InputError(
            f"{folder}: the release that made this run misread {self.inputs.loaded[0].origin}, "
            f"so its plans are not valid. To solve it again: {command_line('run', folder)}"
        )

    def _record_how_to_repeat(self, run: ActiveRun, outcome: Outcome) -> None:
        """Write `run.yaml` again. A timed run can only be repeated by its number of generations."""
        search, reached = self.archipelago.search, outcome.final.generation
        settings = dict(self.settings)
        record: dict[str, Any] = {"stopped_by": outcome.stopped_by}
        if reached and (search.time_limit or outcome.stopped_by == "interrupted"):
            record |= {"time_limit": search.time_limit, "generations": search.generations}
            settings |= {"generations": reached, "time_limit": None, "horizons": outcome.horizons}
        elif len(outcome.horizons) > 1:  # The run was extended.
            settings |= {"horizons": outcome.horizons}
        record["mlflow_run_id"] = run.tracker.run_id
        run.manifest.write_run_config(self.command, self.inputs, settings, **record)


def _stopping_rules_text(search: Search) -> str:
    limits = {
        f"generation {search.generations or 0:,}": search.generations,
        f"they have made {search.total_generations or 0:,} generations": search.total_generations,
        f"they have made {search.offspring or 0:,} children": search.offspring,
        f"{search.time_limit or 0:g} s have passed": search.time_limit,
        f"the result reaches {search.target or 0:.15g}": search.target,
        f"{search.stagnation or 0:,} generations bring no gain": search.stagnation,
    }
    return "until " + " or ".join(text for text, limit in limits.items() if limit is not None)
