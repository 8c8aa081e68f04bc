"""What a solve leaves, whether it searched or proved."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from experiments.comparisons import Gap, Improvement
from experiments.datasets.best_known import best_known_for
from experiments.exports.files import write_plan
from experiments.inputs.instances import Cases
from experiments.inputs.solution_reader import SOLUTION_FILE, write_solutions
from experiments.results import SolveResult
from experiments.storage.parquet import describe_run, write_history
from experiments.tracking.tracker import Tracker
from islands import Migration, Sample


def store_result(
    cases: Cases,
    result: SolveResult,
    settings: Mapping[str, Any],
    samples: Sequence[Sample],
    migrations: Sequence[Migration],
    **claims: Any,
) -> SolveResult:
    """Return it with its comparisons. `claims` are further keys for `solution.json`."""
    folder, solutions, improvement = result.folder, result.solutions, _improvement(cases, result)
    gap = _gap(cases, result) if result.feasible else None
    claims |= {"improvement": improvement and asdict(improvement), "gap": gap and asdict(gap)}
    effort = (result.offspring, result.search_seconds)
    write_solutions(folder / SOLUTION_FILE, cases, solutions, *effort, **claims)
    result = replace(result, improvement=improvement, gap=gap)
    start = {"start": cases.start.path} if cases.start else {}
    about = describe_run("solve", cases, {**start, **settings}) | {"facts": result.facts()}
    write_history(folder, about, samples, migrations)
    if solutions:
        write_plan(folder, cases.problem, cases.instances[0], result.best)
    return result


def publish_result(tracker: Tracker, cases: Cases, result: SolveResult) -> None:
    from experiments.reports.build import write_report

    write_report(result.folder, cases=cases)
    savings = result.improvement.percent if result.improvement else {}
    tracker.log(
        parameters={"start": cases.start and cases.start.path},
        metrics={
            **(result.best.objectives if result.solutions else {}),
            **{f"{name}_saved_percent": percent for name, percent in savings.items()},
            "gap_percent": result.gap.percent if result.gap else None,
            "feasible": result.feasible,
            "search_seconds": result.search_seconds,
        },
    )


def _improvement(cases: Cases, result: SolveResult) -> Improvement | None:
    if not cases.start:
        return None
    start, goal = cases.start.verdict, cases.problem.goal(cases.instances[0])
    is_shown = result.feasible and goal.measure in result.best.figures
    derived = {goal.measure: goal.measure_of(start.objectives)} if is_shown else {}
    return Improvement.of(start, result.solutions, goal.is_front, derived)


def _gap(cases: Cases, result: SolveResult) -> Gap | None:
    [case], found = cases.each, result.best.objectives
    if case.source.best_known is None:
        known = best_known_for(cases.problem, case.instance)
        return known and Gap.of(known.name, known.objectives, found)
    goal = cases.problem.goal(case.instance)
    value = goal.measure_of(found) if result.hypervolume is None else result.hypervolume
    return Gap.of(None, {goal.measure: case.source.best_known}, {goal.measure: value})
