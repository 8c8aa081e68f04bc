"""The plan that a solve starts from."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from experiments.inputs.sources import PathLike, located
from problems import InputError, Solution, Verdict
from problems.errors import Fault

if TYPE_CHECKING:
    from experiments.inputs.instances import Cases

_FAULTS_LISTED = 20


@dataclass(frozen=True)
class Start:
    path: str
    """As a run file names it."""
    verdict: Verdict
    """On its first plan, with which the result is compared."""
    feasible: tuple[Solution, ...]
    """The plans that a search can build on."""

    @property
    def notes(self) -> list[str]:
        if self.verdict.feasible:
            return []
        return [
            "The plan to start from is only compared with the result, since it breaks a rule. "
            f"{self.verdict.violations[0]} To list all its faults, use skerry check."
        ]


def with_start(cases: "Cases", given: PathLike | Solution | Any, home: Path = Path()) -> "Cases":
    """`given` is a file, a run's folder, a solution or a table in memory, or None."""
    from experiments.inputs.in_memory import is_table_data
    from experiments.inputs.solution_reader import SOLUTION_FILE, read_solutions

    if given is None:
        return cases
    problem, instance, luggage = cases.problem, cases.instances[0], cases.luggage
    try:
        with luggage.rewording_faults():
            if isinstance(given, Solution):
                text = json.dumps({"solutions": [given.model_dump(mode="json")]})
                path = luggage.pack_text("start", ".json", text)
            elif is_table_data(given):
                path = luggage.pack_table("start", given)
            else:
                path = located(given if isinstance(given, Path) else str(given), home)
                path = path / SOLUTION_FILE if path.is_dir() else path
            plans = read_solutions(path, problem, instance)
            verdicts = [problem.check(instance, plan) for plan in plans]
            if not verdicts[0].objectives:
                raise _uncosted(path, verdicts[0].violations)
    except InputError as error:
        raise error.within("", "start") from None
    feasible = tuple(plan for plan, v in zip(plans, verdicts, strict=True) if v.feasible)
    return replace(cases, start=Start(cases.attach(path), verdicts[0], feasible))


def _uncosted(path: Path, violations: Sequence[str]) -> InputError:
    first = f"{path}: this plan does not fit the instance. Correct it, or start without it."
    return InputError.of(map(Fault, [first, *(f"  {v}" for v in violations[:_FAULTS_LISTED])]))
