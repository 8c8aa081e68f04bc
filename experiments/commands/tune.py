"""`skerry tune`: one study, and the files that it leaves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from experiments.commands import batch
from experiments.commands.batch import Analysis, Work
from experiments.commands.dry_run import estimate_cost
from experiments.formatting import counted, score_text, value_text
from experiments.inputs.best_known import References
from experiments.inputs.instances import Cases
from experiments.inputs.sources import Entry, PathLike
from experiments.results import Estimate, TuneResult
from experiments.runtime.context import Stage, Venue
from experiments.runtime.progress import Status
from experiments.storage.best_json import finite, write_best
from experiments.storage.parquet import About, describe_run
from experiments.storage.runs_writer import RunTable
from islands import Search
from tuning import Findings, Plan, Study, StudyProgress, Trial, optimise
from tuning.study.search_space import ISLAND_SETTINGS

if TYPE_CHECKING:
    from tuning.study.optuna_storage import Database

JOURNAL_FILE = "study.journal"

Instances = Entry | Sequence[Entry]


class _Settings(Analysis, Study, Search):
    """All in one, so that every fault is listed at once and a misspelt name finds its match."""


@overload
def tune(
    problem: str, instances: Instances, *, dry_run: Literal[False] = False, **settings: Any
) -> TuneResult: ...
@overload
def tune(
    problem: str, instances: Instances, *, dry_run: Literal[True], **settings: Any
) -> Estimate: ...
def tune(
    problem: str,
    instances: Instances,
    *,
    test_instances: Instances = (),
    best_known: References = None,
    options: Mapping[str, Any] | None = None,
    storage: str | None = None,
    dry_run: bool = False,
    out: PathLike | None = None,
    workers: int | None = None,
    address: str | None = None,
    tracking_uri: str | None = None,
    tracking: bool = True,
    progress: bool = True,
    **settings: Any,
) -> TuneResult | Estimate:
    """Search for an algorithm's best parameters on one instance or several, and store the study.

    The arguments are those of `solve`, and these:

    Args:
        instances: Paths, patterns, or mappings as in a run file.
        test_instances: Instances on which only the finalists and the defaults run.
        best_known: A number, numbers by instance, or a CSV file of them, to measure gaps from.
            Public instances have their own.
        storage: The URL of a database in which Optuna keeps the study too.
        dry_run: Only estimate the cost, from a few timed runs.
        **settings: Also the fields of `tuning.Study`, such as `trials`, `repeats`, `sampler`
            and `vary`, and the report's `margin`. A run has one island unless told otherwise,
            and a parameter that is given a value is not searched.
    """
    venue = Venue.of(out, workers, address, tracking_uri, tracking, progress)
    cases = Cases.read(problem, instances, options, tests=test_instances, best_known=best_known)
    work = prepare_study(cases := cases.with_best_known(), settings)
    return estimate_cost(cases, work, venue) if dry_run else run_study(cases, work, venue, storage)


def prepare_study(cases: Cases, settings: Mapping[str, Any], home: Path = Path()) -> Work[Plan]:
    parsed = _Settings.parse(cases.with_plugins(settings, home))
    own = [case for case in cases.each if not case.tested]
    known = [case.source.best_known for case in own if case.source.best_known is not None]
    plan = Plan.build(
        cases.problem,
        [case.instance for case in own],
        Search.parse(parsed.part(Search)),
        Study.parse(parsed.part(Study)),
        test_instances=cases.instances[len(own) :],
        best_known=known if len(known) == len(own) else None,
    )
    return Work(plan, plan.settings | {"margin": parsed.margin})


def run_study(cases: Cases, work: Work[Plan], venue: Venue, storage: str | None) -> TuneResult:
    plan, settings = work.design, work.settings
    database = _connect(storage)
    with venue.open("tune", cases, settings, plan.warm_up, plan.width) as stage:
        venue.display.say(f"Tuning {', '.join(plan.study.vary)} in {_size(plan)}.")
        recall = batch.recalled(stage.folder, plan, venue.display)
        table = RunTable(stage.folder, plan, describe_study(cases, work))
        if database:
            name = f"{cases.problem.name} {cases.title[:200]} {stage.logbook.key[:6]}"
            database = replace(database, name=name)
        with venue.display.live() as show:
            findings = optimise(
                plan,
                stage.workers,
                journal=stage.folder / JOURNAL_FILE,
                database=database,
                on_run=table.add,
                on_progress=lambda progress: show(_status(plan, progress)),
                on_checkpoint=table.checkpoint,
                recall=recall,
                warn=venue.display.warn,
            )
        if not findings.best:
            raise KeyboardInterrupt("No trial had ended.")
        if findings.tally.interrupted:
            stage.tracker.status = "KILLED"
        else:
            table.finish(finalists=findings.finalists)
        result = _result(stage, plan, findings, findings.best)
        result = replace(result, stored_as=database.name if database else None)
        write_best(plan, result)
        batch.store_best_runs(stage.folder, cases, findings.tally)
        batch.warn_of_failures(venue.display, findings.tally)
        stage.closing_tasks.append(partial(_publish, stage, cases, plan, findings, result))
    if findings.tally.interrupted:
        raise KeyboardInterrupt(str(result))
    return result


def _connect(storage: str | None) -> "Database | None":
    if not storage:
        return None
    from tuning.study.optuna_storage import Database

    return Database.connect(storage)


def describe_study(cases: Cases, work: Work[Plan]) -> About:
    algorithm = cases.problem.algorithm(str(work.design.search.algorithm))
    return describe_run("tune", cases, work.settings) | {
        "tries_defaults": work.design.tries_defaults,
        "plans_ahead": algorithm.plans_ahead,
    }


def _size(plan: Plan) -> str:
    each = f"{'up to ' if plan.study.racing else ''}{counted(plan.runs_per_trial, 'run')}"
    if plan.study.racing and plan.study.max_runs:
        return f"trials of {each}, and at most {plan.study.max_runs:,} in all"
    return f"{counted(plan.trials, 'trial')} of {each}"


def _status(plan: Plan, progress: StudyProgress) -> Status:
    status = batch.status(progress)
    if progress.stage != "search":
        return status._replace(headline=f"{status.headline}: the best again, on fresh seeds")
    if best := progress.best:
        return status._replace(
            headline=f"{status.headline}: best mean {score_text(best.score, plan.relative)}",
            details=[f"{name}  {value_text(value)}" for name, value in best.parameters.items()],
        )
    return status


def _result(stage: Stage, plan: Plan, findings: Findings, best: Trial) -> TuneResult:
    search = plan.search_for(best.number, best.parameters)
    # Island settings are handed on only if they were tuned, and then together.
    islands = {name: getattr(search, name) for name in ISLAND_SETTINGS}
    islands |= {"edges": search.edges} if search.edges else {}
    return TuneResult(
        folder=stage.folder,
        algorithm=str(search.algorithm),
        parameters=search.parameters,
        settings=islands if islands.keys() & best.parameters else {},
        varied=tuple(plan.study.vary),
        best_trial=best.number,
        score=best.score,
        measure=plan.goal.measure,
        relative=plan.relative,
        default_score=findings.defaults.score if findings.defaults else None,
        is_default=best is findings.defaults,
        gain=findings.gain,
        test_gain=findings.test_gain,
        feasible=best.infeasible < 1,
        trials=findings.trials,
        dropped=findings.dropped,
        runs=findings.tally.runs,
        search_seconds=findings.tally.seconds,
        stored_as=None,
        mlflow_run_id=stage.tracker.run_id,
    )


def _publish(
    stage: Stage, cases: Cases, plan: Plan, findings: Findings, result: TuneResult
) -> None:
    from experiments.reports.build import write_report
    from experiments.reports.study import StudyReport
    from experiments.tracking.child_runs import study_children

    report = write_report(result.folder, cases=cases)
    assert isinstance(report, StudyReport)
    metrics = {
        "runs": result.runs,
        "trials": result.trials,
        "offspring": findings.tally.offspring,
        "search_seconds": result.search_seconds,
        "chosen_score": finite(result.score),
        "default_score": finite(result.default_score),
    }
    for name, gain in (("gain_percent", result.gain), ("test_gain_percent", result.test_gain)):
        metrics[name] = None if gain is None or gain.mean is None else 100 * gain.mean
    chosen = {name: (result.parameters | result.settings)[name] for name in result.varied}
    finished = not findings.tally.interrupted  # MLflow could not take back a choice.
    stage.tracker.log(
        parameters={"best": chosen} if finished else {},
        metrics=metrics,
        curves=report.trials.curves(),
        children=study_children(plan, report) if finished else (),
    )
