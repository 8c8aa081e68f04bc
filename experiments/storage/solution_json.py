"""Writing `solution.json`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from experiments.inputs.instances import Inputs
from experiments.storage.atomic import write_text
from experiments.versions import FORMAT
from problems import Solution


def write_solutions(
    path: Path,
    inputs: Inputs,
    solutions: Sequence[Solution],
    offspring: int,
    seconds: float,
    **extra_keys: Any,
) -> None:
    """`extra_keys`, such as a hypervolume, are added to the file unless they are None."""
    extra_keys["reference_point"] = next(iter(inputs.reference_points), None)
    content = {
        "format": FORMAT,
        "problem": inputs.problem.name,
        "offspring": offspring,
        "search_seconds": seconds,
        **{name: value for name, value in extra_keys.items() if value is not None},
        "solutions": [solution.model_dump(mode="json") for solution in solutions],
    }
    _write(path, content)


def write_picked(path: Path, problem: str, number: int, solution: Solution) -> None:
    solutions = [solution.model_dump(mode="json")]
    _write(path, {"format": FORMAT, "problem": problem, "plan": number, "solutions": solutions})


def _write(path: Path, content: dict[str, Any]) -> None:
    write_text(path, json.dumps(content, indent=1, ensure_ascii=False) + "\n")
