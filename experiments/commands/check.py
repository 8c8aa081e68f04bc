"""`skerry check`: the independent checker's word on a solution from anywhere."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from experiments.inputs.instances import Cases
from experiments.inputs.solution_reader import read_solutions
from experiments.inputs.sources import Entry, PathLike
from experiments.runtime.progress import Display
from problems import Solution, Verdict


def check(
    problem: str,
    instance: Entry,
    solution: PathLike | Solution,
    *,
    options: Mapping[str, Any] | None = None,
) -> list[Verdict]:
    """Judge a solution, or each one in a solution file, a route sheet or a run's folder."""
    cases = Cases.read(problem, [instance], options)
    solutions = (
        [solution]
        if isinstance(solution, Solution)
        else read_solutions(Path(solution), cases.problem, cases.instances[0])
    )
    for note in cases.notes:
        Display(progress=False).warn(note)
    return [cases.problem.judge(cases.instances[0], each) for each in solutions]
