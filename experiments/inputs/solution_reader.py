"""Reading solutions: from `solution.json`, a table, or another solver's own format."""

import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field, ValidationError

from experiments.inputs.solution_table import SOLUTION_COLUMNS, read_solution_table
from experiments.versions import FORMAT, check_format
from problems import InputError, Instance, Problem, Solution
from problems.parsing.decoding import read_text
from problems.routing.spreadsheets.header import is_table

SOLUTION_FILE = "solution.json"

_FORMAT_HINT = (
    'A solution file looks like {"solutions": [{"depots": [{"id": "1", "x": 0, "y": 0}], '
    '"routes": [{"depot": "1", "stops": [{"id": "7"}]}]}]}.'
)


class _Content(BaseModel):
    """What a reader needs. Another program's file may lack the rest."""

    problem: str | None = None
    solutions: list[Solution] = Field(min_length=1)


def read_solutions(path: Path, problem: Problem[Any], instance: Instance) -> list[Solution]:
    """Read a solution file, the one in a run's folder, a table, or one in a published format."""
    if path.is_dir():
        path /= SOLUTION_FILE
    if is_table(path, SOLUTION_COLUMNS, known=2):
        return [read_solution_table(path, problem, instance)]
    text = read_text(path)
    if not text.lstrip().startswith(("{", "[")):
        published = problem.read_solution(instance, path, text)
        if published is not None:
            return [published]
    data = _parse_json(path, text)
    if (converted := problem.parse_json_solution(instance, path, data)) is not None:
        return [converted]
    return _solutions_in(path, data, problem.name)


def _parse_json(path: Path, text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not JSON, or it is cut off ({error.msg}). "
            f"{_FORMAT_HINT}"
        ) from None
    except (RecursionError, ValueError):  # Endless nesting, or a number of thousands of digits.
        return None


def _solutions_in(path: Path, data: Any, problem: str) -> list[Solution]:
    if not isinstance(data, dict):
        raise InputError(f"{path}: this is not a solution file. {_FORMAT_HINT}")
    check_format(path, data.get("format", FORMAT))
    try:
        content = _Content.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        location = "".join(
            f"[{key}]" if isinstance(key, int) else f".{key}" for key in first["loc"]
        )
        raise InputError(
            f"{path}, at {location.lstrip('.')}: {first['msg']}. {_FORMAT_HINT}"
        ) from None
    if content.problem not in (None, problem):
        raise InputError(
            f'{path}: this is a solution of "{content.problem}", not of "{problem}". '
            "Name that problem, or another file."
        )
    return content.solutions
