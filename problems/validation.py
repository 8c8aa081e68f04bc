"""Immutable, validated settings, with error messages that say how to correct them."""

import reprlib
from collections.abc import Mapping
from typing import Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from problems.errors import ErrorMessage, InputError, unknown
from problems.parsing.numbers import COMMA, is_ambiguous, parse_number

_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
_BOUND_ERRORS = {"greater_than_equal", "greater_than", "less_than_equal", "less_than"}


class Validated(BaseModel):
    """Settings that cannot change and that accept no unknown name."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True
    )

    @classmethod
    def parse(cls, values: Mapping[str, Any], kind: str = "setting") -> Self:
        """Build from a user's values, or raise an `InputError` that lists every error."""
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            messages = (
                ErrorMessage(_explain(cls, kind, details), details["loc"])
                for details in error.errors()
            )
            raise InputError.of(messages) from None

    @field_validator("*", mode="before")
    @classmethod
    def _parse_written_number(cls, value: Any, info: ValidationInfo) -> Any:
        annotation = cls.model_fields[str(info.field_name)].annotation
        if not {annotation, *get_args(annotation)} & {int, float}:
            return value
        if isinstance(value, bool):  # YAML reads `yes` as True, which Pydantic would take for 1.
            raise ValueError("a number is needed")
        if isinstance(value, str) and COMMA in value:
            if is_ambiguous(value):
                raise ValueError("its comma may part thousands or decimals. Use a point, or none")
            return value if (number := parse_number(value)) is None else number
        return value


def allowed_values(field: FieldInfo) -> str:
    """Say in words what a field accepts; empty if only its type limits it."""
    if get_origin(field.annotation) is Literal:
        return " | ".join(map(str, get_args(field.annotation)))
    return " and ".join(
        f"{words} {_format_bound(getattr(rule, bound))}"
        for bound, words in _BOUNDS.items()
        for rule in field.metadata
        if hasattr(rule, bound)
    )


def _format_bound(bound: float) -> str:
    return f"{bound:,}" if isinstance(bound, int) else f"{bound:g}"


def _explain(model: type[BaseModel], kind: str, details: ErrorDetails) -> str:
    """Turn one of Pydantic's errors into a message for the user."""
    path = [str(part) for part in details["loc"]]
    name = ".".join(path)
    for section in path[:-1]:
        inner = model.model_fields[section].annotation if section in model.model_fields else None
        if isinstance(inner, type) and issubclass(inner, BaseModel):
            model = inner
    message = details["msg"].removeprefix("Value error, ").rstrip(".")
    if not path:
        return f"{message}."
    if details["type"] == "extra_forbidden":
        return unknown(kind, name, (".".join([*path[:-1], key]) for key in model.model_fields))
    if details["type"] == "missing":
        return f"The {kind} {name} is missing. Add it."
    if details["type"] in _BOUND_ERRORS and path[-1] in model.model_fields:
        message = f"it must be {allowed_values(model.model_fields[path[-1]])}"
    message = message.replace("Input should", "it must")
    return f"The {kind} {name} is {reprlib.repr(details['input'])}, but {message}."
