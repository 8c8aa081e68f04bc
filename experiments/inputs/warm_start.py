"""The solution that a solve starts from."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from experiments.inputs.attachments import Attachments
from experiments.inputs.in_memory import InMemoryData, is_table_data
from experiments.inputs.paths import located
from experiments.inputs.solution_reader import SOLUTION_FILE, read_solutions
from experiments.inputs.solution_table import MAX_SOLUTION_ROWS
from problems import InputError, Instance, Problem, Solution, Verdict
from problems.errors import ErrorMessage

_VIOLATIONS_LISTED = 20


@dataclass(frozen=True)
class WarmStart:
    path: str
    """As `run.yaml` records it."""
    verdict: Verdict
    """The checker's verdict on the first solution, with which the result is compared."""
    feasible: tuple[Solution, ...]
    """The solutions that a search can build on."""

    @property
    def notes(self) -> list[str]:
        if self.verdict.feasible:
            return []
        return [
            "The plan to start from is only compared with the result, since it breaks a rule. "
            f"{self.verdict.violations[0]} To list all its faults, use skerry check."
        ]


def read_warm_start(
    given: Any, problem: Problem[Any], instance: Instance, base_dir: Path, attachments: Attachments
) -> WarmStart:
    """`given` is a file, a run's folder, or a solution or a table in memory."""
    try:
        path = _file_of(given, base_dir, attachments.in_memory)
        solutions = read_solutions(path, problem, instance)
        verdicts = [problem.check(instance, solution) for solution in solutions]
        if not verdicts[0].objectives:
            raise _mismatch(path, verdicts[0].violations)
    except InputError as error:
        raise error.within("", "start") from None
    feasible = tuple(s for s, verdict in zip(solutions, verdicts, strict=True) if verdict.feasible)
    return WarmStart(attachments.add(path), verdicts[0], feasible)


def _file_of(given: Any, base_dir: Path, in_memory: InMemoryData) -> Path:
    if isinstance(given, Solution):
        text = json.dumps({"solutions": [given.model_dump(mode="json")]})
        return in_memory.save_text("start", ".json", text)
    if is_table_data(given):
        return in_memory.save_table("start", given, MAX_SOLUTION_ROWS)
    path = located(given if isinstance(given, Path) else str(given), base_dir)
    return path / SOLUTION_FILE if path.is_dir() else path


def _mismatch(path: Path, violations: Sequence[str]) -> InputError:
    first = f"{path}: this plan does not fit the instance. Correct it, or start without it."
    return InputError.of(
        map(ErrorMessage, [first, *(f"  {v}" for v in violations[:_VIOLATIONS_LISTED])])
    )
