"""`solution.json`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field, ValidationError

from experiments.inputs.instances import Cases
from experiments.inputs.solution_table import PLAN_COLUMNS, read_plan_table
from experiments.storage.run_directory import write_text
from experiments.versions import FORMAT, check_format
from problems import InputError, Instance, Problem, Solution
from problems.parsing.decoding import read_text
from problems.routing.spreadsheets.columns import is_table

SOLUTION_FILE = "solution.json"

_LAYOUT = (
    'A solution file looks like {"solutions": [{"depots": [{"id": "1", "x": 0, "y": 0}], '
    '"routes": [{"depot": "1", "stops": [{"id": "7"}]}]}]}.'
)


class _Content(BaseModel):
    """What a reader needs. Another program's file may lack the rest."""

    problem: str | None = None
    solutions: list[Solution] = Field(min_length=1)


def write_solutions(
    path: Path,
    cases: Cases,
    solutions: Sequence[Solution],
    offspring: int,
    seconds: float,
    **claims: Any,
) -> None:
    """`claims` are further keys, such as a hypervolume; those that are None are left out."""
    claims["reference_point"] = next(iter(cases.reference_points), None)
    content = {
        "format": FORMAT,
        "problem": cases.problem.name,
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


def read_solutions(path: Path, problem: Problem[Any], instance: Instance) -> list[Solution]:
    """Read a solution file, the one in a run's folder, a table, or one in a published format."""
    if path.is_dir():
        path /= SOLUTION_FILE
    if is_table(path, PLAN_COLUMNS, known=2):
        return [read_plan_table(path, problem, instance)]
    text = read_text(path)
    if not text.lstrip().startswith(("{", "[")):
        published = problem.read_solution(instance, path, text)
        if published is not None:
            return [published]
    return _parse_json(path, text, problem.name)


def _parse_json(path: Path, text: str, problem: str) -> list[Solution]:
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not JSON, or it is cut off ({error.msg}). "
            f"{_LAYOUT}"
        ) from None
    except (RecursionError, ValueError):  # Endless nesting, or a number of thousands of digits.
        data = None
    if not isinstance(data, dict):
        raise InputError(f"{path}: this is not a solution file. {_LAYOUT}")
    check_format(path, data.get("format", FORMAT))
    try:
        content = _Content.model_validate(data)
    except ValidationError as error:
        fault = error.errors()[0]
        place = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in fault["loc"])
        raise InputError(f"{path}, at {place.lstrip('.')}: {fault['msg']}. {_LAYOUT}") from None
    if content.problem not in (None, problem):
        raise InputError(
            f'{path}: this is a solution of "{content.problem}", not of "{problem}". '
            "Name that problem, or another file."
        )
    return content.solutions
