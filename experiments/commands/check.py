"""`skerry check`: check any solution, independently of the search that found it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from experiments.inputs.paths import PathLike
from experiments.inputs.reader import read_inputs
from experiments.inputs.solution_reader import read_solutions
from experiments.inputs.sources import InstanceSpec
from experiments.runtime.progress import Display
from problems import Solution, Verdict


def check(
    problem: str,
    instance: InstanceSpec,
    solution: PathLike | Solution,
    *,
    options: Mapping[str, Any] | None = None,
) -> list[Verdict]:
    """Check a solution, or each one in a solution file, a route sheet or a run's folder."""
    inputs = read_inputs(problem, [instance], options)
    solutions = (
        [solution]
        if isinstance(solution, Solution)
        else read_solutions(Path(solution), inputs.problem, inputs.instances[0])
    )
    for note in inputs.notes:
        Display(progress=False).warn(note)
    return [inputs.problem.judge(inputs.instances[0], each) for each in solutions]
