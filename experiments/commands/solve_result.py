"""The files and metrics of every solve, whether it used islands or an exact method."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from experiments.comparisons import Gap, Improvement
from experiments.datasets.best_known import best_known_for
from experiments.exports.files import write_exports
from experiments.inputs.identity import setting_key
from experiments.inputs.instances import Inputs
from experiments.inputs.solution_reader import SOLUTION_FILE
from experiments.results import SolveResult
from experiments.storage.parquet import run_metadata, write_history
from experiments.storage.solution_json import write_solutions
from experiments.tracking.tracker import Tracker
from islands import Migration, Sample, Search


def store_result(
    inputs: Inputs,
    result: SolveResult,
    settings: Mapping[str, Any],
    samples: Sequence[Sample] = (),
    migrations: Sequence[Migration] = (),
    **keys: Any,
) -> SolveResult:
    """Write the files, and return the result with its gap and its improvement.

    `keys` go into `solution.json`.
    """
    gap, improvement = _gap(inputs, result), _improvement(inputs, result)
    result = replace(result, improvement=improvement, gap=gap)
    keys |= {"improvement": improvement and asdict(improvement), "gap": gap and asdict(gap)}
    effort = (result.offspring, result.search_seconds)
    write_solutions(result.folder / SOLUTION_FILE, inputs, result.solutions, *effort, **keys)
    start = {"start": inputs.start.path} if inputs.start else {}
    metadata = run_metadata("solve", inputs, {**start, **settings}) | {"facts": result.facts()}
    metadata["key"] = setting_key(inputs, Search.parse(settings))
    write_history(result.folder, metadata, samples, migrations)
    if result.solutions:
        write_exports(result.folder, inputs.problem, inputs.instances[0], result.best)
    return result


def track_result(tracker: Tracker, inputs: Inputs, result: SolveResult) -> None:
    savings = result.improvement.percent if result.improvement else {}
    tracker.log(
        parameters={"start": inputs.start and inputs.start.path},
        metrics={
            **(result.best.objectives if result.solutions else {}),
            **{f"{name}_saved_percent": percent for name, percent in savings.items()},
            "gap_percent": result.gap.percent if result.gap else None,
            "feasible": result.feasible,
            "search_seconds": result.search_seconds,
        },
    )


def _improvement(inputs: Inputs, result: SolveResult) -> Improvement | None:
    if not inputs.start:
        return None
    start, goal = inputs.start.verdict, inputs.problem.goal(inputs.instances[0])
    is_shown = result.feasible and goal.measure in result.best.figures
    derived = {goal.measure: goal.measure_of(start.objectives)} if is_shown else {}
    return Improvement.of(start, result.solutions, goal.is_front, derived)


def _gap(inputs: Inputs, result: SolveResult) -> Gap | None:
    if not result.feasible:
        return None
    [loaded], found = inputs.loaded, result.best.objectives
    if loaded.source.best_known is None:
        known = best_known_for(inputs.problem, loaded.instance, loaded.source.path)
        return known and Gap.of(known.name, known.objectives, found)
    goal = inputs.problem.goal(loaded.instance)
    value = goal.measure_of(found) if result.hypervolume is None else result.hypervolume
    return Gap.of(None, {goal.measure: loaded.source.best_known}, {goal.measure: value})
