"""`skerry solve`: one search, and the files that it leaves."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from experiments.commands.solve_exact import Attempt, run_exact
from experiments.commands.solve_result import publish_result, store_result
from experiments.formatting import counted, figure
from experiments.inputs.instances import Cases
from experiments.inputs.sources import Entry, PathLike
from experiments.inputs.warm_start import with_start
from experiments.reports.curves import search_curves
from experiments.results import SolveResult
from experiments.runtime.context import Stage, Venue
from experiments.runtime.progress import Status
from experiments.storage.best_json import with_tuned
from experiments.storage.checkpoints import (
    drop_older_checkpoints,
    latest_checkpoint,
    save_checkpoint,
)
from islands import Archipelago, Elite, Outcome, Progress, Search, evolve
from islands.interrupts import deferred_interrupt
from problems import InputError, Solution
from problems.exact import EXACT

_ISLANDS_SHOWN = 8


def solve(
    problem: str,
    instance: Entry,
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
    **settings: Any,
) -> SolveResult:
    """Search one instance with islands, and store the result.

    Args:
        problem: A name from `skerry list`.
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
        **settings: Fields of `islands.Search`, such as `parameters`, `islands`, `topology`,
            `generations`, `time_limit` and `seed`.

    Raises:
        problems.InputError: For bad input, before any worker starts.
        KeyboardInterrupt: On Ctrl-C, once the best so far has been stored.
    """
    venue = Venue.of(out, workers, address, tracking_uri, tracking, progress)
    cases = with_start(Cases.read(problem, [instance], options), start)
    return run_solve(cases, prepare_solve(cases, settings | {"tuned": tuned}), venue)


def prepare_solve(
    cases: Cases, settings: Mapping[str, Any], home: Path = Path()
) -> Archipelago | Attempt:
    if len(cases.each) > 1:
        raise InputError(
            f"A solve takes one instance, not {len(cases.each)}. Name one, or use a grid.",
            key=("instances",),
        )
    search = Search.parse(cases.with_plugins(with_tuned(settings, cases.problem.name, home), home))
    if search.algorithm == EXACT and cases.problem.exact:
        return Attempt.build(cases.problem, cases.instances[0], search)
    archipelago = Archipelago.build(cases.problem, cases.instances[0], search)
    return archipelago.starting_from(cases.start.feasible) if cases.start else archipelago


def run_solve(cases: Cases, work: Archipelago | Attempt, venue: Venue) -> SolveResult:
    if isinstance(work, Attempt):
        return run_exact(cases, work, venue)
    return _run_search(cases, work, venue)


def _run_search(cases: Cases, archipelago: Archipelago, venue: Venue) -> SolveResult:
    search = archipelago.search
    settings = search.model_dump()
    with venue.open("solve", cases, settings, archipelago.warm_up, search.islands) as stage:
        if start := latest_checkpoint(stage.folder, venue.display.warn):
            venue.display.say(f"Going on from generation {start.generation:,}.")
        venue.display.say(f"Evolving {counted(search.islands, 'island')} {_budget(search)}.")
        with deferred_interrupt() as interrupted:
            with venue.display.live() as show:
                outcome = evolve(
                    archipelago,
                    stage.workers,
                    on_progress=lambda progress: show(_status(progress)),
                    interrupted=interrupted,
                    start=start,
                    on_state=partial(save_checkpoint, stage.folder),
                )
            result = _store(stage, cases, archipelago, outcome)
        if outcome.stopped_by == "interrupted":
            stage.tracker.status = "KILLED"
        elif search.migrates and not outcome.migrations:
            venue.display.warn(
                "The search ended before any migrant arrived. For the islands to work together, "
                f"lower the migration interval from {archipelago.interval:,} or search longer."
            )
        stage.closing_tasks.append(partial(_publish, stage, cases, outcome, result))
    if interrupted():
        raise KeyboardInterrupt(str(result))
    return result


def _budget(search: Search) -> str:
    limits = {
        f"generation {search.generations or 0:,}": search.generations,
        f"{search.time_limit or 0:g} s have passed": search.time_limit,
        f"the result reaches {search.target or 0:.15g}": search.target,
        f"{search.stagnation or 0:,} generations bring no gain": search.stagnation,
    }
    return "until " + " or ".join(text for text, limit in limits.items() if limit is not None)


def _status(progress: Progress) -> Status:
    details = [
        f"island {number}  {_standing(elite)}"
        for number, elite in enumerate(progress.elites[:_ISLANDS_SHOWN])
    ]
    if len(progress.elites) > _ISLANDS_SHOWN:
        details.append(f"and {len(progress.elites) - _ISLANDS_SHOWN} more")
    headline = f"generation {progress.generation:,}: {_standing(progress.elite)}"
    return Status(headline, progress.seconds, progress.seconds_left, details)


def _standing(elite: Elite) -> str:
    if elite.best.violation:
        return f"nothing feasible yet, least violation {figure(elite.best.violation)}"
    if elite.hypervolume is None:
        return f"best {figure(elite.value)}"
    return f"front of {len(elite.members):,}, hypervolume {figure(elite.hypervolume)}"


def _store(stage: Stage, cases: Cases, archipelago: Archipelago, outcome: Outcome) -> SolveResult:
    final, search = outcome.final, archipelago.search
    solutions, volume = archipelago.checked_solutions(final.elite), final.elite.hypervolume
    record: dict[str, Any] = {"stopped_by": outcome.stopped_by}
    if final.generation and (search.time_limit or outcome.stopped_by == "interrupted"):
        # No clock gives the same result twice, but the generations that it allowed do.
        record |= {"time_limit": search.time_limit, "generations": search.generations}
        repeat = {"generations": final.generation, "time_limit": None, "horizons": outcome.horizons}
        search = search.model_copy(update=repeat)
    elif len(outcome.horizons) > 1:  # It was extended.
        search = search.model_copy(update={"horizons": outcome.horizons})
    if outcome.stopped_by != "interrupted":
        drop_older_checkpoints(stage.folder)
    record["mlflow_run_id"] = stage.tracker.run_id
    stage.logbook.write_run_file("solve", cases, search.model_dump(), **record)
    result = SolveResult(
        folder=stage.folder,
        solutions=solutions,
        islands=search.islands,
        hypervolume=volume,
        reference_point=next(iter(cases.reference_points), None),
        generations=outcome.generations,
        offspring=final.offspring,
        search_seconds=final.seconds,
        stopped_by=outcome.stopped_by,
        mlflow_run_id=stage.tracker.run_id,
    )
    settings, history = archipelago.search.model_dump(), (outcome.samples, outcome.migrations)
    return store_result(cases, result, settings, *history, hypervolume=volume)


def _publish(stage: Stage, cases: Cases, outcome: Outcome, result: SolveResult) -> None:
    publish_result(stage.tracker, cases, result)
    stage.tracker.log(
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
