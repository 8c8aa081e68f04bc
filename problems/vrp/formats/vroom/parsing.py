"""Parsing VROOM's JSON, with messages that give the JSON path of what is wrong."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from problems.errors import InputError, refuse_all
from problems.vrp.formats.vroom.schema import (
    Costs,
    Job,
    Matrices,
    Request,
    Shipment,
    Task,
    Vehicle,
    VehicleBreak,
    shown,
)

ModelT = TypeVar("ModelT", bound=BaseModel)

_OBJECTS: Mapping[str, type[BaseModel]] = {
    "": Request,
    "vehicles": Vehicle,
    "jobs": Job,
    "shipments": Shipment,
    "pickup": Task,
    "delivery": Task,
    "breaks": VehicleBreak,
    "costs": Costs,
}
_ADVICE = {
    "steps": " To start from a plan, give it with --start.",
    "service_per_type": ' Give one time for all vehicles as "service".',
    "setup_per_type": ' Give one time for all vehicles as "setup".',
}
_EXPECTED = {
    "model_type": "an object",
    "dict_type": "an object",
    "list_type": "a list",
    "string_type": "text",
    "float_type": "a number",
}


def parse_request(path: Path, text: str) -> Request:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(keys := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            owner = f" with the id {shown(keys['id'])}" if "id" in keys else ""
            raise InputError(f"{path}: an object{owner} has the key {shown(key)} twice. Keep one.")
        return keys

    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: this is not JSON, or it is cut "
            f"off ({error.msg})."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):  # Endless nesting, or a number of thousands of digits.
        data = None
    if not isinstance(data, dict) or not {"vehicles", "jobs", "shipments"} & data.keys():
        raise InputError(
            f"{path}: this is not an input of VROOM. That is an object with the keys "
            '"vehicles", and "jobs" or "shipments".'
        )
    return validated(Request, path, data)


def validated(model: type[ModelT], path: Path, data: Any) -> ModelT:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        refuse_all(f"{path}, at {_json_path(e['loc'])}: {_fault(e)}" for e in error.errors())
        raise


def _json_path(keys: Sequence[str | int]) -> str:
    return (
        "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys)[1:] or "the top"
    )


def _fault(error: Mapping[str, Any]) -> str:
    names = ["", *(key for key in error["loc"] if isinstance(key, str))]
    match error["type"]:
        case "extra_forbidden":
            owner = Matrices if names[1] == "matrices" else _OBJECTS[names[-2]]
            close = get_close_matches(names[-1], owner.model_fields, n=1)
            advice = _ADVICE.get(names[-1]) or "".join(f' Did you mean "{k}"?' for k in close)
            return f'the key "{names[-1]}" is not supported. Remove it.{advice}'
        case "missing":
            return f'the key "{names[-1]}" is missing. Add it.'
        case "value_error":
            return f"{error['ctx']['error']}."
        case "too_long":
            return f"the list is longer than the limit of {error['ctx']['max_length']}. Shorten it."
        case kind if kind in _EXPECTED:
            return f"it must be {_EXPECTED[kind]}, but it is {shown(error['input'])}."
    return f"{error['msg'].replace('Input should', 'it must')}, but it is {shown(error['input'])}."
