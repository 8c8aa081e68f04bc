"""Grids: instances, algorithms, settings and seeds, and the files that they leave."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from experiments.commands import batch
from experiments.commands.batch import Analysis, Work
from experiments.formatting import counted
from experiments.inputs.best_known import References
from experiments.inputs.instances import Cases
from experiments.inputs.sources import Entry, PathLike
from experiments.results import GridResult
from experiments.runtime.context import Stage, Venue
from experiments.storage.best_json import with_tuned
from experiments.storage.parquet import describe_run
from experiments.storage.runs_writer import RunTable
from islands import Search
from tuning import Grid, GridPlan, Tally, tabulate
from tuning.grid import TRACED_REPEATS


class _Settings(Analysis, Grid, Search):
    """All in one, so that every fault is listed at once and a misspelt name finds its match."""


def grid(
    problem: str,
    instances: Entry | Sequence[Entry],
    *,
    best_known: References = None,
    published: References = None,
    options: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    workers: int | None = None,
    address: str | None = None,
    tracking_uri: str | None = None,
    tracking: bool = True,
    progress: bool = True,
    **settings: Any,
) -> GridResult:
    """Run every algorithm and setting on every instance with every seed, and compare them.

    The arguments are those of `tune`. `settings` may hold the fields of `tuning.Grid`:
    `algorithms`, `vary` and `seeds`. `published` is like `best_known`, and adds a publication's
    figures to the tables. A run has one island unless told otherwise.
    """
    venue = Venue.of(out, workers, address, tracking_uri, tracking, progress)
    cases = Cases.read(problem, instances, options, best_known=best_known, published=published)
    cases = cases.with_best_known()
    return run_grid(cases, prepare_grid(cases, settings), venue)


def prepare_grid(cases: Cases, settings: Mapping[str, Any], home: Path = Path()) -> Work[GridPlan]:
    parsed = _Settings.parse(cases.with_plugins(settings, home))
    entries = [
        cases.with_plugins(with_tuned(each, cases.problem.name, home), home)
        for each in parsed.algorithms
    ]
    shared = parsed.part(Search)
    seeds = list(parsed.seed_list) or parsed.seeds
    own = Grid.parse({"algorithms": entries, "vary": parsed.vary, "seeds": seeds})
    plan = GridPlan.build(cases.problem, cases.instances, Search.parse(shared), own)
    resolved = {
        "algorithms": _with_defaults(plan, entries),
        "vary": parsed.vary,
        "seeds": seeds or len(plan.seeds),
    }
    return Work(plan, shared | resolved | {"margin": parsed.margin})


def _with_defaults(plan: GridPlan, entries: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Every parameter that is not varied, so that a new default cannot alter a repeat."""
    firsts = {setting.entry: setting for setting in reversed(plan.settings)}
    filled = []
    for number, entry in enumerate(entries or [{}]):
        _, search, point, _ = firsts[number]
        fixed = {name: value for name, value in search.parameters.items() if name not in point}
        filled.append({**entry, "algorithm": search.algorithm, "parameters": fixed})
    return filled


def run_grid(cases: Cases, work: Work[GridPlan], venue: Venue) -> GridResult:
    plan, settings = work.design, work.settings
    about = describe_run("grid", cases, settings) | {
        "seeds": len(plan.seeds),
        "traced_repeats": TRACED_REPEATS,
        "grid": [
            {"label": each.label, "point": each.point, "exact": each.exact}
            | {
                "plans_ahead": not each.exact
                and cases.problem.algorithm(str(each.search.algorithm)).plans_ahead
            }
            for each in plan.settings
        ],
    }
    with venue.open("grid", cases, settings, plan.warm_up, plan.width) as stage:
        sides = (len(plan.settings), "setting"), (len(plan.instances), "instance")
        venue.display.say(
            f"Running {' on '.join(counted(*side) for side in sides)} "
            f"with {counted(len(plan.seeds), 'seed')}."
        )
        recall = batch.recalled(stage.folder, plan, venue.display)
        table = RunTable(stage.folder, plan, about)
        with venue.display.live() as show:
            tally = tabulate(
                plan,
                stage.workers,
                on_run=table.add,
                on_progress=lambda progress: show(batch.status(progress)),
                on_checkpoint=table.checkpoint,
                recall=recall,
            )
        if not tally.runs:
            raise KeyboardInterrupt("No run had ended.")
        if tally.interrupted:
            stage.tracker.status = "KILLED"
        else:
            table.finish()
        batch.store_best_runs(stage.folder, cases, tally)
        batch.warn_of_failures(venue.display, tally)
        result = GridResult(
            folder=stage.folder,
            summary=_summary(stage.folder),
            runs=tally.runs,
            feasible_runs=tally.feasible_runs,
            search_seconds=tally.seconds,
            mlflow_run_id=stage.tracker.run_id,
        )
        stage.closing_tasks.append(partial(_publish, stage, cases, plan, tally, result))
    if tally.interrupted:
        raise KeyboardInterrupt(str(result))
    return result


def _summary(folder: Path) -> tuple[dict[str, Any], ...]:
    from experiments.reports.grid_summary import Cells
    from experiments.storage.runs_reader import StoredRuns

    return tuple(Cells(StoredRuns(folder)).summary())


def _publish(stage: Stage, cases: Cases, plan: GridPlan, tally: Tally, result: GridResult) -> None:
    from experiments.reports.build import write_report
    from experiments.reports.grid import GridReport
    from experiments.tracking.child_runs import grid_children

    report = write_report(result.folder, cases=cases)
    assert isinstance(report, GridReport)
    stage.tracker.log(
        metrics={
            "runs": result.runs,
            "offspring": tally.offspring,
            "search_seconds": result.search_seconds,
            "feasible": result.feasible_runs / result.runs,
        },
        children=() if tally.interrupted else grid_children(plan, report),
    )
