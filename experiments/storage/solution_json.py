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
    **claims: Any,
) -> None:
    """`claims` are further keys, such as a hypervolume; those that are None are left out."""
    claims["reference_point"] = next(iter(inputs.reference_points), None)
    content = {
        "format": FORMAT,
        "problem": inputs.problem.name,
        "offspring": offspring,
        "search_seconds": seconds,
        **{name: claim for name, claim in claims.items() if claim is not None},
        "solutions": [solution.model_dump(mode="json") for solution in solutions],
    }
    _write(path, content)


def write_picked(path: Path, problem: str, number: int, solution: Solution) -> None:
    solutions = [solution.model_dump(mode="json")]
    _write(path, {"format": FORMAT, "problem": problem, "plan": number, "solutions": solutions})


def _write(path: Path, content: dict[str, Any]) -> None:
    write_text(path, json.dumps(content, indent=1, ensure_ascii=False) + "\n")
